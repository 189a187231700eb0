"""Gives roofs the yield in a PVGIS file, by the day of the year and the hour."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from ceap_gui.files.series.reader import read_series
from ceap_gui.files.series.series_file import Times
from ceap_gui.model import household_edits, series, timeline, variants
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.profiles import Profile
from ceap_gui.model.scenario import Scenario
from ceap_gui.samples import described
from ceap_gui.samples.almanac import almanac_of
from ceap_gui.samples.sources import with_source
from ceap_gui.samples.whole_year import WEATHER_NOTE, Filled

_HOURS = 366 * 24


def with_pvgis(file: Scenario, variant: int, ids: Sequence[str], path: Path) -> Scenario:
    """Each keeps its kWp. Of several years the last is used, since their mean would have no dull days."""
    table = read_series(path)
    with path.open(encoding="utf-8-sig", errors="replace") as text:
        head = text.read(3000)
    power = next((each for each in table.series if each.name == "P"), None)
    kwp, longitude = _stated(head, r"Nominal power.*\(kWp\)"), _stated(head, r"Longitude[^:\n]*")
    if power is None or not kwp or longitude is None or table.slot_hours != 1:
        raise ScenarioError(
            f"{path.name} is not PVGIS's hourly data as CSV with “PV power” ticked: "
            "it needs the column P, and the longitude and the nominal power above it."
        )
    times, watts = Times.of(power.times), np.array(power.values, float) / kwp
    hours = (times.wall if times.universal is None else times.universal) / 60
    year = np.full(_HOURS, np.nan)
    known = ~np.isnan(watts)
    year[_hour_of_year(hours[known])] = watts[known]
    days = year.reshape(366, 24)
    days[59] = np.where(np.isnan(days[59]), days[58], days[59])  # 29 February
    if missing := int(np.isnan(year).sum()):
        raise ScenarioError(f"{path.name} must cover a whole year, but lacks {missing:,} hours.")

    file = described.with_start(file)
    shown, households = variants.resolve(file, variant), {}
    almanac = almanac_of(described.year_clock(shown))
    universal = almanac.universal if file.time_zone else almanac.universal - round(longitude / 15)
    profile = Profile.of(np.round(almanac.in_slots(year[_hour_of_year(universal)]), 1))
    for id in ids:
        household = shown.prosumer(id).household
        if not household or not household.roof:
            raise ScenarioError(f"{shown.prosumer(id).label} has no roof yet. Give it a size in kWp first.")
        roof = replace(household.roof, weather=path.name[:MAX_NAME])
        file, generation = described.with_yield(file, path.name, profile, roof)
        households[id] = with_source(
            replace(series.with_field(household, "generation", generation), roof=roof)
        )
    return household_edits.with_households(file, variant, households)


def _stated(head: str, title: str) -> float | None:
    found = re.search(rf"{title}:\s*(-?\d+(\.\d+)?)", head)
    return float(found[1]) if found else None


def _hour_of_year(hours_since_1970: np.ndarray) -> np.ndarray:
    """Counted as in a leap year, so that a date has one place."""
    moments = np.floor(hours_since_1970).astype(np.int64).astype("datetime64[h]")
    months = moments.astype("datetime64[M]")
    firsts = 24 * np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    return np.asarray(firsts[months.astype(np.int64) % 12] + (moments - months).astype(np.int64))


def on_every_roof(filled: Filled, path: Path) -> Filled:
    file = filled.scenario
    for number in range(len(file.variants) + 1):
        prosumers = variants.resolve(file, number).prosumers
        file = with_pvgis(file, number, [p.id for p in prosumers if p.household and p.household.roof], path)
    if not any(owner.household and owner.household.roof for owner in timeline.owners(file)):
        raise ScenarioError(f"No household has a roof for {path.name} to shine on.")
    notes = [note for note in filled.notes if not note.startswith(WEATHER_NOTE)]
    notes.append(f"Every roof has the yield per kWp of {path.name}, whichever way it faces.")
    return Filled(timeline.without_abandoned(filled.scenario, file), notes)
