"""Made-up meter readings and prices, to try things on."""

import math
import random

from ceap_gui.model.forecasts import DAYS_AHEAD, USUAL_BATTERY, USUAL_MARGIN, slots_per_day
from ceap_gui.model.market_inputs import Meter
from ceap_gui.samples.typical import typical


def made_up_meter(slot_hours: float, hour: float = 12.0, profile: str = "solar", seed: int = 1) -> Meter:
    """Four weeks of invented readings up to this hour of the day, and a week after it."""
    per_day, rng = slots_per_day(slot_hours), random.Random(seed)
    usual, without_sun = (
        typical(profile, per_day, slot_hours),
        typical("family" if profile == "solar" else profile, per_day, slot_hours),
    )
    history = 28 * per_day + int(hour / slot_hours)
    readings, mood, sky = [], 0.0, 1.0
    for slot in range(history + DAYS_AHEAD * per_day):
        load, sun = without_sun[slot % per_day], without_sun[slot % per_day] - usual[slot % per_day]
        mood = 0.6 * mood + rng.gauss(0, 0.2)
        sky = min(max(0.85 * sky + 0.13 + rng.gauss(0, 0.07), 0.3), 1.15)
        readings.append(round(load * math.exp(mood) - sun * sky, 3) + 0.0)
    hours = ((history + slot) * slot_hours for slot in range(per_day))
    prices = tuple(
        round(10 + 2 * math.cos((hour - 19) * math.pi / 12) + 2.5 * math.cos((hour - 7.5) * math.pi / 6), 2)
        for hour in hours
    )
    return Meter(
        source="Made-up readings and prices",
        start="2026-05-04 00:00",
        net_demand=tuple(readings),
        history=history,
        spot_price=prices,
        margin=USUAL_MARGIN,
        battery=USUAL_BATTERY,
        seed=seed,
        slot_hours=slot_hours,
    )
