"""A year without readings: what the selected households use, and their roofs."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from ceap_gui.jobs.process import Job
from ceap_gui.model import household_edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Household, Roof
from ceap_gui.model.numbers import parse_number
from ceap_gui.model.scenario import Scenario
from ceap_gui.samples import places, typical
from ceap_gui.samples.sources import with_source
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.household.chosen import Chosen
from ceap_gui.ui.widgets.basic import button, column, decimal_mark, label, row, say
from ceap_gui.ui.widgets.field import Field, form, shared_text
from ceap_gui.ui.widgets.progress import ProgressLine

_TYPES = {"family": "Family", "shop": "Shop", "school": "School", "farm": "Farm"}
_TITLES = {
    "yearly": "Uses a year",
    "kwp": "Solar roof",
    "direction": "Faces",
    "tilt": "Tilt",
    "latitude": "Latitude",
}
_UNITS = {"kwp": "kWp", "direction": "°", "tilt": "°", "latitude": "° north"}
_RANGES = {
    "yearly": (0, 1e15),
    "kwp": (0, 1e9),
    "direction": (0, 360),
    "tilt": (0, 90),
    "latitude": (-90, 90),
}
_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_POINTS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")


def _number(name: str, text: str) -> float | None:
    word = "".join(filter(str.isalnum, text.casefold()))
    if name in ("kwp", "direction") and not text.strip():
        return None
    for names in (_COMPASS, _POINTS):
        if name == "direction" and word in names:
            return 45.0 * names.index(word)
    value, (low, high) = parse_number(text, decimal_mark()), _RANGES[name]
    if not low <= value <= high:
        raise ScenarioError(f"Write a number from {low:g} to {high:g}.")
    return value


class YearPage(QWidget):
    def __init__(self, chosen: Chosen) -> None:
        super().__init__()
        self._chosen, document = chosen, chosen.document
        self.fields = {
            name: Field(title, partial(self._type, name), document) for name, title in _TITLES.items()
        }
        self.fields["yearly"].setToolTip("All that it consumes, with its heat pump and its car")
        self.fields["direction"].setToolTip("Such as south-west, or degrees on the compass: 180 is south")
        self.type = choice(_TYPES)
        self.type.activated.connect(lambda: self._choose("type", self.type.currentData()))
        self.extras = {"heat_pump": QCheckBox("Heat pump"), "car": QCheckBox("Electric car")}
        for name, box in self.extras.items():
            box.clicked.connect(lambda ticked, name=name: self._choose(name, ticked))
        self.weather = button("PVGIS File…", self._switch_weather)
        self.note, self.complaint = label(tone="muted"), label(tone="error")
        self._task, self._asked_of = Task(self), Scenario()
        self._task.changed.connect(self._take_weather)
        self.destroyed.connect(partial(Task.close, self._task))
        yearly, *roof = self.fields.values()
        fields = form(yearly, ("Type", self.type), *roof)
        fields.insertRow(2, row(*self.extras.values(), 1))
        self.setLayout(
            column(fields, self.weather, ProgressLine(self._task), self.complaint, self.note, 1, margin=2)
        )
        self.complaint.hide()

    def refresh(self) -> None:
        document, households = self._chosen.document, self._chosen.households.values()
        uses, roofs = [h.use for h in households if h.use], [h.roof for h in households if h.roof]
        has_file = any(roof.weather for roof in roofs)
        owners: dict[str, list[Any]] = {
            "yearly": [h.use for h in households],
            "kwp": [h.roof for h in households],
            "latitude": [*uses, *roofs],
        }
        if_empty = {"yearly": "not described", "kwp": "none", "direction": "the equator" if roofs else ""}
        for name, field in self.fields.items():
            values = [getattr(each, name, None) for each in owners.get(name, roofs)] or [None]
            text, placeholder = shared_text(values, if_empty.get(name, ""))
            is_in_file = has_file and name in ("direction", "tilt")
            if is_in_file:
                text, placeholder = "", "as in the file"
            field.show_value(
                document.selection, text, _UNITS.get(name, document.scenario.units.energy), placeholder
            )
            field.setEnabled(name in ("yearly", "kwp") or (bool(owners.get(name, roofs)) and not is_in_file))
        types = {use.type for use in uses}
        self.type.setCurrentIndex(self.type.findData(types.pop()) if len(types) == 1 else -1)
        for name, box in self.extras.items():
            box.setChecked(bool(uses) and all(getattr(use, name) for use in uses))
        self.weather.setEnabled(bool(roofs))
        self.weather.setText("Use Made-up Weather" if has_file else "PVGIS File…")
        sources = {h.source for h in households if h.use or h.roof}
        say(
            self.note, f"{sources.pop()}." if len(sources) == 1 else "Without readings, these make up a year."
        )

    def _choose(self, name: str, value: object) -> None:
        self._chosen.attempt(partial(self._set, name, value))
        self.refresh()

    def _type(self, name: str, text: str) -> None:
        self._set(name, _number(name, text))
        self.refresh()

    def _set(self, name: str, value: Any) -> None:
        from ceap_gui.samples import described, whole_year  # numpy is loaded on first use

        scenario = self._chosen.document.scenario
        latitude, of_use = places.latitude_of(scenario), name in ("yearly", "type", *self.extras)

        def changed(id: str, household: Household) -> Household:
            use, roof = household.use, household.roof
            if of_use:
                kwh = described.USUAL_KWH[value if name == "type" else "family"]
                use = replace(use or described.usual_use(scenario, id, latitude, kwh), **{name: value})
            elif name == "latitude":
                use, roof = use and replace(use, latitude=value), roof and replace(roof, latitude=value)
            elif name != "kwp":
                roof = roof and replace(roof, **{name: value})
            elif roof and isinstance(household.generation, dict):
                return with_source(household.with_kwp(value or 0.0))
            elif value:
                roof = Roof(value, latitude=latitude)
            return replace(household, use=use, roof=roof)

        def loses_readings(household: Household) -> bool:
            fields = (
                ("demand", "net_demand") if of_use else ("generation",) if name == "kwp" and value else ()
            )
            return any(
                household_edits.is_dated(scenario, getattr(household, field))
                and not whole_year.is_made_up(household, field)
                and not (field == "generation" and household.roof)
                for field in fields
            )

        households = {
            id: changed(id, scenario.prosumer(id).household or typical.blank_household(scenario))
            for id in self._chosen.ids
            if scenario.prosumer(id).household or of_use or (name == "kwp" and value)
        }
        edit: Callable[[], None] = partial(self._store, households)
        if any(map(loses_readings, self._chosen.households.values())):
            self._chosen.replacing(("demand", "net_demand", "generation"), "readings", edit)
        else:
            edit()

    def _store(self, households: dict[str, Household]) -> None:
        from ceap_gui.samples import described

        document = self._chosen.document
        file = described.with_described(document.file, document.variant, households)
        document.edit_file("Describe Year", file, document.variant)

    def _switch_weather(self) -> None:
        from ceap_gui.jobs import year_data

        document = self._chosen.document
        roofs = {id: h.roof for id, h in self._chosen.households.items() if h.roof}
        if any(roof.weather for roof in roofs.values()):
            self._choose("weather", "")
            return
        for path in questions.choose_sources(self.window(), "PVGIS Hourly Data", "PVGIS (*.csv)"):
            self._asked_of = document.file
            self._task.start(
                Job(year_data.pvgis, (document.file, document.variant, list(roofs), path)), "Reading"
            )

    def _take_weather(self) -> None:
        document, task = self._chosen.document, self._task
        say(self.complaint, str(task.error or ""))
        if task.state == "done" and document.file is self._asked_of:
            document.edit_file("Use PVGIS File", task.answer, document.variant)
        elif task.state == "done":
            say(self.complaint, "The scenario changed meanwhile. Choose the file again.")
