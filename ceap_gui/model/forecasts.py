"""What a household's forecast is made from."""

import math
from collections.abc import Collection
from datetime import date

from msgspec.structs import replace

from ceap_gui.model import edits, series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import parse_day, slots_in_a_day
from ceap_gui.model.market_inputs import MOST_RISK, Battery, Forecast, Household
from ceap_gui.model.scenario import Scenario

METHODS = {"arma": "ARMA forecast", "past-days": "Past days, as they were"}
CURVES = {
    "derived": "Derived",
    "linear-fit": "Linear fit",
    "benchmark": "Benchmark",
    "deterministic": "Deterministic",
}
TIMES_OF_DAY = ("03:00", "09:00", "13:00", "19:00")
USUAL_MARGIN = 4.0
DAYS_AHEAD = 7
"""Readings and prices that a meter keeps past its first slot, for the rolling horizon."""


class TooLittleHistory(ScenarioError):
    """There are too few readings for an ARMA forecast, but enough to use past days."""


def usual_battery(capacity: float) -> Battery:
    """The paper's: a reserve of a tenth, and half full at both ends of the horizon."""
    return Battery(capacity, capacity / 2, final=capacity / 2, reserve=capacity / 10)


USUAL_BATTERY = replace(usual_battery(5.0), power=3.0, efficiency=0.95)


def bidders(scenario: Scenario) -> list[str]:
    """The ids of those whose offers are derived from readings, slot after slot."""
    return [
        p.id
        for p in scenario.prosumers
        if p.meter or (p.household and p.household.forecast and series.has_readings(scenario, p.household))
    ]


def with_bidding(scenario: Scenario, ids: Collection[str], risk: float | None, curve: str | None) -> Scenario:
    """Sets how the households among these prosumers bid. None leaves a setting as it is."""
    if risk is not None and not 0 <= risk <= MOST_RISK:
        raise ScenarioError(f"The risk is a share from 0 to {MOST_RISK:g}, not {risk:g}.")
    if curve is not None and curve not in CURVES:
        raise ScenarioError(f"There is no curve “{curve}”. Choose from {', '.join(CURVES)}.")
    changes = {name: value for name, value in (("risk", risk), ("curve", curve)) if value is not None}
    households = {
        id: replace(household, forecast=replace(household.forecast or Forecast(), **changes))
        for id in ids
        if changes and (household := scenario.prosumer(id).household)
    }
    return edits.set_each(scenario, "household", households) if households else scenario


def slots_per_day(slot_hours: float) -> int:
    count = slots_in_a_day(slot_hours)
    if count is None or count > 288:
        raise ScenarioError(
            f"A forecast needs slots of 5 minutes or more that divide the day, not of {slot_hours:g} hours."
        )
    return count


def readings_of(
    scenario: Scenario, household: Household, forecast: Forecast, most: int | None = None
) -> tuple[int, list[float]]:
    """The first slot of the unbroken readings that lead up to now, and those readings.

    With `most`, they go on past now, up to that many in all.
    """
    clock = scenario.clock
    earliest = clock.now - len(forecast.settled) - round(forecast.history_days * 24 / scenario.slot_hours)
    slots = range(max(earliest, 0), clock.slots if most else clock.now)
    readings = series.net_demand(scenario, household, slots)
    gaps = [slot for slot, reading in zip(slots, readings, strict=True) if math.isnan(reading)]
    first = max([slots.start, *(slot + 1 for slot in gaps if slot < clock.now)])
    stop = min([slots.stop, *(slot for slot in gaps if slot >= clock.now)])
    return first, readings[first - slots.start : stop - slots.start][:most]


def rolling_days(scenario: Scenario) -> tuple[date, date]:
    """The first and the last day of the rolling market. By default it runs for the day shown."""
    clock, rules = scenario.clock, scenario.rules
    shown = clock.time_of(clock.now).date()
    last = parse_day(rules.rolling_last_day)
    first = parse_day(rules.rolling_first_day) or min(shown, last or shown)
    return first, last or first
