"""A chart that fetches its content only while it can be seen."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.present.chart import Chart
from ceap_gui.ui.widgets.basic import WhenVisible, label


class ChartPane(QStackedWidget):
    clicked = Signal(float, float)

    def __init__(self, source: Callable[[], Chart | str], titled: bool = True, font_size: int = 11) -> None:
        """`source` gives the chart, or a sentence that says why there is none."""
        super().__init__()
        self._source, self._titled, self._font_size = source, titled, font_size
        self._placeholder = label(tone="muted")
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self._placeholder)
        self.view: ChartView | None = None
        self._updates = WhenVisible(self, self._rebuild)

    def refresh(self) -> None:
        self._updates.request()

    def _rebuild(self) -> None:
        content = self._source()
        if isinstance(content, str):
            self._placeholder.setText(content)
            self.setCurrentWidget(self._placeholder)
            return
        if not self.view:
            self.view = ChartView(self._titled, font_size=self._font_size)
            self.view.clicked.connect(self.clicked)
            self.addWidget(self.view)
        self.setCurrentWidget(self.view)
        self.view.show_chart(content)
