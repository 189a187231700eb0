"""A market's table of links, with the voltage along the feeder beside it once that is known."""

from PySide6.QtWidgets import QWidget

from ceap_gui.present.chart import Chart
from ceap_gui.present.physics.profile import voltage_chart
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.widgets.basic import row
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.result_table import ResultTable


class LinksPage(QWidget):
    def __init__(self, table: ResultTable, market: MarketView, document: Document) -> None:
        super().__init__()
        self.table, self._market, self._document = table, market, document
        self.chart = ChartPane(self._chart, titled=False)
        self.wanted_height = 0
        line = row(table, self.chart, spacing=0)
        line.setStretch(0, 3)
        line.setStretch(1, 2)
        self.setLayout(line)
        self.chart.hide()
        market.changed.connect(self._refresh)
        market.overlay_changed.connect(self._refresh_chart)

    def _refresh(self) -> None:
        self.table.refresh()
        self._refresh_chart()

    def _refresh_chart(self) -> None:
        reading = self._market.grid()
        if not reading or reading.state != "waiting":
            self.chart.setVisible(bool(reading and reading.has_voltages))
            self.wanted_height = 0 if self.chart.isHidden() else 240
        self.chart.refresh()

    def _chart(self) -> Chart | str:
        reading = self._market.grid()
        if reading and reading.has_voltages:
            return voltage_chart(self._document.scenario, reading)
        return reading.sentence if reading else ""
