"""The inputs of a derivation: where the readings come from, the battery, the tariff and the forecast."""

from datetime import datetime, time
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QTime, Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QTimeEdit

from ceap_gui.files.series import to_meter
from ceap_gui.model import forecasts
from ceap_gui.model.base import MAX_SCENARIOS, ScenarioError
from ceap_gui.model.households import BATTERY_FIELDS
from ceap_gui.model.market_inputs import Battery, Meter
from ceap_gui.model.numbers import exact
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.samples import readings
from ceap_gui.ui.dialogs.form_dialog import choice, number_in, whole_number_in
from ceap_gui.ui.dialogs.series_dialog import DayEdit, first_whole_day
from ceap_gui.ui.dialogs.series_picker import SeriesPicker
from ceap_gui.ui.widgets.basic import column, holding, label, named
from ceap_gui.ui.widgets.field import form

_TARIFF = {
    "margin": "Retailer's margin",
    "buy_price": "Buys at",
    "sell_price": "Sells at",
    "import_fee": "Import fee",
}
_IF_EMPTY = {
    "capacity": "no battery",
    "final": "any",
    "power": "unlimited",
    "buy_price": "spot + margin",
    "sell_price": "spot − margin",
}


class MeterForm(QTabWidget):
    changed = Signal()

    def __init__(self, scenario: Scenario, prosumer: Prosumer) -> None:
        super().__init__()
        named(self, "Inputs")
        self._scenario, self._stored = scenario, prosumer.meter
        sources = {"stored": f"Kept: {prosumer.meter.source or 'meter data'}"} if prosumer.meter else {}
        sources |= {"household": "Its household, as it is"} if prosumer.household else {}
        self.source = choice(sources | {"made-up": "A made-up household", "files": "A meter file"})
        self.readings, self.prices = SeriesPicker(is_price=False), SeriesPicker(is_price=True)
        self.day, self.price_day, self.time = DayEdit(), DayEdit(), QTimeEdit(QTime(12, 0))
        self.time.setDisplayFormat("HH:mm")
        self.time.setKeyboardTracking(False)
        start = prosumer.meter or Meter(
            start="", net_demand=(), history=1, margin=forecasts.USUAL_MARGIN, battery=forecasts.USUAL_BATTERY
        )
        self.method = choice(forecasts.METHODS, start.method)
        values: dict[str, Any] = {name: getattr(start.battery, name, None) for name in BATTERY_FIELDS}
        values |= {name: getattr(start, name) for name in (*_TARIFF, "scenarios", "seed")} | {
            "days": to_meter.HISTORY_DAYS
        }
        self.lines = {
            name: QLineEdit("" if value is None else exact(value), placeholderText=_IF_EMPTY.get(name, ""))
            for name, value in values.items()
        }
        units = scenario.units
        self._when = form(("Day", self.day), ("Time", self.time), ("Days of history", self.lines["days"]))
        self._spot = holding(
            column(label("Spot prices", "heading"), self.prices, form(("Day", self.price_day)))
        )
        forecast = form(
            ("Forecast", self.method), ("Scenarios", self.lines["scenarios"]), ("Seed", self.lines["seed"])
        )
        self._forecast = holding(forecast)
        for title, parts in (
            ("Readings", (form(("Source", self.source)), self.readings, self._when, self._forecast)),
            (
                "Battery",
                (
                    self._rows(BATTERY_FIELDS),
                    label(
                        (
                            f"Amounts are in {units.energy}, and power in {units.power}. "
                            "The plan covers the next 24 hours."
                        ),
                        "muted",
                    ),
                ),
            ),
            ("Tariff", (self._rows(_TARIFF), label(f"Prices are in {units.price}.", "muted"), self._spot)),
        ):
            self.addTab(holding(column(*parts, 1, margin=6)), title)
        for line in self.lines.values():
            line.editingFinished.connect(self._follow_line)
        self._typed = self._texts()
        for signal in (
            self.source.currentIndexChanged,
            self.method.currentIndexChanged,
            self.day.dateChanged,
            self.price_day.dateChanged,
            self.time.timeChanged,
            self.readings.changed,
            self.prices.changed,
        ):
            signal.connect(self._follow)
        self._follow()

    def _rows(self, titles: dict[str, str]) -> Any:
        return form(*((title, self.lines[name]) for name, title in titles.items()))

    def _texts(self) -> list[str]:
        return [line.text() for line in self.lines.values()]

    def _follow_line(self) -> None:
        if self._texts() != self._typed:
            self._typed = self._texts()
            self.changed.emit()

    def _follow(self) -> None:
        source = self.source.currentData()
        for widget in (self.readings, self._spot):
            widget.setVisible(source == "files")
        for widget, shown in (
            (self.day, source == "files"),
            (self.lines["days"], source == "files"),
            (self.time, source in ("files", "made-up")),
        ):
            self._when.setRowVisible(widget, shown)
        self._forecast.setVisible(source != "household")
        for index in (1, 2):
            self.setTabEnabled(index, source != "household")
        for picker, edit, suggest in (
            (self.readings, self.day, lambda s: to_meter.usual_time(s).date()),
            (self.prices, self.price_day, first_whole_day),
        ):
            edit.setEnabled(picker.file is not None)
            if picker.file:
                series = picker.file.series[0]
                edit.offer(series.times[0].date(), series.times[-1].date(), suggest(series))
        self.changed.emit()

    def _number(self, name: str) -> Any:
        return (
            None if name in _IF_EMPTY and not self.lines[name].text().strip() else number_in(self.lines[name])
        )

    def meter(self) -> Meter | None:
        """None for the household as it is. Raises ScenarioError with what is missing or wrong."""
        source, hours, units = self.source.currentData(), self._scenario.slot_hours, self._scenario.units
        clock = time(self.time.time().hour(), self.time.time().minute())
        if source == "household":
            return None
        if source == "files":
            series, step = self.readings.series(units)
            name = self.readings.description()
            meter = to_meter.meter_from(
                series,
                step,
                datetime.combine(self.day.day, clock),
                whole_number_in(self.lines["days"]),
                hours,
                name,
            )
            if self.prices.path:
                meter = to_meter.with_prices(meter, *self.prices.series(units), self.price_day.day, hours)
        else:
            meter = (
                self._stored
                if source == "stored" and self._stored
                else readings.made_up_meter(hours, clock.hour + clock.minute / 60)
            )
        if not meter.spot_price and None in (self._number("buy_price"), self._number("sell_price")):
            raise ScenarioError(
                "Under Tariff, choose a file of spot prices, or give the prices that it buys and sells at."
            )
        count = whole_number_in(self.lines["scenarios"])
        if not 1 <= count <= MAX_SCENARIOS:
            raise ScenarioError(f"Scenarios: from 1 to {MAX_SCENARIOS:,} can be drawn.")
        battery = (
            Battery(**{name: self._number(name) for name in BATTERY_FIELDS})
            if self._number("capacity")
            else None
        )
        tariff = {name: self._number(name) for name in _TARIFF}
        return replace(
            meter,
            battery=battery,
            method=self.method.currentData(),
            scenarios=count,
            seed=whole_number_in(self.lines["seed"]),
            **tariff,
        )
