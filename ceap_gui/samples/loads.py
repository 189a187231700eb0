"""The shapes of a year's demand: BDEW's standard profiles, varied, and a made-up heat pump and car."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from ceap_gui.samples import sunshine
from ceap_gui.samples.almanac import Almanac, Floats

# Hours by which each variation of a profile is early or late.
SHIFTS = (0.0, -0.75, 0.75, 0.25)
# BDEW's factor on its household profile, as a polynomial in the day of the year.
_SEASONS = (-3.92e-10, 3.2e-7, -7.02e-5, 2.1e-3, 1.24)
_SUMMER_HOLIDAYS = range(195, 237)
_CHARGING_HOURS = 2.5


@cache
def _table(type: str) -> Floats:
    """By month, by workday, Saturday or Sunday, and by quarter of an hour."""
    with Path(__file__).with_name("bdew.csv").open(encoding="utf-8") as file:
        return np.array([row[3:] for row in csv.reader(file) if row[0] == type], float).reshape(12, 3, 96)


def shape(almanac: Almanac, part: str, variation: int, latitude: float) -> Floats:
    """For a type of member, a "heat pump" or a "car", at any scale."""
    chance = np.random.RandomState([variation, *part.encode()])
    if part == "car":
        samples = _car(almanac, chance)
    elif part == "heat pump":
        samples = _heat_pump(almanac, latitude, SHIFTS[variation])
    else:
        spread = 0.45 if part == "family" else 0.12
        habits = chance.lognormal(0, spread, (366, 24)) * chance.lognormal(0, spread / 3, (366, 1))
        standard = _standard(almanac, part, latitude, SHIFTS[variation])
        samples = standard * habits[almanac.day, almanac.hour.astype(int) % 24]
    return almanac.in_slots(samples)


def _standard(almanac: Almanac, type: str, latitude: float, shift: float) -> Floats:
    day, month = almanac.day, almanac.month
    if latitude < 0:
        day, month = (day + 183) % 366, (month + 6) % 12
    kind_of_day = np.maximum(almanac.weekday - 4, 0)
    if type == "school":
        kind_of_day = np.where((kind_of_day > 0) | np.isin(day, _SUMMER_HOLIDAYS), 2, 0)
    quarter = np.floor((almanac.hour - shift) * 4).astype(int) % 96
    values: Floats = _table(type)[month, kind_of_day, quarter]
    return values * np.polyval(_SEASONS, day + 1) if type == "family" else values


def _heat_pump(almanac: Almanac, latitude: float, shift: float) -> Floats:
    """Hot water, and heating below 15 °C that takes more electricity the colder it is."""
    mean = np.interp(abs(latitude), (15, 40, 52, 70), (26, 15, 9.5, 0))
    swing = np.interp(abs(latitude), (0, 40, 70), (1, 8.5, 11))
    season = swing * sunshine.summer(almanac, latitude, lag_days=28)
    night = 3 * np.cos(2 * np.pi * (almanac.hour - shift - 5) / 24)
    degrees = mean + season + 3 * sunshine.spells(3, 0.8)[almanac.day] - night
    return np.asarray((2 + np.maximum(15 - degrees, 0)) / np.clip(3 + 0.08 * degrees, 1.5, 4.5))


def _car(almanac: Almanac, chance: np.random.RandomState) -> Floats:
    """It charges on two evenings in three, from when it comes home."""
    arrives = chance.normal(18.5, 1.5, 366).clip(14, 24 - _CHARGING_HOURS)[almanac.day]
    charges = (chance.uniform(size=366) < 2 / 3)[almanac.day]
    return np.where(
        charges & (almanac.hour >= arrives) & (almanac.hour < arrives + _CHARGING_HOURS), 1.0, 0.0
    )
