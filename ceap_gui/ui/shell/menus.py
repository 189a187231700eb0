"""Arranges the actions in the menu bar, the toolbar and the canvas's context menu."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar, QSizePolicy, QToolBar, QToolButton, QWidget

from ceap_gui.jobs.markets import MARKETS
from ceap_gui.model.kinds import KINDS
from ceap_gui.model.selection import Selection
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.widgets import appearance

_ADD = "add " + " ".join(f"add-{key}" for key in KINDS) + " add-transformer - note"
_FIRST_TO_GO = "layout-tree new new-variant pin open redo auto save fit undo examples solve"

_MARKETS = " ".join(f"market-{name}" for name in MARKETS)


class _KeysStayInMenus(QObject):
    """Or an arrow key in an open menu would nudge the selection behind it."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return False


def _keep_keys(menu: QMenu | QMenuBar, *others: QMenu) -> None:
    guard = _KeysStayInMenus(menu)
    for each in (menu, *menu.findChildren(QMenu), *others):
        each.installEventFilter(guard)


def build_menu_bar(window: QMainWindow, actions: Actions, recent: QMenu, export: QMenu) -> None:
    bar = window.menuBar()
    file = actions.fill(bar.addMenu("&File"), "new new-window open")
    file.addMenu(recent)
    actions.fill(
        file, "examples generate portfolio - save save-as - import template - readings fill-year -"
    ).addMenu(export)
    actions.fill(file, "- close quit")
    edit = actions.fill(
        bar.addMenu("&Edit"), "undo redo - cut copy paste duplicate delete - select-all find -"
    )
    actions.fill(edit.addMenu("Add"), _ADD)
    actions.fill(edit, "link rename edit-offer capacity switch typical-cables")
    actions.fill(
        bar.addMenu("&Arrange"),
        "align-row align-column - layout-tree layout-force - snap - site-plan place-plan remove-plan",
    )
    view = actions.fill(
        bar.addMenu("&View"),
        "present - zoom-in zoom-out fit - prices colour-voltage colour-loading - "
        "offer-tables side-panel results next-area -",
    )
    _fill_themes(view.addMenu("&Theme"))
    actions.fill(
        bar.addMenu("&Market"),
        f"{_MARKETS} - solve auto cancel - play-day derive derive-all next-slot roll-days - "
        "best-switches solver",
    )
    actions.fill(
        bar.addMenu("&What If"),
        "pin - new-variant delete-variant variant-earlier variant-later - next-variant previous-variant",
    )
    actions.fill(bar.addMenu("&Help"), "manual shortcuts - bug-report about")
    _keep_keys(bar, *window.findChildren(QMenu))


def _fill_themes(menu: QMenu) -> None:
    group = QActionGroup(menu)
    for name, text in appearance.CHOICES.items():
        action = menu.addAction(text, partial(appearance.choose, name))
        action.setCheckable(True)
        action.setChecked(name == appearance.choice())
        group.addAction(action)


class _Toolbar(QToolBar):
    """Short of room, it drops buttons that the menus have too, rather than those at its end."""

    def __init__(self) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.setObjectName("main")
        self.places: dict[str, QAction] = {}

    def resizeEvent(self, event: QResizeEvent) -> None:
        spare = [self.places[name] for name in _FIRST_TO_GO.split()]
        needed = 16 + sum(self._width_of(action) for action in self.actions())
        for action in spare:
            action.setVisible(needed <= self.width())
            if needed > self.width():
                needed -= self._width_of(action)
        super().resizeEvent(event)

    def _width_of(self, action: QAction) -> int:
        widget = self.widgetForAction(action)
        return max(min(widget.sizeHint().width(), widget.maximumWidth()), widget.minimumWidth()) + 2


def build_toolbar(actions: Actions, finder: QWidget) -> QToolBar:
    bar = _Toolbar()
    actions["examples"].setIconText("Examples")

    def add(names: str, worded: bool = False) -> None:
        for name in names.split():
            button = QToolButton()
            button.setIconSize(bar.iconSize())
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setDefaultAction(actions[name])
            button.setAccessibleName(actions[name].iconText())
            if worded:
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            bar.places[name] = bar.addWidget(button)

    add("examples", worded=True)
    for group in ("new open save", "undo redo", "fit layout-tree", "new-variant pin"):
        add(group)
        bar.addSeparator()
    add(_MARKETS)
    bar.addSeparator()
    bar.addWidget(finder)
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(gap)
    actions["auto"].setIconText("Auto")
    add("solve auto present", worded=True)
    return bar


def show_context_menu(parent: QWidget, actions: Actions, selection: Selection, where: QPoint) -> None:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if not selection.size or isinstance(selection.single, str):
        actions.fill(menu.addMenu("Add Linked" if selection.size else "Add"), _ADD)
    if not selection.size:
        actions.fill(menu, "paste select-all - fit layout-tree layout-force")
    else:
        wanted = "rename edit-offer derive link" if selection.prosumers or selection.notes else ""
        wanted += " capacity switch - align-row align-column -"
        wanted += " cut copy duplicate delete" if selection.prosumers or selection.notes else " delete"
        actions.fill(
            menu, " ".join(name for name in wanted.split() if name == "-" or actions[name].isEnabled())
        )
    _keep_keys(menu)
    menu.popup(where)
