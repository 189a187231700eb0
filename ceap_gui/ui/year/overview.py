"""The Year view's first tab: a sentence and three charts, or else what to do next."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget

from ceap_gui.model.selection import Selection
from ceap_gui.present.year import charts, words
from ceap_gui.ui.widgets.basic import column, holding, label, row
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.year.state import YearState, has_many_days


class Overview(QStackedWidget):
    slot_chosen = Signal(int)
    wanted_height = 320

    def __init__(self, state: YearState) -> None:
        super().__init__()
        self._state = state
        self.sentence, self.advice = label(), label(tone="muted")
        self.sentence.setContentsMargins(12, 4, 12, 2)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        heat_map = partial(charts.heat_map, hint="Click to open an hour in Day-ahead")
        self._panes = [
            ChartPane(state.source(build)) for build in (charts.savings_chart, charts.energy_chart, heat_map)
        ]
        self.savings, self.energy, self.heat_map = self._panes
        self.savings.clicked.connect(self._select_member)
        self.heat_map.clicked.connect(self._open_hour)
        panes = row(*self._panes, spacing=0)
        for index, stretch in enumerate((4, 5, 5)):
            panes.setStretch(index, stretch)
        filled = column(self.sentence, panes, spacing=0)
        filled.setStretch(1, 1)
        self.data_buttons = row()
        """For the ways to get a year of data. Shown while there is none."""
        self._data_offer = holding(row(1, self.data_buttons, 1))
        self._empty = holding(column(1, self.advice, self._data_offer, 1, margin=20))
        self._filled = holding(filled)
        self.addWidget(self._empty)
        self.addWidget(self._filled)
        state.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        reading = self._state.reading()
        self.setCurrentWidget(self._filled if reading else self._empty)
        self._data_offer.setVisible(not has_many_days(self._state.document.scenario))
        self.advice.setText("" if reading else self._state.advice())
        self.sentence.setText(
            " ".join([words.sentence(reading), *words.about_data(reading)]) if reading else ""
        )
        for pane in self._panes:
            pane.refresh()

    def _select_member(self, _: float, y: float) -> None:
        if reading := self._state.reading():
            self._state.document.select(Selection.of([charts.member_at(reading, y)]))
            self._state.document.attention_wanted.emit()

    def _open_hour(self, x: float, y: float) -> None:
        reading = self._state.reading()
        if reading and (cell := charts.cell_at(reading, x, y)):
            self.slot_chosen.emit(charts.slot_of(reading, *cell))
