"""Changing the length of a slot, so that every power stays as it is."""

import math
import re
from collections import deque
from fractions import Fraction
from typing import Any

from msgspec.structs import replace

from ceap_gui.model import series, timeline
from ceap_gui.model.base import MAX_READINGS, ScenarioError
from ceap_gui.model.clock import slots_in_a_day
from ceap_gui.model.fields import ENERGY_PER_SLOT, PRICE, Dimension
from ceap_gui.model.market_inputs import Household, Meter
from ceap_gui.model.numbers import parse_number
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, MAX_PROFILE_VALUES, Profile
from ceap_gui.model.rescaling import as_profile, times, with_all_changed
from ceap_gui.model.scenario import Scenario


def with_slot_hours(file: Scenario, hours: float) -> Scenario:
    """In every variant, amounts per slot grow with the slot, and series are resampled."""
    if not 1e-6 <= hours <= 1e6:
        raise ScenarioError("A time slot must be longer than 0 hours: from 1e-6 to 1e6.")
    if hours == file.slot_hours:
        return file
    if file.start and not 1 / 60 - 1e-4 <= hours <= 24:
        raise ScenarioError("With dates, a slot must last from a minute to 24 hours.")
    ratio = _length(hours) / _length(file.slot_hours)
    if sum(map(len, file.profiles.values())) / ratio > MAX_PROFILE_VALUES:
        raise ScenarioError(f"The profiles would pass the limit of {MAX_PROFILE_VALUES:,} values in all.")

    def changed(value: Any, dimension: Dimension) -> Any:
        if not isinstance(value, tuple | Profile):
            return times(value, ratio**dimension.slot)
        if isinstance(value, tuple) and series.repeats_daily(file, value):
            if not (per_day := slots_in_a_day(hours)):
                raise ScenarioError(
                    f"A list repeats every day, and slots of {hours:g} h do not divide a day."
                )
            return _resampled(value, Fraction(len(value), per_day), dimension)
        return _resampled(value, ratio, dimension)

    # Meters have clocks of their own, so they are set aside and put back.
    meters: deque[Meter | None] = deque()

    def without_meter(owner: Any) -> Any:
        meters.append(owner.meter)
        return replace(owner, meter=None) if owner.meter else owner

    def with_meter(owner: Any) -> Any:
        meter = meters.popleft()
        return replace(owner, meter=_meter_in(meter, file.slot_hours, hours)) if meter else owner

    new = timeline.with_each_household(timeline.with_each_owner(file, without_meter), _afresh)
    new = timeline.with_each_owner(with_all_changed(new, changed), with_meter)
    now = None if file.now is None else min(math.floor(file.clock.now / ratio), MAX_PROFILE_SLOTS)
    return replace(new, slot_hours=float(hours), now=now)


def parse_hours(text: str, decimal_mark: str | None = None) -> float:
    """Like 0.25, 0.25 h or 15 min."""
    found = re.fullmatch(r"(.*\d)\s*(?:(min|mins|minutes?)|h|hours?)", text.strip()[:300], re.IGNORECASE)
    number = parse_number(found[1] if found else text, decimal_mark)
    return number / 60 if found and found[2] else number


def _length(hours: float) -> Fraction:
    """A third of an hour is 20 minutes, however many of its digits were saved."""
    seconds = round(hours * 3600)
    if seconds and abs(hours * 3600 - seconds) < 1e-3 * min(seconds, 200):
        return Fraction(seconds, 3600)
    return Fraction(f"{hours:.9g}")


def _afresh(household: Household) -> Household:
    """Derived offers and settled slots belong to slots of the old length."""
    if household.forecast is None:
        return household
    forecast = replace(household.forecast, time="", charge=None, settled=(), offer=(), basis="")
    return replace(household, forecast=forecast)


def _resampled(values: Any, ratio: Fraction, dimension: Dimension) -> Any:
    """Energy is conserved and prices are averaged. A slot that touches a gap is a gap.

    A last slot that is only partly covered holds the energy of that part.
    """
    import numpy as np

    count = math.ceil(len(values) / ratio)
    if count > MAX_PROFILE_SLOTS:
        raise ScenarioError(f"A series would have {count:,} slots, but the limit is {MAX_PROFILE_SLOTS:,}.")
    old = np.asarray(values, dtype=float)
    if ratio.numerator == 1:
        means = np.repeat(old, ratio.denominator)
    elif ratio.denominator == 1 and len(old) % ratio.numerator == 0:
        means = old.reshape(count, -1).mean(axis=1)
    else:
        edges = np.arange(count) * float(ratio.numerator) / float(ratio.denominator)
        cuts = np.union1d(edges, np.arange(len(old) + 1))
        firsts, widths = np.searchsorted(cuts, edges), np.diff(cuts)
        pieces = old[cuts[:-1].astype(int)] * widths
        means = np.add.reduceat(pieces, firsts) / np.add.reduceat(widths, firsts)
    if dimension.slot and ratio.numerator != 1:
        means[-1] *= float(len(old) / ratio - (count - 1))
    profile = as_profile(means * float(ratio**dimension.slot))
    return profile if isinstance(values, Profile) else tuple(profile)


def _meter_in(meter: Meter, old_hours: float, hours: float) -> Meter:
    """One whose next slot would begin within a new slot stays as it is, and says so when it is used."""
    own_hours = meter.slot_hours or old_hours
    ratio = _length(hours) / _length(own_hours)
    if ratio == 1:
        return replace(meter, slot_hours=hours)
    whole = all((count / ratio).denominator == 1 for count in (meter.now, len(meter.spot_price)))
    longest = max(len(meter.net_demand), len(meter.spot_price))
    if not whole or longest / ratio > MAX_READINGS or len(meter.net_demand) < ratio:
        return replace(meter, slot_hours=own_hours)
    readings = _resampled(meter.net_demand, ratio, ENERGY_PER_SLOT)
    prices = meter.spot_price
    if prices:
        passed = len(meter.settled) % len(prices)
        prices = _resampled(prices[passed:] + prices[:passed], ratio, PRICE)
    return replace(
        meter,
        net_demand=readings[: math.floor(len(meter.net_demand) / ratio)],
        spot_price=prices,
        history=int(meter.now / ratio),
        settled=(),
        slot_hours=hours,
    )
