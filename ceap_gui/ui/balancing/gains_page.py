"""The prosumers' gains under personal prices and under one price."""

from PySide6.QtWidgets import QWidget

from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.present.balancing import gains
from ceap_gui.present.chart import Chart
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import WhenVisible, column, label, row, scrolling_when_low
from ceap_gui.ui.widgets.chart_pane import ChartPane


class GainsPage(QWidget):
    wanted_height = 240

    def __init__(self, document: Document, clearing: Clearing[BalanceResult]) -> None:
        super().__init__()
        self._document, self._clearing = document, clearing
        self.sentence = label()
        self.chart = ChartPane(self._chart, titled=False)
        layout = column(row(self.sentence, margin=5), self.chart, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(scrolling_when_low(layout, self.chart))
        self._updates = WhenVisible(self, self._describe)
        for signal in (clearing.changed, document.changed):
            signal.connect(self._updates.request)
            signal.connect(self.chart.refresh)

    def _describe(self) -> None:
        self.sentence.clear()
        if result := self._clearing.result:
            in_all = gains.comparison(self._document.scenario, result)
            self.sentence.setText(f"{in_all} {gains.who_prefers_what(result)}")

    def _chart(self) -> Chart | str:
        result = self._clearing.result
        return gains.chart(self._document.scenario, result) if result else self._clearing.why_no_result()
