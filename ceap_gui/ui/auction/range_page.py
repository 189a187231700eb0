"""The range of payments that leaves every household willing."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.present.auction import willingness
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, label, row, scrolling_when_low
from ceap_gui.ui.widgets.result_table import ResultTable


class PaymentRangePage(QWidget):
    def __init__(self, document: Document, clearing: Clearing[AuctionResult]) -> None:
        super().__init__()
        self._clearing = clearing
        self.table = ResultTable("Payment range", document, partial(clearing.table, willingness.ranges_table))
        self.sentence = label(tone="muted")
        layout = column(self.table, row(self.sentence, margin=5), spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(scrolling_when_low(layout, self.table))
        clearing.changed.connect(self._refresh)

    def _refresh(self) -> None:
        result = self._clearing.result
        self.sentence.setText(willingness.explanation(result) if result else "")
        self.table.refresh()
