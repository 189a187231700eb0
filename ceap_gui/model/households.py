"""A household's battery: what it can do, and what makes it impossible."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ceap_gui.model.market_inputs import Battery
from ceap_gui.model.numbers import counted, exact, rounded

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
