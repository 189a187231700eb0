"""The selected households' tariff and battery."""

import math
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ceap_gui.model import series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.household_edits import day_length, is_dated
from ceap_gui.model.households import BATTERY_FIELDS, NO_BATTERY, battery_problem
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.numbers import parse_number, rounded
from ceap_gui.samples.typical import Tariff, tariff_of
from ceap_gui.ui.dialogs.series_dialog import choose_series
from ceap_gui.ui.household.chosen import Chosen
from ceap_gui.ui.widgets.basic import button, column, decimal_mark, label, say
from ceap_gui.ui.widgets.field import Field, form, shared_text

_TARIFF = {
    "price": "Buys at",
    "peak_price": "Day or peak price",
    "peak_from": "From",
    "peak_to": "Until",
    "sell_price": "Sells at",
    "buy_margin": "Buying margin",
    "sell_margin": "Selling margin",
    "import_fee": "Import fee",
}
_IF_EMPTY = {"peak_price": "none: flat", "final": "anything", "power": "unlimited", "capacity": "no battery"}


def _number(name: str, text: str) -> Any:
    return None if name in _IF_EMPTY and not text.strip() else parse_number(text, decimal_mark())


class TariffPage(QWidget):
    def __init__(self, chosen: Chosen) -> None:
        super().__init__()
        self._chosen, document = chosen, chosen.document
        self.fields = {
            name: Field(title, partial(self._type, name), document) for name, title in _TARIFF.items()
        }
        self.fields["buy_margin"].setToolTip("Added to the price that it buys at")
        self.fields["sell_margin"].setToolTip("Taken off the price that it sells at")
        self._form = form(*self.fields.values())
        self.warning = label(tone="warning")
        from_file = button(
            "Price Series from File…", lambda: choose_series(self.window(), document, "prices")
        )
        self.setLayout(column(self.warning, self._form, from_file, 1, margin=2))

    def refresh(self) -> None:
        document, households = self._chosen.document, self._chosen.households.values()
        for name, field in self.fields.items():
            values = [self._read(each, name) for each in households]
            text, placeholder = shared_text(values, _IF_EMPTY.get(name, ""))
            is_hour = name in ("peak_from", "peak_to")
            field.show_value(
                document.selection, text, "h" if is_hour else document.scenario.units.price, placeholder
            )
            self._form.setRowVisible(field, not is_hour or any(value is not None for value in values))
        say(self.warning, next(filter(None, map(self._warning, households)), ""))

    def _warning(self, household: Household) -> str:
        scenario = self._chosen.document.scenario
        today = scenario.clock.today
        for slot, buy, sell in zip(today, *series.tariff(scenario, household, today), strict=True):
            when = scenario.clock.moment_name(slot)
            if math.isnan(buy + sell):
                return f"It has no price for {when}."
            if sell > buy:
                return (
                    f"At {when} it sells at {rounded(sell)}, above the {rounded(buy)} that it buys at. "
                    "A battery could then earn money by buying only to sell."
                )
        return ""

    def _read(self, household: Household, name: str) -> float | str | None:
        value = getattr(household, "buy_price" if name in Tariff._fields else name)
        described = "a dated series" if is_dated(self._chosen.document.scenario, value) else "by slot"
        if name not in Tariff._fields:
            return described if isinstance(value, tuple | dict) else value
        tariff = self._tariff(household)
        if tariff is None:
            return described if name == "price" else None
        return getattr(tariff, name) if name == "price" or tariff.peak_price is not None else None

    def _tariff(self, household: Household) -> Tariff | None:
        scenario, prices = self._chosen.document.scenario, household.buy_price
        if isinstance(prices, dict) or is_dated(scenario, prices):
            return None
        return (
            tariff_of(prices or (0.0,), scenario.slot_hours) if isinstance(prices, tuple) else Tariff(prices)
        )

    def _type(self, name: str, text: str) -> None:
        value, scenario = _number(name, text), self._chosen.document.scenario
        if name in ("peak_from", "peak_to") and not 0 <= value <= 24:
            raise ScenarioError("Write an hour from 0 to 24.")

        def changed(household: Household) -> Household:
            if name not in Tariff._fields:
                return replace(household, **{name: value})
            tariff = self._tariff(household)
            if tariff is None and name != "price":
                raise ScenarioError("It buys at a series of prices. Type one price under “Buys at” first.")
            tariff = (tariff or Tariff(value))._replace(**{name: value})
            return replace(household, buy_price=tariff.prices(day_length(scenario), scenario.slot_hours))

        households: dict[str, Household | None] = {
            id: changed(h) for id, h in self._chosen.households.items()
        }
        field = "buy_price" if name in Tariff._fields else name
        self._chosen.replacing([field], "prices", partial(self._chosen.store, "Change Tariff", households))
        self.refresh()


class BatteryPage(QWidget):
    def __init__(self, chosen: Chosen) -> None:
        super().__init__()
        self._chosen = chosen
        self.fields = {
            name: Field(title, partial(self._type, name), chosen.document)
            for name, title in BATTERY_FIELDS.items()
        }
        self.setLayout(column(form(*self.fields.values()), 1, margin=2))

    def refresh(self) -> None:
        document, households = self._chosen.document, self._chosen.households.values()
        units = document.scenario.units
        for name, field in self.fields.items():
            values = [getattr(each.battery, name, None) for each in households]
            text, placeholder = shared_text(values, _IF_EMPTY.get(name, ""))
            unit = {"power": units.power, "efficiency": "each way"}.get(name, units.energy)
            field.show_value(document.selection, text, unit, placeholder)

    def _type(self, name: str, text: str) -> None:
        value, scenario = _number(name, text), self._chosen.document.scenario
        if name == "efficiency" and not 0 < value <= 1:
            raise ScenarioError("Write a share above 0 and up to 1, such as 0.95.")
        if value is not None and value < 0:
            raise ScenarioError("This cannot be negative.")

        def changed(household: Household) -> Household:
            if name == "capacity" and not value:
                return replace(household, battery=None)
            if name != "capacity" and not household.battery:
                raise ScenarioError("Give the battery a capacity first.")
            battery = replace(household.battery or NO_BATTERY, **{name: value})
            if problem := battery_problem(battery, day_length(scenario), scenario.slot_hours):
                raise ScenarioError(f"Then {problem}.")
            return replace(household, battery=battery)

        self._chosen.change("Change Battery", changed)
