"""The selected households' profile, tariff and battery. Every change goes to all that are selected."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QTabWidget, QWidget

from ceap_gui.files.profile_sheet import Day, ProfileSheet
from ceap_gui.model import edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import HouseholdDay, written_out
from ceap_gui.model.households import (
    BATTERY_FIELDS,
    NO_BATTERY,
    battery_problem,
    compact,
)
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.numbers import parse_number
from ceap_gui.samples import typical
from ceap_gui.samples.typical import TYPICAL, Tariff, tariff_of
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.household.profile_chart import ProfileChart
from ceap_gui.ui.widgets.basic import (
    WhenVisible,
    button,
    column,
    decimal_mark,
    holding,
    label,
    named,
    row,
    show_if,
)
from ceap_gui.ui.widgets.field import Field, form, shared_text
from ceap_gui.ui.widgets.sheet_editor import SheetEditor

_TARIFF = {
    "price": "Buys at",
    "peak_price": "At peak",
    "peak_from": "Peak from",
    "peak_to": "Peak until",
    "sell_price": "Sells at",
    "import_fee": "Import fee",
}
_OPTIONAL = {
    "peak_price": "none: a flat tariff",
    "final": "anything",
    "power": "unlimited",
    "capacity": "no battery",
}


class HouseholdPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.typical = named(
            choice({"": "Typical day (made up)…"} | TYPICAL | {"remove": "None: it only relays"}),
            "Typical profile",
        )
        self.typical.activated.connect(self._choose_typical)
        self.chart = ProfileChart(
            lambda demand, stroke: self._change(
                "Draw Profile", lambda h: replace(h, net_demand=demand), stroke
            )
        )
        self.table = SheetEditor(document, "day", ProfileSheet(), self._set_day, most_rows=9)
        self.fields = {
            name: Field(title, partial(self._set_tariff, name), document) for name, title in _TARIFF.items()
        }
        self.fields |= {
            name: Field(title, partial(self._set_battery, name), document)
            for name, title in BATTERY_FIELDS.items()
        }
        self.pages = named(QTabWidget(documentMode=True), "Household")
        self.pages.tabBar().setDrawBase(False)
        named(self.pages.tabBar(), "Part of the household")
        for title, parts in (
            ("Profile", (self.chart, label("Drag across the chart to draw. Below 0 is a surplus.", "muted"))),
            ("Tariff", (form(*(self.fields[name] for name in _TARIFF)), 1)),
            ("Battery", (form(*(self.fields[name] for name in BATTERY_FIELDS)), 1)),
            ("Table", (self.table, 1)),
        ):
            self.pages.addTab(holding(column(*parts, margin=2)), title)
        self._hint = label(
            "It has no demand for the day yet, and only relays. Pick a typical day, or read one from a file.",
            "muted",
        )
        self.setLayout(
            column(row(self.typical, button("From file…", self._read_file)), self._hint, self.pages)
        )
        self.setFocusProxy(self.typical)
        self._chart_updates = WhenVisible(self.chart, self._draw)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _households(self) -> dict[str, Household]:
        chosen = self._document.selection.prosumers
        return {
            p.id: p.household for p in self._document.scenario.prosumers if p.id in chosen and p.household
        }

    def _day(self, household: Household) -> HouseholdDay:
        scenario = self._document.scenario
        return written_out(scenario, household, scenario.clock.today)

    def _refresh(self) -> None:
        scenario, selection, households = (
            self._document.scenario,
            self._document.selection,
            self._households(),
        )
        show_if(self, bool(selection.prosumers))
        self._hint.setVisible(not households)
        self.pages.setVisible(bool(households))
        units = scenario.units
        unit = dict.fromkeys(_TARIFF, units.price) | dict.fromkeys(BATTERY_FIELDS, units.energy)
        unit |= {"peak_from": "h", "peak_to": "h", "power": units.power, "efficiency": "each way"}
        for name, field in self.fields.items():
            text, placeholder = shared_text(
                [self._read(each, name) for each in households.values()], _OPTIONAL.get(name, "")
            )
            field.show_value(selection, text, unit[name], placeholder)
        if not households:
            self.table.show_nothing()
            return
        id, first = next(iter(households.items()))
        day = self._day(first)
        self.table.show_value(id, Day(day.net_demand, day.buy_price, day.sell_price))
        self._chart_updates.request()

    def _read(self, household: Household, name: str) -> float | str | None:
        if name in BATTERY_FIELDS:
            return getattr(household.battery, name) if household.battery else None
        if name in ("sell_price", "import_fee"):
            value = getattr(household, name)
            return "by slot" if isinstance(value, tuple) else value
        tariff = self._tariff(household)
        return (
            "by slot"
            if tariff is None
            else getattr(tariff, name)
            if tariff.peak_price is not None or name == "price"
            else None
        )

    def _tariff(self, household: Household) -> Tariff | None:
        return tariff_of(
            self._day(household).buy_price,
            self._document.scenario.slot_hours,
        )

    def _draw(self) -> None:
        if (first := next(iter(self._households().values()), None)) and first.net_demand:
            self.chart.show_demand(self._document.scenario, self._day(first).net_demand)

    def _change(self, name: str, change: Callable[[Household], Household], gesture: object = None) -> None:
        changed = {id: change(household) for id, household in self._households().items()}
        self._document.edit(
            name, edits.set_each(self._document.scenario, "household", changed), gesture=gesture
        )

    def _choose_typical(self) -> None:
        key, scenario, ids = (
            self.typical.currentData(),
            self._document.scenario,
            self._document.selection.prosumers,
        )
        self.typical.setCurrentIndex(0)
        if key == "remove":
            self._document.edit("Remove Household", edits.update_prosumers(scenario, ids, household=None))
        elif key:
            demand = typical.typical(key, len(scenario.clock.today), scenario.slot_hours)
            self._document.edit(
                "Set Typical Profile", typical.with_series(scenario, ids, "net_demand", demand)
            )

    def _read_file(self) -> None:
        from ceap_gui.ui.dialogs.series_dialog import choose_day

        choose_day(self.window(), self._document)

    def _set_day(self, _: str, day: Day) -> None:
        if not day.demand:
            raise ScenarioError("A day needs at least one slot.")
        self._change(
            "Edit Day",
            lambda h: replace(
                h, net_demand=day.demand, buy_price=compact(day.buy), sell_price=compact(day.sell)
            ),
        )

    def _set_tariff(self, name: str, text: str) -> None:
        value: Any = None if name in _OPTIONAL and not text.strip() else parse_number(text, decimal_mark())

        def change(household: Household) -> Household:
            if name not in Tariff._fields:
                return replace(household, **{name: value})
            slots = len(self._document.scenario.clock.today)
            tariff = self._tariff(household) or Tariff(min(self._day(household).buy_price))
            if name.startswith("peak") and name != "peak_price" and tariff.peak_price is None:
                raise ScenarioError("Give a peak price first.")
            return replace(
                household,
                buy_price=tariff._replace(**{name: value}).prices(slots, self._document.scenario.slot_hours),
            )

        self._change("Change Tariff", change)

    def _set_battery(self, name: str, text: str) -> None:
        value = None if name in _OPTIONAL and not text.strip() else parse_number(text, decimal_mark())
        if value is not None and (value < 0 or (name == "efficiency" and not 0 < value <= 1)):
            raise ScenarioError(
                "Write a share above 0 and up to 1, such as 0.95."
                if name == "efficiency"
                else "This cannot be negative."
            )

        def change(household: Household) -> Household:
            if name == "capacity" and not value:
                return replace(household, battery=None)
            if name != "capacity" and not household.battery:
                raise ScenarioError("Give the battery a capacity first.")
            battery = replace(household.battery or NO_BATTERY, **{name: value})
            if problem := battery_problem(
                battery, len(self._document.scenario.clock.today), self._document.scenario.slot_hours
            ):
                raise ScenarioError(f"Then {problem}.")
            return replace(household, battery=battery)

        self._change("Change Battery", change)
