"""From a file's series to a scenario's slots and units."""

import math
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple

from ceap_gui.files.series.series_file import (
    LONGEST_FILLED_GAP_HOURS,
    Array,
    Series,
    SeriesFile,
    Times,
    listed_values,
    minutes_at,
)
from ceap_gui.files.series.units import METER_UNITS, factor, is_energy
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Units
from ceap_gui.model.valuation import tidy


class Pick(NamedTuple):
    """A column, less `minus_factor` times another. `unit` is needed where the file states none."""

    column: str | None = None
    minus: str | None = None
    unit: str | None = None
    minus_factor: float = 1.0


def named(file: SeriesFile, name: str | None, flag: str = "--column") -> Series:
    names = [series.name for series in file.series]
    parts = {part for series in file.series for part in series.parts}
    if name is None and len(wholes := [series for series in file.series if series.name not in parts]) == 1:
        return wholes[0]
    wanted = (name or "").strip().casefold()
    matches = [s for s in file.series if s.name.casefold() == wanted] or [
        s for s in file.series if wanted and wanted in s.name.casefold()
    ]
    for whole in matches:
        if whole.parts and all(other is whole or other.name in whole.parts for other in matches):
            return whole
    if len(matches) != 1:
        raise ScenarioError(f"Say which column to use ({flag}). The file has {listed(names, 10)}.")
    return matches[0]


def amounts(series: Series, file_hours: float) -> tuple[Array, Times]:
    """The value of each slot, with NaN for gaps. Of a running total, these are its differences."""
    import numpy as np

    from ceap_gui.files.series.running_totals import differences

    values, times = np.array(series.values, float), Times.of(series.times)
    if not series.running_total:
        return values, times
    if len(values) < 2:
        raise ScenarioError(f"{series.name} is a running total, so it needs at least two readings.")
    return differences(values, file_hours), times.part(slice(-1))


def in_zone(times: Times, zone: str) -> Times:
    """On that zone's wall, if the file tells its times in UTC."""
    from ceap_gui.files.series.zones import to_wall

    if not zone or times.universal is None:
        return times
    return Times(to_wall(zone, times.universal), times.universal)


def picked_values(
    file: SeriesFile, pick: Pick, units: Units, is_price: bool, unit_flag: str = "--unit"
) -> tuple[Array, Times]:
    """In the scenario's units, still in the file's slots. Currencies are not converted."""

    def converted(series: Series) -> tuple[Array, Times]:
        unit = pick.unit or series.unit
        if not unit:
            known = "EUR/MWh or c/kWh" if is_price else ", ".join(METER_UNITS)
            raise ScenarioError(
                f"The file does not say what unit {series.name} is in. Say which ({unit_flag} {known})."
            )
        scale = factor(unit, is_price, file.slot_hours, units.energy, units.money)
        if series.running_total and not is_energy(unit):
            raise ScenarioError(
                f"{series.name} is read as a running total, which cannot be in {unit}. "
                "If it is none, say so (--running-total no)."
            )
        values, times = amounts(series, file.slot_hours)
        return values * scale, times

    first = named(file, pick.column, unit_flag.replace("unit", "column"))
    values, times = converted(first)
    if pick.minus:
        second = named(file, pick.minus, "--minus")
        less, other_times = converted(second)
        if other_times != times:
            raise ScenarioError(f"{first.name} and {second.name} do not cover the same times.")
        values = values - pick.minus_factor * less
    return values, times


def picked(
    file: SeriesFile, pick: Pick, units: Units, is_price: bool, unit_flag: str = "--unit", zone: str = ""
) -> Series:
    """As `picked_values`, as a series. `zone` is the scenario's."""
    values, times = picked_values(file, pick, units, is_price, unit_flag)
    return named(file, pick.column)._replace(
        values=listed_values(values),
        times=in_zone(times, zone),
        unit=units.price if is_price else units.energy,
        running_total=False,
    )


def window(
    series: Series, file_hours: float, start: datetime, slots: int, slot_hours: float, is_price: bool
) -> list[float]:
    """Resampled from a time on the wall onwards: energy is conserved, and prices are averaged."""
    step = timedelta(hours=file_hours)
    since = minutes_at(start) - Times.of(series.times).wall
    holding = ((since >= 0) & (since < round(file_hours * 60))).nonzero()[0]
    first = int(holding[0]) if len(holding) else None
    offset = 0.0 if first is None else (start - series.times[first]) / step
    ratio = slot_hours / file_hours
    needed = math.ceil(offset + slots * ratio - 1e-9)
    if first is None or first + needed > len(series.values):
        covered = f"{series.times[0]:%Y-%m-%d %H:%M} to {series.times[-1] + step:%Y-%m-%d %H:%M}"
        raise ScenarioError(
            f"{slots * slot_hours:g} hours from {start:%Y-%m-%d %H:%M} are needed, "
            f"but the file covers {covered}."
        )
    values = _filled(series, first, first + needed, file_hours)
    totals = []
    for slot in range(slots):
        low, high = offset + slot * ratio, min(offset + (slot + 1) * ratio, needed)
        total = sum(
            values[i] * (min(high, i + 1) - max(low, i)) for i in range(math.floor(low), math.ceil(high))
        )
        totals.append(
            tidy(
                total / ratio if is_price else total,
                100 * max(map(abs, values[math.floor(low) : math.ceil(high)])),
            )
        )
    return totals


def one_day(
    series: Series, file_hours: float, day: date | None, slots: int, slot_hours: float, is_price: bool
) -> list[float]:
    known = series.times[0].date(), series.times[-1].date()
    if day is None and known[0] != known[-1]:
        raise ScenarioError(f"Say which day to use (--day). The file runs from {known[0]} to {known[-1]}.")
    return window(series, file_hours, datetime.combine(day or known[0], time()), slots, slot_hours, is_price)


def _filled(series: Series, first: int, stop: int, file_hours: float) -> list[float]:
    """Short gaps are bridged by a straight line."""
    values: list[float] = []
    part = series.values[first:stop]
    for is_gap, run in groupby(part, key=lambda value: value is None):
        cells = list(run)
        if not is_gap:
            values += [value for value in cells if value is not None]
            continue
        sides = [
            value for value in (*values[-1:], *part[len(values) + len(cells) :][:1]) if value is not None
        ]
        if not sides or len(cells) * file_hours > LONGEST_FILLED_GAP_HOURS:
            when = series.times[first + len(values)]
            raise ScenarioError(
                f"{series.name} has a gap of {len(cells) * file_hours:g} hours from "
                f"{when:%Y-%m-%d %H:%M}. Choose another day."
            )
        values += [sides[0] + (sides[-1] - sides[0]) * (n + 1) / (len(cells) + 1) for n in range(len(cells))]
    return values
