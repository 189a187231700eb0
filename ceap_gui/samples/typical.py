"""Typical days and tariffs. The profiles are made up."""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from ceap_gui.model import edits
from ceap_gui.model.market_inputs import Battery, Household
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import with_field
from ceap_gui.samples.localising import localised

# A base load in kW, then peaks as (hour, width in hours, kW).
_FAMILY = (0.25, (7.5, 1.0, 0.7), (13, 1.5, 0.3), (19, 1.8, 1.3))
_SHAPES: dict[str, tuple[str, tuple[Any, ...]]] = {
    "family": ("Family", _FAMILY),
    "away": ("Out by day", (0.15, (7, 0.7, 0.6), (20, 1.6, 1.1))),
    "solar": ("Family with solar roof", (*_FAMILY, (12.5, 2.4, -3.8))),
    "shop": ("Shop", (0.4, (10.5, 2, 1.9), (15.5, 2, 1.9))),
    "heat-pump": ("Family with heat pump", (0.9, (6, 2, 1.3), (19, 2.2, 1.8))),
    "car": ("Family with electric car", (*_FAMILY, (21.5, 1.1, 3.2))),
    "none": ("No demand", (0.0,)),
}
TYPICAL = {key: title for key, (title, _) in _SHAPES.items()}
PROFILE_FIELDS = {
    "net_demand": "Net demand",
    "demand": "Demand",
    "generation": "Generation",
    "buy_price": "Buying price",
    "sell_price": "Selling price",
    "market_price": "Expected local price",
}
_USUAL_TARIFF = 30.0, 8.0
_FOR_KIND = {"household": "family", "solar": "solar", "battery": "none", "block-load": "car"}


def typical(key: str, slots: int, slot_hours: float) -> tuple[float, ...]:
    """The net demand."""
    base, *peaks = _SHAPES[key][1]
    return _day(base, peaks, slots, slot_hours)


def _day(base: float, peaks: Sequence[tuple[float, ...]], slots: int, slot_hours: float) -> tuple[float, ...]:
    def power(hour: float) -> float:
        bumps = (
            size * math.exp(-((((hour - at + 12) % 24 - 12) / width) ** 2) / 2) for at, width, size in peaks
        )
        return float(base + sum(bumps))

    return tuple(round(power((slot + 0.5) * slot_hours) * slot_hours, 3) + 0.0 for slot in range(slots))


def blank_household(scenario: Scenario) -> Household:
    return localised(Household((), *_USUAL_TARIFF, demand=0.0), scenario)


def with_typical(household: Household | None, key: str, slots: int, scenario: Scenario) -> Household:
    """With this day's demand and generation, and its own tariff and battery."""
    base, *peaks = _SHAPES[key][1]
    sun = [(at, width, -size) for at, width, size in peaks if size < 0]
    demand = _day(base, [peak for peak in peaks if peak[2] > 0], slots, scenario.slot_hours)
    generation = _day(0.0, sun, slots, scenario.slot_hours) if sun else None
    day = localised(Household(demand=demand, generation=generation), scenario)
    return replace(
        household or blank_household(scenario),
        net_demand=(),
        demand=day.demand,
        generation=day.generation,
        demand_scenarios=None,
        source="",
        use=None,
        roof=None,
    )


def household_for(kind: str, slots: int, scenario: Scenario) -> Household | None:
    if kind not in _FOR_KIND:
        return None
    battery = Battery(10.0, 0.0, power=5.0, efficiency=0.95) if kind == "battery" else None
    return replace(with_typical(None, _FOR_KIND[kind], slots, scenario), battery=localised(battery, scenario))


def with_series(scenario: Scenario, ids: Collection[str], field: str, values: Sequence[float]) -> Scenario:
    """A prosumer without a household gets one, with no demand and a made-up flat tariff."""
    blank = localised(Household((0.0,) * len(values), *_USUAL_TARIFF), scenario)
    households = {
        id: with_field(scenario.prosumer(id).household or blank, field, tuple(values)) for id in ids
    }
    return edits.set_each(scenario, "household", households)


class Tariff(NamedTuple):
    """Flat if the peak price is None."""

    price: float
    peak_price: float | None = None
    peak_from: float = 17.0
    peak_to: float = 21.0

    def prices(self, slots: int, slot_hours: float) -> float | tuple[float, ...]:
        if self.peak_price is None:
            return self.price
        length = (self.peak_to - self.peak_from) % 24
        return tuple(
            self.peak_price if ((slot + 0.5) * slot_hours - self.peak_from) % 24 < length else self.price
            for slot in range(slots)
        )


def tariff_of(prices: Sequence[float], slot_hours: float) -> Tariff | None:
    """None unless the prices are flat, or have one daily peak."""
    low, high = min(prices), max(prices)
    if low == high:
        return Tariff(low)
    rises = [slot for slot, price in enumerate(prices) if price == high and prices[slot - 1] != high]
    falls = [slot for slot, price in enumerate(prices) if price != high and prices[slot - 1] == high]
    tariff = Tariff(low, high, rises[0] * slot_hours % 24, (falls[0] or len(prices)) * slot_hours)
    return tariff if tariff.prices(len(prices), slot_hours) == tuple(prices) else None
