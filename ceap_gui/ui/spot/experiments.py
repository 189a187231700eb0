"""Two experiments on the market shown: a misreported offer, and trade in whole units."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs.process import Job
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart
from ceap_gui.present.spot import discrete, misreports
from ceap_gui.present.table import Table
from ceap_gui.studies import misreporting, what_if
from ceap_gui.studies.discrete import WholeUnits, check_unit, whole_units
from ceap_gui.studies.misreporting import Misreports
from ceap_gui.ui.document.followup import Followup
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.widgets.basic import (
    OneLine,
    WhenVisible,
    column,
    decimal_mark,
    label,
    row,
    scrolling_when_low,
)
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable


def _why_not(study: Followup[Any], state: SpotState) -> str:
    return study.trouble() or ("Solving…" if study.running else state.clearing.why_no_result())


class LyingPage(QWidget):
    wanted_height = 300

    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self._liar: str | None = None
        self._stated: dict[str, float | None] = {"price": None, "volume": None}
        self.study: Followup[Misreports] = Followup(self, state.document, state.clearing, self._job)
        self.who = label(wrap=False)
        self.fields = {
            "price": Field("Stated price", partial(self._set, "price")),
            "volume": Field("Stated amount", partial(self._set, "volume")),
        }
        for field in self.fields.values():
            field.line.setFixedWidth(70)
        hint = OneLine("muted")
        hint.setText("Select a prosumer to try another. Its saved offer stays the true one.")
        self.sentence = label()
        self.table = ResultTable("Misreports", state.document, self._table)
        self.charts = [ChartPane(partial(self._chart, index), titled=False) for index in range(2)]
        price, volume = self.fields.values()
        amount, progress = label("and the amount", wrap=False), ProgressLine(self.study.task)
        body = row(self.table, *self.charts, spacing=0)
        for index, share in enumerate((6, 5, 5)):
            body.setStretch(index, share)
        top = row(self.who, price, amount, volume, hint, 1, progress, margin=4)
        layout = column(top, body, row(self.sentence, margin=5), spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(scrolling_when_low(layout, self.table, *self.charts))
        self._updates = WhenVisible(self, self._describe)
        self.study.changed.connect(self._refresh)
        state.document.changed.connect(self._refresh)
        state.document.selection_changed.connect(self._follow_selection)

    def _can_lie(self, id: object) -> bool:
        scenario = self._document.scenario
        return isinstance(id, str) and id in scenario.index_of and bool(what_if.parameters(scenario, id))

    def _follow_selection(self) -> None:
        chosen = self._document.selection.single
        if chosen != self._liar and self._can_lie(chosen):
            self.study.restart()

    def _job(self, scenario: Scenario, result: Result) -> Job | None:
        """For the selected prosumer, or else the last one, or else the first that trades."""
        traders = [trade.id for trade in result.prosumers if trade.net]
        candidates = self._document.selection.single, self._liar, *traders, *scenario.index_of
        liar = next((str(id) for id in candidates if self._can_lie(id)), None)
        if liar != self._liar:
            self._liar, self._stated = liar, dict.fromkeys(self._stated)
        if liar is None:
            return None
        asked = scenario, liar, *self._stated.values(), misreporting.USUAL_POINTS, self._state.options
        return Job(misreporting.misreports, asked)

    def _set(self, what: str, text: str) -> None:
        stated = self._stated | {what: parse_number(text, decimal_mark()) if text.strip() else None}
        misreporting.check_statement(*stated.values())
        self._stated = stated
        self.study.restart()

    def _refresh(self) -> None:
        for index, chart in enumerate(self.charts):
            chart.setVisible(index == 0 or self.study.result is not None)
            chart.refresh()
        self.table.setVisible(self.study.result is not None)
        self.table.refresh()
        self._updates.request()

    def _describe(self) -> None:
        scenario, found = self._document.scenario, self.study.result
        liar = self._liar if self._can_lie(self._liar) else None
        self.sentence.setText(misreports.verdict(scenario, found) if found else "")
        name = shortened(scenario.prosumer(liar).label, 24) if liar else "A prosumer"
        self.who.setText(f"{name} states the price")
        for field in self.fields.values():
            field.setEnabled(liar is not None)
        for each in what_if.parameters(scenario, liar):
            stated = self._stated[each.what]
            text = "" if stated is None else exact(stated)
            self.fields[each.what].show_value(liar, text, each.unit(scenario), exact(each.value(scenario)))

    def _table(self) -> Table | str:
        found = self.study.result
        return misreports.gains_table(self._document.scenario, found, brief=True) if found else ""

    def _chart(self, index: int) -> Chart | str:
        if found := self.study.result:
            return misreports.gain_charts(self._document.scenario, found)[index]
        if self._state.cleared and self._liar is None:
            return "Give a prosumer an offer, to see what it would gain by misreporting it."
        return _why_not(self.study, self._state)


class WholeUnitsPage(QWidget):
    wanted_height = 240

    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state, self._document, self._unit = state, state.document, 1.0
        self.study: Followup[WholeUnits] = Followup(self, state.document, state.clearing, self._job)
        self.unit = Field("Unit", self._set_unit)
        self.unit.line.setMaximumWidth(70)
        self.sentence = label()
        self.table = ResultTable("Whole units", state.document, self._table)
        self.chart = ChartPane(self._chart)
        top = row(
            label("Unit", wrap=False), self.unit, self.sentence, ProgressLine(self.study.task), margin=4
        )
        top.setStretch(2, 1)
        body = row(self.table, self.chart, spacing=0)
        body.setStretch(0, 3)
        body.setStretch(1, 2)
        layout = column(top, body, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(scrolling_when_low(layout, self.table, self.chart))
        self._updates = WhenVisible(self, self._describe)
        for signal in (self.study.changed, state.document.changed):
            for refresh in (self._updates.request, self.table.refresh, self.chart.refresh):
                signal.connect(refresh)

    def _job(self, scenario: Scenario, _: Result) -> Job:
        return Job(whole_units, (scenario, self._unit, self._state.options))

    def _set_unit(self, text: str) -> None:
        unit = parse_number(text, decimal_mark())
        check_unit(unit)
        self._unit = unit
        self.study.restart()

    def _describe(self) -> None:
        scenario, found = self._document.scenario, self.study.result
        self.unit.show_value(None, exact(self._unit), scenario.units.energy)
        self.sentence.setText(discrete.verdict(scenario, found) if found else "")

    def _table(self) -> Table | str:
        if found := self.study.result:
            return discrete.amounts_table(self._document.scenario, found)
        return _why_not(self.study, self._state)

    def _chart(self) -> Chart | str:
        found = self.study.result
        return discrete.welfare_chart(self._document.scenario, found) if found else ""
