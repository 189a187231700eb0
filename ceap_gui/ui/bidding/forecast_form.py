"""How the selected household's forecast is made, and how it bids."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ceap_gui.model import edits, forecasts, series
from ceap_gui.model.base import MAX_READINGS, MAX_SCENARIOS, ScenarioError
from ceap_gui.model.market_inputs import MOST_RISK, Forecast
from ceap_gui.model.numbers import parse_number, rounded
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, decimal_mark, holding, label, tooltip
from ceap_gui.ui.widgets.field import Field, form

# The title, the least and the most.
_NUMBERS = {
    "scenarios": ("Scenarios", 1, MAX_SCENARIOS),
    "history_days": ("Days of history", 1, MAX_READINGS),
    "seed": ("Seed", 0, 2**32),
}
RISK_HELP = (
    "The share of the scenarios in which it may be unable to cover its trade, and settles the rest with its "
    "retailer. 0 is the paper's strict rule."
)


def typed_risk(text: str) -> float:
    percent = parse_number(text.strip().removesuffix("%"), decimal_mark())
    if not 0 <= percent <= 100 * MOST_RISK:
        raise ScenarioError(f"Write a percentage from 0 to {100 * MOST_RISK:g}.")
    return percent / 100


class BiddingForm(QWidget):
    """How the forecast becomes an offer."""

    def __init__(self, document: Document, id: str) -> None:
        super().__init__()
        self._document, self._id = document, id
        self.risk = Field("Risk of a mismatch", lambda text: self.change(risk=typed_risk(text)), document)
        self.risk.setToolTip(tooltip(RISK_HELP))
        self.curve = choice(forecasts.CURVES)
        self.curve.activated.connect(lambda: self.change(curve=self.curve.currentData()))
        self.setLayout(form(self.risk, ("Curve to offer", self.curve)))
        document.changed.connect(self._refresh)
        self._refresh()

    def change(self, risk: float | None = None, curve: str | None = None) -> None:
        changed = forecasts.with_bidding(self._document.scenario, [self._id], risk, curve)
        self._document.edit("Change Bidding", changed)

    def _refresh(self) -> None:
        prosumer = self._document.scenario.prosumer(self._id)
        self.setEnabled(bool(prosumer.household and not prosumer.meter))
        settings = (prosumer.household and prosumer.household.forecast) or Forecast()
        self.risk.show_value(None, rounded(100 * settings.risk), "%")
        self.curve.setCurrentIndex(self.curve.findData(settings.curve))


class ForecastForm(QWidget):
    def __init__(self, document: Document, id: str) -> None:
        super().__init__()
        self._document, self._id = document, id
        self.method = choice(forecasts.METHODS)
        self.method.activated.connect(lambda: self.change(method=self.method.currentData()))
        self.fields = {
            name: Field(title, partial(self._type, name), document) for name, (title, *_) in _NUMBERS.items()
        }
        self._settings = holding(form(("Forecast", self.method), *self.fields.values()))
        self._hint = label(
            "Its day is taken as certain. A forecast needs readings: a meter file, or made-up ones.",
            "muted",
        )
        self.setLayout(column(self._settings, self._hint))
        document.changed.connect(self._refresh)
        self._refresh()

    def change(self, **changes: object) -> None:
        scenario = self._document.scenario
        prosumer = scenario.prosumer(self._id)
        if prosumer.meter:
            changed = edits.update_prosumers(scenario, [self._id], meter=replace(prosumer.meter, **changes))
        else:
            assert prosumer.household
            forecast = replace(prosumer.household.forecast or Forecast(), **changes)
            changed = edits.set_each(
                scenario, "household", {self._id: replace(prosumer.household, forecast=forecast)}
            )
        self._document.edit("Change Forecast", changed)

    def _refresh(self) -> None:
        scenario = self._document.scenario
        prosumer = scenario.prosumer(self._id)
        household = prosumer.household
        has_readings = bool(prosumer.meter or (household and series.has_readings(scenario, household)))
        self._settings.setVisible(has_readings)
        self._hint.setVisible(bool(household and not has_readings and not household.demand_scenarios))
        settings = prosumer.meter or (household and household.forecast) or Forecast()
        self.method.setCurrentIndex(self.method.findData(settings.method))
        for name, field in self.fields.items():
            field.setEnabled(hasattr(settings, name))
            field.show_value(None, str(getattr(settings, name, "")))

    def _type(self, name: str, text: str) -> None:
        number, (_, least, most) = parse_number(text, decimal_mark()), _NUMBERS[name]
        if number % 1 or not least <= number <= most:
            raise ScenarioError(f"Write a whole number from {least} to {most:,}.")
        self.change(**{name: int(number)})
