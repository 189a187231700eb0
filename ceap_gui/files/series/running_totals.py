"""Tells a meter's running total from amounts per slot, and takes its differences."""

import re

import numpy as np

from ceap_gui.files.series.series_file import DAY, LONGEST_FILLED_GAP_HOURS, Array
from ceap_gui.files.series.units import is_energy, speaks_of_money

_REGISTER = re.compile(
    r"reading|register|stand\b|\bindex|lectura|lettura|leitura|relev|[ck]umul|counter|ställning|lukema|lifetime"
    r"|total[ _](yield|energy)|gesamtertrag|e[-_]total|(?<![\d.])[12]\.8\.\d",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"consum|conso|usage|used|demand|load|verbrauch|verbruik|f[oö]rbru", re.IGNORECASE)


def can_run(name: str, unit: str | None) -> bool:
    """Power and prices never do."""
    return is_energy(unit) if unit else not speaks_of_money(name)


def _without_dropouts(values: Array) -> Array:
    """Loggers write 0 when the meter does not answer."""
    filled = np.flatnonzero(values > 0)
    is_zero = values == 0
    if len(filled) < 2 or not is_zero.any() or np.count_nonzero(is_zero) > len(filled) / 4:
        return values
    zeros = np.flatnonzero(is_zero)
    place = np.searchsorted(filled, zeros)
    before, after = (
        values[filled[np.maximum(place - 1, 0)]],
        values[filled[np.minimum(place, len(filled) - 1)]],
    )
    values = values.copy()
    values[zeros[(place > 0) & (place < len(filled)) & (after >= before)]] = np.nan
    return values


def never_falls(values: Array) -> bool:
    known = _without_dropouts(values)
    known = known[~np.isnan(known)]
    return bool(len(known) > 1 and known[-1] > 0 and (np.diff(known) >= 0).all())


def is_running(name: str, unit: str | None, values: Array, wall: Array) -> bool | None:
    """None if it may be one, but there is too little to go by."""
    if not can_run(name, unit):
        return False
    values = _without_dropouts(values)
    known, wall = values[~np.isnan(values)], wall[~np.isnan(values)]
    changes = np.diff(known)
    rises, falls = changes[changes > 0], -changes[changes < 0]
    if not len(rises) or known.min() < 0:
        return False
    is_named, rise = bool(_REGISTER.search(name)), np.median(rises)
    is_high = np.median(known) > 200 * rise or (known[0] > 200 * rise and len(falls) == 1)
    if len(falls):
        at_midnight = (wall[1:] % DAY <= 60)[changes < 0].all() and len(falls) <= np.ptp(wall) / DAY + 1
        is_rare = at_midnight or len(falls) <= 2 + len(rises) / 200
        are_restarts = is_high or falls.min() > 2 * np.quantile(rises, 0.9)
        if not (is_rare and are_restarts and len(rises) >= 4 * len(falls)):
            if is_high and is_named:
                return True  # it runs backwards while the panels feed in
            return None if is_high and unit else False
    if is_named:
        return True
    is_ramp = len(changes) > 2 and np.mean(np.isclose(changes, rise)) >= 0.9
    if is_ramp and (_AMOUNT.search(name) or not is_high):
        return None
    if is_high and len(rises) >= (2 if unit else 6):
        return True
    # Within 16 hours, even the sun has begun to sink.
    if np.ptp(wall) >= 16 * 60 and len(rises) >= (6 if unit else 48):
        return True
    return None if len(rises) >= 3 or is_high else False


def differences(readings: Array, slot_hours: float) -> Array:
    """One fewer than the readings. Where the meter starts anew there is a gap.

    What was used across a short gap is known, and is spread evenly over it.
    """
    readings = _without_dropouts(readings)
    known = np.flatnonzero(~np.isnan(readings))
    result = np.full(len(readings) - 1, np.nan)
    if len(known) < 2:
        return result
    lengths = np.diff(known)
    rates = np.diff(readings[known]) / lengths
    moves = np.abs(rates[rates != 0])
    if len(moves):
        usual = np.quantile(moves, 0.75, method="lower")
        is_halved = readings[known[1:]] < readings[known[:-1]] / 2
        is_leap = rates > 1000 * usual
        if len(moves) > 1:  # a car's charger dwarfs the standby load, but not just once
            is_leap &= rates > 20 * np.quantile(moves[moves < moves.max()] if np.ptp(moves) else moves, 0.999)
        rates[is_halved | (rates < -50 * usual) | is_leap] = np.nan
    rates[(lengths - 1) * slot_hours > LONGEST_FILLED_GAP_HOURS] = np.nan
    result[known[0] : known[-1]] = np.repeat(rates, lengths)
    return np.round(result, 9)
