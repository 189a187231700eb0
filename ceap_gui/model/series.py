"""A household's series on the scenario's clock.

A series is a number, a list, or a mix of profiles. In a dated scenario, a list that is one day long repeats
every day, by the time on the wall.
"""

import math
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from ceap_gui.model.market_inputs import AMOUNTS, PRICES, Household, Series
from ceap_gui.model.scenario import Scenario


def series_of(household: Household) -> Iterator[tuple[str, Any]]:
    """By name, with each demand scenario and its prices."""
    for name in (*AMOUNTS, *PRICES):
        value = getattr(household, name)
        if name == "market_price" and isinstance(value, tuple) and not set(map(type, value)) <= {float, int}:
            yield from ((f"{name} {number}", each) for number, each in enumerate(value, 1))
        elif value is not None:
            yield name, value
    for number, each in enumerate(household.demand_scenarios or (), 1):
        yield f"demand scenario {number}", each


def repeats_daily(scenario: Scenario, series: Series | None) -> bool:
    clock = scenario.clock
    return bool(clock.start) and isinstance(series, tuple) and len(series) == clock.per_day != clock.slots


def values(scenario: Scenario, series: Series | None, slots: range) -> list[float]:
    """NaN where the series has no value. An absent series is 0."""
    if not isinstance(series, tuple | dict) or not series:
        return [series or 0.0] * len(slots)  # type: ignore[list-item]
    if isinstance(series, dict):
        total = [0.0] * len(slots)
        for name, factor in series.items():
            part = _padded(scenario.profiles[name][slots.start : slots.stop], len(slots))
            total = [so_far + factor * value for so_far, value in zip(total, part, strict=True)]
        return total
    if repeats_daily(scenario, series):
        return [series[index] for index in slots_of_day(scenario, slots)]
    return _padded(list(series[slots.start : slots.stop]), len(slots))


def _padded(known: list[float], count: int) -> list[float]:
    return known + [math.nan] * (count - len(known))


def slots_of_day(scenario: Scenario, slots: range) -> list[int]:
    """Where each slot falls in a list that starts at midnight."""
    clock = scenario.clock
    per_day = clock.per_day or 1

    def place(slot: int) -> int:
        return math.floor(clock.hour_of(slot) / clock.slot_hours + 1e-6) % per_day

    found: list[int] = []
    for first in range(slots.start, slots.stop, per_day):
        day = range(first, min(first + per_day, slots.stop))
        begin = place(first)
        even = [(begin + step) % per_day for step in range(len(day))]
        found += even if even[-1] == place(day[-1]) else map(place, day)  # the clocks changed
    return found


def net_demand(scenario: Scenario, household: Household, slots: range) -> list[float]:
    if household.net_demand != ():
        return values(scenario, household.net_demand, slots)
    demand, generation = (values(scenario, each, slots) for each in (household.demand, household.generation))
    return [used - made for used, made in zip(demand, generation, strict=True)]


def generation(scenario: Scenario, household: Household, slots: range) -> list[float]:
    """Of a household given by its net demand, only the surplus is known to be generated."""
    if household.net_demand != ():
        return [max(-net, 0.0) for net in values(scenario, household.net_demand, slots)]
    return values(scenario, household.generation, slots)


def tariff(scenario: Scenario, household: Household, slots: range) -> tuple[list[float], list[float]]:
    """The buying and the selling prices, with their margins."""
    buy, sell = (values(scenario, each, slots) for each in (household.buy_price, household.sell_price))
    return [price + household.buy_margin for price in buy], [price - household.sell_margin for price in sell]


def has_readings(scenario: Scenario, household: Household) -> bool:
    """Whether its amounts cover more than a day, so that a forecast can be made from them."""
    longest = max(scenario.length_of(getattr(household, name)) for name in AMOUNTS)
    return bool(scenario.start) and longest * scenario.slot_hours > 24.01


def with_field(household: Household, field: str, series: Series) -> Household:
    """Sets one series. A net demand gives way to a demand; beside a generation, it becomes the demand."""
    if field not in AMOUNTS:
        return replace(household, **{field: series})
    household = replace(household, demand_scenarios=None)
    if field != "generation":  # a description holds only for the series that was made from it
        household = replace(household, use=None)
    if field != "demand":
        household = replace(household, roof=None)
    if field == "net_demand":
        return replace(household, net_demand=series, demand=None, generation=None)
    if household.net_demand != ():
        household = replace(household, net_demand=(), demand=household.net_demand)
    return replace(household, **{field: series})
