"""Changing the length of a slot, so that households' days stay days."""

import math
from typing import Any

from msgspec.structs import replace

from ceap_gui.model.base import MAX_SLOTS
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.numbers import significant
from ceap_gui.model.scenario import Scenario

_PRICES = ("buy_price", "sell_price", "import_fee", "market_price")


def with_slot_hours(file: Scenario, hours: float) -> Scenario:
    """Days of 24 hours are resampled, in every variant. Any other profile keeps its slots."""
    slots = round(min(24 / hours, MAX_SLOTS + 1))

    def follow(owner: Any) -> Any:
        household = owner.household
        if (
            not household
            or not 1 <= slots <= MAX_SLOTS
            or abs(len(household.net_demand) * file.slot_hours - 24) > 0.01
        ):
            return owner
        return replace(owner, household=_resampled(household, slots))

    variants = tuple(
        replace(
            each,
            prosumers=tuple(map(follow, each.prosumers)),
            add_prosumers=tuple(map(follow, each.add_prosumers)),
        )
        for each in file.variants
    )
    return replace(file, slot_hours=hours, prosumers=tuple(map(follow, file.prosumers)), variants=variants)


def _resampled(household: Household, slots: int) -> Household:
    changes = {
        name: _spread(getattr(household, name), slots, name in _PRICES)
        for name in ("net_demand", "demand_scenarios", *_PRICES)
    }
    return replace(household, **changes)


def _spread(values: Any, slots: int, average: bool) -> Any:
    """Energy is conserved, and prices are averaged."""
    if not isinstance(values, tuple) or not values:
        return values
    if any(isinstance(each, tuple) for each in values):
        return tuple(_spread(each, slots, average) for each in values)
    width = len(values) / slots

    def share(start: float, stop: float) -> float:
        touched = range(math.floor(start), min(math.ceil(stop), len(values)))
        total = sum(values[old] * (min(stop, old + 1) - max(start, old)) for old in touched)
        return significant(total / width if average else total, 9)

    return tuple(share(slot * width, (slot + 1) * width) for slot in range(slots))
