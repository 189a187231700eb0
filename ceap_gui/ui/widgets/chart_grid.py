"""Any number of charts side by side. Only those in view exist."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.model.scenario import Prosumer
from ceap_gui.model.selection import Selection
from ceap_gui.present.chart import Chart
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import WhenVisible
from ceap_gui.ui.widgets.result_table import paint_placeholder

_LEAST_WIDTH, _LEAST_HEIGHT = 220, 170


class ChartGrid(QAbstractScrollArea):
    """One chart per prosumer; a click on a chart selects its prosumer."""

    def __init__(
        self,
        name: str,
        document: Document,
        chart_of: Callable[[int], Chart],
        wanted: Callable[[Prosumer], bool] = bool,
    ) -> None:
        super().__init__()
        self._document, self._chart_of = document, chart_of
        self._views: list[ChartView] = []
        self._wanted = wanted
        self._charted: list[str] = []
        self._columns = 1
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._updates = WhenVisible(self, self._rebuild)
        document.selection_changed.connect(self._reveal_selection)

    def refresh(self) -> None:
        self._updates.request()

    def _rebuild(self) -> None:
        scenario = self._document.scenario
        self._charted = [prosumer.id for prosumer in scenario.prosumers if self._wanted(prosumer)]
        count, size = len(self._charted), self.viewport().size()
        self._columns = columns = max(1, min(size.width() // _LEAST_WIDTH, max(count, 3)))
        all_rows = -(-count // columns)
        rows = max(1, min(size.height() // _LEAST_HEIGHT, all_rows))
        self.verticalScrollBar().setRange(0, max(all_rows - rows, 0))
        self.verticalScrollBar().setPageStep(rows)
        first = self.verticalScrollBar().value() * columns
        shown = min(count - first, rows * columns)
        while len(self._views) < shown:
            view = ChartView()
            view.setParent(self.viewport())
            view.viewport().installEventFilter(self)
            self._views.append(view)
        width, height = size.width() // columns, size.height() // rows
        for slot, view in enumerate(self._views):
            view.setVisible(slot < shown)
            if slot < shown:
                view.setGeometry(slot % columns * width, slot // columns * height, width, height)
                view.show_chart(self._chart_of(scenario.index_of[self._charted[first + slot]]))
        self.viewport().update()

    def _reveal_selection(self) -> None:
        chosen, bar = self._document.selection.single, self.verticalScrollBar()
        if isinstance(chosen, str) and chosen in self._charted:
            line = self._charted.index(chosen) // self._columns
            bar.setValue(min(max(bar.value(), line - bar.pageStep() + 1), line))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            for slot, view in enumerate(self._views):
                if watched is view.viewport():
                    index = self.verticalScrollBar().value() * self._columns + slot
                    self._document.select(Selection.of(self._charted[index : index + 1]))
        return bool(super().eventFilter(watched, event))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._charted:
            paint_placeholder(self.viewport(), "Each prosumer that you add gets its chart here.")
