"""A metered household's clock and tariff, and a made-up one to try things on."""

from datetime import datetime, timedelta

from msgspec.structs import replace

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Battery, Meter
from ceap_gui.model.scenario import Scenario

METHODS = {"arma": "ARMA forecast", "past-days": "Past days, as they were"}
USUAL_MARGIN = 4.0
DAYS_AHEAD = 7
"""Readings and prices kept past the first slot, for the rolling horizon."""


def usual_battery(capacity: float) -> Battery:
    """The paper's: a reserve of a tenth, and half full at both ends of the horizon."""
    return Battery(capacity, capacity / 2, final=capacity / 2, reserve=capacity / 10)


USUAL_BATTERY = replace(usual_battery(5.0), power=3.0, efficiency=0.95)


def metered(scenario: Scenario) -> list[str]:
    return [prosumer.id for prosumer in scenario.prosumers if prosumer.meter]


def slots_per_day(slot_hours: float) -> int:
    count = round(24 / slot_hours)
    if not 1 <= count <= 288 or abs(count * slot_hours - 24) > 0.01:
        raise ScenarioError(
            f"A forecast needs slots of 5 minutes or more that divide the day, not of {slot_hours:g} hours."
        )
    return count


def check_slots(meter: Meter, slot_hours: float) -> None:
    if meter.slot_hours not in (None, slot_hours):
        raise ScenarioError(
            f"Its meter data is in slots of {meter.slot_hours:g} h, and the scenario's are {slot_hours:g} h. "
            "Set the time slot back, or read the meter file again."
        )


def time_of(meter: Meter, slot: int, slot_hours: float) -> str:
    slot_hours = meter.slot_hours or slot_hours
    try:
        moment = datetime.fromisoformat(meter.start) + timedelta(minutes=round(slot * slot_hours * 60))
        return f"{moment:%Y-%m-%d %H:%M}"
    except (ValueError, OverflowError):
        raise ScenarioError(
            f"The meter's start, “{meter.start}”, is not a time like 2026-06-01 00:00."
        ) from None


def tariff(meter: Meter, slots: int) -> tuple[tuple[float, ...], tuple[float, ...], tuple[float, ...]]:
    """The buying, selling and local prices from now on. Spot prices that run out start again."""
    if not meter.spot_price and (meter.buy_price is None or meter.sell_price is None):
        raise ScenarioError("Without spot prices, both a flat buying and a flat selling price are needed.")
    spot = meter.spot_price or (((meter.buy_price or 0) + (meter.sell_price or 0)) / 2,)
    local = tuple(spot[(len(meter.settled) + slot) % len(spot)] for slot in range(slots))
    return (
        tuple(price + meter.margin if meter.buy_price is None else meter.buy_price for price in local),
        tuple(price - meter.margin if meter.sell_price is None else meter.sell_price for price in local),
        local,
    )
