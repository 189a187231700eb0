"""The Year view's tables and notes."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from ceap_gui.present.table import Table
from ceap_gui.present.year import words
from ceap_gui.present.year.reading import Reading
from ceap_gui.present.year.tables import Tables
from ceap_gui.ui.widgets.basic import OneLine, column, holding, label, named, row, scrolling
from ceap_gui.ui.widgets.result_table import ResultTable
from ceap_gui.ui.year.state import YearState


class MembersPage(QWidget):
    def __init__(self, state: YearState) -> None:
        super().__init__()
        self._state = state
        self.month = named(QComboBox(), "Bills for")
        self.month.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.table = ResultTable("Members", state.document, state.source(self._table))
        hint = OneLine("muted")
        hint.setText("A negative bill is money received. Select a member to see its months.")
        self._top = holding(row(label("Bills for", wrap=False), self.month, hint, 1, margin=4))
        self.setLayout(column(self._top, self.table, spacing=0))
        self._top.hide()
        self.month.activated.connect(self.table.refresh)
        state.changed.connect(self._refresh)

    def _table(self, reading: Reading) -> Table:
        month = self.month.currentIndex() - 1
        return Tables(reading).members() if month < 0 else Tables(reading).members_in_month(month)

    def _refresh(self) -> None:
        reading = self._state.reading()
        self._top.setVisible(reading is not None)
        if reading:
            chosen = self.month.currentText()
            self.month.clear()
            self.month.addItems([reading.titled(reading.period), *reading.month_names()])
            self.month.setCurrentIndex(max(self.month.findText(chosen), 0))
        self.table.refresh()


class CommunityPage(QWidget):
    """The community's figures, beside what they mean and what they leave out."""

    def __init__(self, state: YearState) -> None:
        super().__init__()
        self.table = ResultTable("Community", state.document, state.source(lambda r: Tables(r).community()))
        self.notes = label()
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._state = state
        line = row(self.table, scrolling(holding(column(self.notes, 1, margin=10))), spacing=0)
        line.setStretch(0, 3)
        line.setStretch(1, 2)
        self.setLayout(line)
        state.changed.connect(self._refresh)

    def _refresh(self) -> None:
        reading = self._state.reading()
        self.notes.setText("\n\n".join([*words.caveats(reading), *words.method(reading)]) if reading else "")
        self.table.refresh()
