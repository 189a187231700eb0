"""A market's tabs. Pages titled "Group/Page" share one tab, and a second bar in the same row picks one."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QTabWidget, QWidget

from ceap_gui.present import glossary
from ceap_gui.ui.widgets.basic import named, tooltip


class PageGroup(QStackedWidget):
    def __init__(self, title: str, owner: QWidget) -> None:
        super().__init__()
        self.bar = named(QTabBar(owner, drawBase=False, expanding=False), f"Pages of {title}")
        self.bar.setUsesScrollButtons(False)
        self.bar.hide()
        self.bar.currentChanged.connect(self.setCurrentIndex)

    def add_page(self, title: str, page: QWidget) -> None:
        self.addWidget(page)
        self.bar.setTabToolTip(self.bar.addTab(title), tooltip(glossary.explain(title)))


class ResultTabs(QTabWidget):
    page_changed = Signal()

    def __init__(self, pages: Sequence[tuple[str, QWidget]]) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Results")
        self.tabBar().setDrawBase(False)
        self.tabBar().setExpanding(False)
        self.tabBar().setAccessibleName("Result views")
        self.groups: dict[str, PageGroup] = {}
        for path, page in pages:
            title, _, inner = path.partition("/")
            if not inner:
                page.windowTitleChanged.connect(partial(self.setTabText, self.addTab(page, title)))
                continue
            if title not in self.groups:
                self.groups[title] = PageGroup(title, self)
                self.groups[title].currentChanged.connect(self.page_changed)
                self.addTab(self.groups[title], title)
            self.groups[title].add_page(inner, page)
        self.currentChanged.connect(self._show_group)
        self.setMinimumSize(300, 110)  # or the largest page would set it for all

    @property
    def page(self) -> QWidget:
        current = self.currentWidget()
        page = current.currentWidget() if isinstance(current, PageGroup) else current
        assert page
        return page

    @property
    def page_title(self) -> str:
        current = self.currentWidget()
        if isinstance(current, PageGroup):
            return current.bar.tabText(current.currentIndex())
        return self.tabText(self.currentIndex())

    def _show_group(self) -> None:
        current = self.currentWidget()
        if isinstance(current, PageGroup):
            self.setCornerWidget(current.bar)
        for group in self.groups.values():
            group.bar.setVisible(group is current)
        self.page_changed.emit()
