"""What a household knows just before its next slot."""

import math
from typing import NamedTuple

import numpy as np

from ceap_gui.bidding import recourse
from ceap_gui.bidding.forecast import predict
from ceap_gui.bidding.recourse import FirstSlot, Outlook, TradeCost
from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import forecasts, released, series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import HouseholdDay, Numbers, gap_in, household_day, own_length, written_out
from ceap_gui.model.households import NO_BATTERY, battery_problem
from ceap_gui.model.market_inputs import Forecast, Household
from ceap_gui.model.scenario import Scenario


class Situation(NamedTuple):
    """A household just before its next slot."""

    household: HouseholdDay
    method: str
    slot: FirstSlot
    outlooks: list[Outlook]
    risk: float = 0.0
    curve: str = "derived"

    @property
    def demands(self) -> FloatArray:
        """By scenario and slot."""
        return np.array(self.household.demand_scenarios or [self.household.net_demand])

    def costs(self) -> list[TradeCost]:
        return [recourse.trade_cost(self.slot, each) for each in self.outlooks]

    def cost(self) -> TradeCost:
        return recourse.expected_at_risk(self.costs(), self.slot, self.risk)

    def if_certain(self) -> "Situation":
        """Of the mean forecast."""
        prices = tuple(recourse.local_prices(self.household).mean(axis=0).tolist())
        day = self.household._replace(
            net_demand=tuple(self.demands.mean(axis=0).tolist()), demand_scenarios=(), market_prices=(prices,)
        )
        return situation_for(day, "", self.slot.slot_hours, Monitor())


def situation_of(scenario: Scenario, id: str, monitor: Monitor) -> Situation:
    scenario = released.on_its_own_clock(scenario, scenario.prosumer(id))
    prosumer = scenario.prosumer(id)
    household = prosumer.household
    if household and not household.demand_scenarios and series.has_readings(scenario, household):
        try:
            day, method = _forecast_day(scenario, household, monitor)
        except ScenarioError as error:
            raise type(error)(f"Household {prosumer.label}: {error}") from None
    else:
        day = household_day(scenario, prosumer, _slots_ahead(scenario, household))
        method = "The given scenarios" if day.demand_scenarios else "The given profile"
    settings = (household and household.forecast) or Forecast()
    now = situation_for(day, method, scenario.slot_hours, monitor)
    return now._replace(risk=settings.risk, curve=settings.curve)


def _slots_ahead(scenario: Scenario, household: Household | None) -> range:
    """From the chosen slot, or else from the first: a day, or all that an undated household has."""
    clock = scenario.clock
    first = clock.now if scenario.start or scenario.now is not None else 0
    if household is None or not scenario.start:
        length = (household and own_length(scenario, household)) or clock.slots
        return range(min(first, length - 1), length)
    stop = first + math.ceil(24 / scenario.slot_hours)
    repeats = own_length(scenario, household) in (0, clock.per_day) and clock.slots != clock.per_day
    return range(first, stop if repeats else min(stop, clock.slots))


def _forecast_day(scenario: Scenario, household: Household, monitor: Monitor) -> tuple[HouseholdDay, str]:
    clock, per_day = scenario.clock, forecasts.slots_per_day(scenario.slot_hours)
    settings = household.run_at(clock.moment_name(clock.now))
    _, readings = forecasts.readings_of(scenario, household, settings)
    predicted, method = predict(readings, settings, per_day, monitor)
    demands = tuple(map(tuple, predicted.tolist()))
    ahead = range(clock.now, clock.now + per_day)
    today = written_out(scenario, household, ahead)
    yesterday = written_out(scenario, household, range(ahead.start - per_day, ahead.start))

    def known(prices: Numbers, earlier: Numbers) -> Numbers:
        """Prices that have run out are expected to be those of the day before."""
        return tuple(old if math.isnan(new) else new for new, old in zip(prices, earlier, strict=True))

    day = HouseholdDay(
        demands[0],
        (0.0,) * per_day,
        known(today.buy_price, yesterday.buy_price),
        known(today.sell_price, yesterday.sell_price),
        known(today.import_fee, yesterday.import_fee),
        household.battery_now(settings),
        demands,
        tuple(map(known, today.market_prices[:1], yesterday.market_prices)),
    )
    problem = gap_in(scenario, day, ahead) or battery_problem(
        day.battery or NO_BATTERY, per_day, scenario.slot_hours
    )
    if problem:
        raise ScenarioError(f"{problem}.")
    return day, method


def situation_for(household: HouseholdDay, method: str, slot_hours: float, monitor: Monitor) -> Situation:
    buy, sell, fee = household.buy_price[0], household.sell_price[0], household.import_fee[0]
    slot = FirstSlot(buy, sell, fee, household.battery or NO_BATTERY, slot_hours)
    return Situation(household, method, slot, recourse.outlooks(household, slot_hours, monitor))
