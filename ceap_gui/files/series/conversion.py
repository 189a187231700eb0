"""From a file's series to a scenario's slots and units."""

import math
import re
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple

from ceap_gui.files.series.reader import Series, SeriesFile
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Units
from ceap_gui.model.valuation import tidy

METER_UNITS = ("kWh", "kW", "Wh", "W", "MWh", "MW")
PRICE_UNITS = {"/MWh": "€, $, … per MWh", "/kWh": "€, $, … per kWh", "c/kWh": "cents per kWh"}
LONGEST_FILLED_GAP_HOURS = 2

_KILO = {"w": 1e-3, "k": 1.0, "m": 1e3}
_CENTS = re.compile(r"c|ct|cents?|¢|p|pence|øre|öre|rp\.?|c[€$£]|[€$]c(t|ent)?", re.IGNORECASE)


class Pick(NamedTuple):
    """A column, less `minus_factor` times another. `unit` is needed where the file states none."""

    column: str | None = None
    minus: str | None = None
    unit: str | None = None
    minus_factor: float = 1.0


def named(file: SeriesFile, name: str | None, flag: str = "--column") -> Series:
    names = [series.name for series in file.series]
    if name is None and len(names) == 1:
        return file.series[0]
    wanted = (name or "").strip().casefold()
    matches = [s for s in file.series if s.name.casefold() == wanted] or [
        s for s in file.series if wanted and wanted in s.name.casefold()
    ]
    if len(matches) != 1:
        raise ScenarioError(f"Say which column to use ({flag}). The file has {listed(names, 10)}.")
    return matches[0]


def _kwh_in(label: str) -> float:
    if not re.fullmatch(r"[km]?wh?", label.strip(), re.IGNORECASE):
        raise ScenarioError(
            f"“{label}” is none of the units that can be converted: {', '.join(METER_UNITS)}."
        )
    return _KILO[label.strip()[0].lower()]


def _factor(unit: str, is_price: bool, file_hours: float, units: Units) -> float:
    money, slash, energy = unit.rpartition("/")
    if bool(slash) != is_price:
        raise ScenarioError(
            f"“{unit}” is not a unit of {'price, such as EUR/MWh' if is_price else 'energy or power'}."
        )
    ratio = _kwh_in(energy) / _kwh_in(units.energy)
    if not is_price:
        return ratio * (1 if energy.strip().lower().endswith("h") else file_hours)
    cents = [100 if _CENTS.fullmatch(label.strip()) else 1 for label in (units.money, money)]
    return cents[0] / cents[1] / ratio


def picked(file: SeriesFile, pick: Pick, units: Units, is_price: bool, unit_flag: str = "--unit") -> Series:
    """In the scenario's units, still in the file's slots. Currencies are not converted."""

    def converted(series: Series) -> list[float | None]:
        unit = pick.unit or series.unit
        if not unit:
            known = "EUR/MWh or c/kWh" if is_price else ", ".join(METER_UNITS)
            raise ScenarioError(
                f"The file does not say what unit {series.name} is in. Say which ({unit_flag} {known})."
            )
        factor = _factor(unit, is_price, file.slot_hours, units)
        return [None if value is None else value * factor for value in series.values]

    first = named(file, pick.column, unit_flag.replace("unit", "column"))
    values = converted(first)
    if pick.minus:
        second = named(file, pick.minus, "--minus")
        if second.times != first.times:
            raise ScenarioError(f"{first.name} and {second.name} do not cover the same times.")
        values = [
            None if a is None or b is None else a - pick.minus_factor * b
            for a, b in zip(values, converted(second), strict=True)
        ]
    return first._replace(values=values, unit=units.price if is_price else units.energy)


def days(series: Series) -> list[date]:
    return sorted({moment.date() for moment in series.times})


def window(
    series: Series, file_hours: float, start: datetime, slots: int, slot_hours: float, is_price: bool
) -> list[float]:
    """Resampled from a time on the wall onwards: energy is conserved, and prices are averaged."""
    step = timedelta(hours=file_hours)
    first = next(
        (index for index, moment in enumerate(series.times) if moment <= start < moment + step), None
    )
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
    known = days(series)
    if day is None and len(known) > 1:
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
