"""A file's whole series, by its dates, on a scenario's clock."""

import math
from datetime import datetime, time
from typing import NamedTuple

from ceap_gui.files.series import conversion
from ceap_gui.files.series.conversion import Pick
from ceap_gui.files.series.series_file import (
    LONGEST_FILLED_GAP_HOURS,
    Array,
    Series,
    SeriesFile,
    Times,
    listed_values,
    minutes_at,
)
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import Clock, parse_zone
from ceap_gui.model.numbers import counted
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS
from ceap_gui.model.scenario import Scenario


class Placed(NamedTuple):
    """`values` and `start` are what `timeline.with_dated` takes."""

    values: Array
    """One for each of the scenario's slots, with NaN in long gaps."""
    start: datetime
    notes: list[str]


def placed(scenario: Scenario, file: SeriesFile, pick: Pick, is_price: bool = False) -> Placed:
    """A picked series in the scenario's slots, units and time zone, with notes of what was done."""
    values, times = conversion.picked_values(file, pick, scenario.units, is_price)
    series = conversion.named(file, pick.column)
    result = _on_clock(scenario, series.name, values, times, file.slot_hours, is_price)
    if series.running_total:
        result.notes.insert(0, "The differences of the running total are used.")
    return result


def on_clock(
    scenario: Scenario, series: Series, file_hours: float, is_price: bool
) -> tuple[list[float | None], datetime]:
    """As `placed`, for a series that is already in the scenario's units."""
    result = _on_clock(scenario, series.name, *conversion.amounts(series, file_hours), file_hours, is_price)
    return listed_values(result.values), result.start


def _on_clock(
    scenario: Scenario, name: str, values: Array, times: Times, file_hours: float, is_price: bool
) -> Placed:
    import numpy as np

    notes: list[str] = []
    times = conversion.in_zone(times, scenario.time_zone)
    zone = parse_zone(scenario.time_zone) if scenario.time_zone else None
    start = datetime.fromisoformat(scenario.start) if scenario.start else datetime.combine(times[0], time())
    clock = Clock(scenario.slot_hours, 1, start, zone)
    low, high, exists = _spans(times, round(file_hours * 60), scenario.time_zone, notes)
    offset = zone.utcoffset(start) if zone else None
    origin, slot = minutes_at(start - offset if offset else start), round(scenario.slot_hours * 3600) / 60
    low, high = (low - origin) / slot, (high - origin) / slot
    first = math.floor(low.min() + 1e-9)
    count = math.ceil(high.max() - 1e-9) - first
    if count > MAX_PROFILE_SLOTS:
        raise ScenarioError(f"The file would fill {count:,} slots; the limit is {MAX_PROFILE_SLOTS:,}.")
    kept = exists & ~np.isnan(values)
    rates = values[kept] if is_price else values[kept] / (high - low)[kept]
    result = _averaged(rates, low[kept] - first, high[kept] - first, count)
    if np.isnan(result).all():
        raise ScenarioError(f"{name} does not fill a single slot of {scenario.slot_hours:g} h.")
    if not math.isclose(file_hours, scenario.slot_hours):
        kind = "prices are averaged" if is_price else "energy is conserved"
        notes.append(f"Slots of {file_hours * 60:g} minutes become slots of {slot:g}; {kind}.")
    if bridged := _bridge(result, scenario.slot_hours):
        notes.append(
            f"Gaps of up to {LONGEST_FILLED_GAP_HOURS} hours are bridged: {counted(bridged, 'slot')}."
        )
    if gaps := int(np.isnan(result).sum()):
        notes.append(f"Left without a reading: {counted(gaps, 'slot')}.")
    return Placed(_to_ten_digits(result), clock.time_of(first), notes)


def _spans(times: Times, step: int, zone: str, notes: list[str]) -> tuple[Array, Array, Array]:
    """Each reading's start and end on the scenario's clock, and whether that time exists there."""
    import numpy as np

    from ceap_gui.files.series import zones

    everything = np.ones(len(times), bool)
    if not zone:
        if (np.diff(times.wall) <= 0).any():
            notes.append("The scenario has no time zone, so an hour that comes twice is averaged.")
        return times.wall, times.wall + step, everything
    if times.universal is not None:
        return times.universal, times.universal + step, everything
    low, is_skipped = zones.to_universal(zone, times.wall)
    if step > 60:
        high = zones.to_universal(zone, times.wall + step)[0]
        return low, high, high > low
    if low[-1] - low[0] == step * (len(low) - 1) and (np.diff(times.wall) != step).any():
        low = low[0] + step * np.arange(len(low))  # the file's clocks change on the same days
        return low, low + step, everything
    if is_skipped.any():
        notes.append(f"Readings in the hour that the clocks of {zone} skip are left out.")
    return low, low + step, ~is_skipped


def _averaged(rates: Array, low: Array, high: Array, count: int) -> Array:
    """Over each slot that the spans cover in full."""
    import numpy as np

    first = np.floor(low + 1e-9).astype(np.int64)
    touched = np.ceil(high - 1e-9).astype(np.int64) - first
    span = np.repeat(np.arange(len(rates)), touched)
    slots = first[span] + np.arange(len(span)) - (np.cumsum(touched) - touched)[span]
    shares = np.minimum(high[span], slots + 1) - np.maximum(low[span], slots)
    covered, totals = np.bincount(slots, shares, count), np.bincount(slots, shares * rates[span], count)
    return np.divide(totals, covered, out=np.full(count, np.nan), where=covered > 1 - 1e-6)


def _bridge(values: Array, slot_hours: float) -> int:
    import numpy as np

    known, gaps = np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    gaps = gaps[(gaps > known[0]) & (gaps < known[-1])]
    after = np.searchsorted(known, gaps)
    short = gaps[(known[after] - known[after - 1] - 1) * slot_hours <= LONGEST_FILLED_GAP_HOURS]
    values[short] = np.interp(short, known, values[known])
    return len(short)


def _to_ten_digits(values: Array) -> Array:
    """So that a saved file holds 0.3, and not 0.30000000000000004."""
    import numpy as np

    size = np.maximum(np.nan_to_num(np.abs(values)), 1e-12)
    scale = 10.0 ** (9 - np.floor(np.log10(size)))
    return np.rint(values * scale) / scale
