"""Households over a day: their series, their batteries, and what makes them impossible."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Battery, Household
from ceap_gui.model.numbers import counted, exact, rounded
from ceap_gui.model.scenario import Prosumer, Scenario

MAX_SLOTS = 2_000
NO_BATTERY = Battery(0.0, 0.0)
BATTERY_FIELDS = {
    "capacity": "Capacity",
    "initial": "Starts with",
    "final": "Ends with",
    "reserve": "Reserve",
    "power": "Power",
    "efficiency": "Efficiency",
}


def per_slot(value: float | Sequence[float], slots: int) -> list[float]:
    return list(value) if isinstance(value, Sequence) else [value] * slots


def compact(values: Sequence[float]) -> float | tuple[float, ...]:
    return values[0] if len(set(values)) == 1 else tuple(values)


def slot_count(scenario: Scenario) -> int:
    """That of its households, or else of a day."""
    lengths = (len(p.household.net_demand) for p in scenario.prosumers if p.household)
    return next(lengths, 0) or min(max(round(24 / scenario.slot_hours), 1), MAX_SLOTS)


def clock(hours: float) -> str:
    minutes = round(hours * 60)
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def limits(battery: Battery, slot_hours: float) -> tuple[float, float]:
    """The most that can be charged, and discharged, at the meter in one slot."""
    room = battery.capacity - battery.reserve
    power = math.inf if battery.power is None else battery.power * slot_hours
    return min(power, room / battery.efficiency), min(power, room * battery.efficiency)


def stored(battery: Battery, at_meter: float) -> float:
    return at_meter * battery.efficiency if at_meter > 0 else at_meter / battery.efficiency


def levels(battery: Battery, plan: Sequence[float]) -> list[float]:
    """The charge at the start, and after each slot."""
    return list(accumulate((stored(battery, amount) for amount in plan), initial=battery.initial))


def check_households(scenario: Scenario) -> list[Prosumer]:
    """The prosumers that have a household. Raises ScenarioError, naming one that cannot be planned."""
    members = [prosumer for prosumer in scenario.prosumers if prosumer.household]
    if not members:
        raise ScenarioError("No prosumer has a household, with a demand profile and a tariff.")
    lengths = [len(prosumer.household.net_demand) for prosumer in members if prosumer.household]
    usual = max(set(lengths), key=lambda length: (lengths.count(length), length == lengths[0]))
    for prosumer, length in zip(members, lengths, strict=True):
        if length != usual:
            other = members[lengths.index(usual)].label
            raise ScenarioError(
                f"Household {prosumer.label}: its profile has {counted(length, 'slot')}, "
                f"but that of {other} has {usual}."
            )
        check_household(prosumer, scenario.slot_hours)
    return members


def check_household(prosumer: Prosumer, slot_hours: float) -> Household:
    household = prosumer.household
    if household is None:
        raise ScenarioError(f"{prosumer.label} has no household, with a demand profile and a tariff.")
    if problem := _series_problem(household) or battery_problem(
        household.battery or NO_BATTERY, len(household.net_demand), slot_hours
    ):
        raise ScenarioError(f"Household {prosumer.label}: {problem}.")
    return household


def _series_problem(household: Household) -> str | None:
    slots, market = len(household.net_demand), household.market_price
    if not 1 <= slots <= MAX_SLOTS:
        return f"its profile has {slots} slots, and needs from 1 to {MAX_SLOTS}"
    named = [(name, getattr(household, name)) for name in ("buy_price", "sell_price", "import_fee")]
    named += [(f"demand scenario {n}", each) for n, each in enumerate(household.demand_scenarios or (), 1)]
    if isinstance(market, tuple) and any(isinstance(each, tuple) for each in market):
        if len(market) != len(household.demand_scenarios or ()):
            return (
                f"market_price has {len(market)} lists, but there are "
                f"{len(household.demand_scenarios or ())} demand scenarios"
            )
        named += [(f"market_price {n}", each) for n, each in enumerate(market, 1)]
    else:
        named.append(("market_price", market))
    wrong = (
        f"{name} has {len(value)} values, but its profile has {slots}"
        for name, value in named
        if isinstance(value, tuple) and len(value) != slots
    )
    return next(wrong, None)


def battery_problem(battery: Battery, slots: int, slot_hours: float) -> str | None:
    for name, charge in (
        ("reserve", battery.reserve),
        ("initial charge", battery.initial),
        ("final charge", battery.final),
    ):
        if charge is not None and charge > battery.capacity:
            return f"its {name} ({exact(charge)}) is above its battery's capacity ({exact(battery.capacity)})"
        if charge is not None and charge < battery.reserve:
            return f"its {name} ({exact(charge)}) is below its reserve ({exact(battery.reserve)})"
    up, down = limits(battery, slot_hours)
    change = 0.0 if battery.final is None else battery.final - battery.initial
    reach = slots * abs(stored(battery, up if change > 0 else -down))
    if abs(change) > reach * (1 + 1e-9):
        return (
            f"its final charge is {rounded(abs(change))} from its initial one, "
            f"but its power allows only {rounded(reach)} in {counted(slots, 'slot')}"
        )
    return None
