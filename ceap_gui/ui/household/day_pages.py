"""The day that is shown, to draw on and as a table."""

import math

from PySide6.QtWidgets import QWidget

from ceap_gui.files.profile_sheet import Day, ProfileSheet
from ceap_gui.model import series
from ceap_gui.model.base import MAX_SLOTS, ScenarioError
from ceap_gui.model.household_edits import demand_field, is_dated
from ceap_gui.model.market_inputs import Household, Series
from ceap_gui.model.numbers import counted, significant
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.household.chosen import Chosen
from ceap_gui.ui.household.profile_chart import ProfileChart
from ceap_gui.ui.widgets.basic import column, label, named, row, say
from ceap_gui.ui.widgets.sheet_editor import SheetEditor


def _series(household: Household, field: str) -> Series | None:
    return getattr(household, demand_field(household) if field == "demand" else field)  # type: ignore[no-any-return]


def _day_of(scenario: Scenario, household: Household) -> Day:
    columns = (
        series.values(scenario, _series(household, name), scenario.clock.today) for name in Day._fields
    )
    return Day(*(tuple(math.nan if math.isnan(v) else significant(v, 12) for v in each) for each in columns))


def _reach(scenario: Scenario, household: Household, fields: tuple[str, ...]) -> str:
    """Which days an edit changes."""
    if not scenario.start:
        return ""
    day = scenario.clock.time_of(scenario.clock.now).date()
    dated = {is_dated(scenario, _series(household, field)) for field in fields}
    if len(dated) > 1:
        return f"An edit changes {day} only in a dated series, and every day in the others."
    return f"An edit changes {day} only." if True in dated else "An edit changes every day."


class ChartPage(QWidget):
    def __init__(self, chosen: Chosen) -> None:
        super().__init__()
        self._chosen = chosen
        self.drawn = named(choice({"demand": "Demand", "generation": "Generation"}), "Series to draw")
        self.drawn.currentIndexChanged.connect(self.refresh)
        self.chart = ProfileChart(self._redraw)
        self.chart.setFixedHeight(170)
        self.note = label(tone="muted")
        top = row(label("Drag to draw", wrap=False), self.drawn, 1)
        self.setLayout(column(top, self.chart, self.note, 1, margin=2))

    def _redraw(self, values: tuple[float, ...], stroke: object) -> None:
        columns = {self.drawn.currentData(): values}
        self._chosen.attempt(lambda: self._chosen.set_day("Draw Profile", dict(columns), stroke))

    def refresh(self) -> None:
        scenario, field = self._chosen.document.scenario, self.drawn.currentData()
        household = next(iter(self._chosen.households.values()), None)
        if household is None:
            return
        day, is_net = _day_of(scenario, household), household.net_demand != ()
        self.chart.show_day(scenario, day.demand, day.generation, field == "generation", is_net)
        gaps = sum(math.isnan(used + made) for used, made in zip(day.demand, day.generation, strict=True))
        notes = [
            f"No reading for {counted(gaps, 'slot')} of this day." if gaps else "",
            "Its demand is net of generation: below 0 is a surplus." if is_net else "",
            _reach(scenario, household, (field,)),
            f"Source: {household.source}" if household.source else "",
        ]
        if not self.chart.hold_range:  # a note that grew would move the chart under the pointer
            say(self.note, " ".join(filter(None, notes)))


class TablePage(QWidget):
    def __init__(self, chosen: Chosen) -> None:
        super().__init__()
        self._chosen = chosen
        self.editor = SheetEditor(chosen.document, "day", "day", ProfileSheet(), self._set_day, most_rows=7)
        self.note = label(tone="muted")
        self.setLayout(column(self.editor, self.note, 1, margin=2))

    def refresh(self) -> None:
        scenario = self._chosen.document.scenario
        first = next(iter(self._chosen.households.items()), None)
        fits = len(scenario.clock.today) <= MAX_SLOTS
        self.editor.setVisible(fits)
        if first is None or not fits:
            self.editor.show_nothing()
            say(self.note, "Too many slots for one day. Give the scenario a start, so that it has days.")
            return
        id, household = first
        self.editor.show_value(id, _day_of(scenario, household))
        units = f"{scenario.units.energy} per slot; prices in {scenario.units.price}, before margins."
        say(self.note, f"{units} {_reach(scenario, household, Day._fields)}")

    def _set_day(self, id: str, day: Day) -> None:
        if not day.demand:
            raise ScenarioError("A day needs at least one slot.")
        household = self._chosen.households[id]
        old = _day_of(self._chosen.document.scenario, household)
        changed = {name: new for name, new, was in zip(Day._fields, day, old, strict=True) if new != was}
        if household.generation is None and not any(day.generation):
            changed.pop("generation", None)
        self._chosen.set_day("Edit Day", dict(changed))
