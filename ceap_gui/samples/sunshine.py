"""Made-up weather, the same for every roof at a latitude, and what solar panels yield in it."""

from functools import cache

import numpy as np

from ceap_gui.samples.almanac import Almanac, Floats

_SOLAR_CONSTANT = 1361.0
_AFTER_LOSSES = 0.84
_ALBEDO = 0.2
# By distance from the equator: the share of sunlight that reaches the ground, and its gain in summer.
_LATITUDES = (0, 12, 25, 35, 45, 52, 60, 90)
_CLEARNESS = (0.53, 0.56, 0.61, 0.58, 0.49, 0.41, 0.41, 0.38)
_SUMMER_GAIN = (0, 0, 0, 0.05, 0.07, 0.07, 0.08, 0.05)


@cache
def spells(seed: int, persistence: float) -> Floats:
    """For each day of the year, a number with mean 0 and deviation 1 that resembles the day before."""
    days = np.random.RandomState(seed).normal(size=366)
    for day in range(1, 366):
        days[day] += persistence * days[day - 1]
    seasons = np.convolve(np.tile(days, 3), np.ones(31) / 31, "same")[366:732]
    days -= seasons  # or chance would make a month unlike its season
    return np.asarray(days / days.std())


def summer(almanac: Almanac, latitude: float, lag_days: float = 0.0) -> Floats:
    """1 at midsummer and -1 at midwinter."""
    northern = np.cos(2 * np.pi * (almanac.day - 171 - lag_days) / 365.25)
    return northern if latitude >= 0 else -northern


def watts_per_kwp(almanac: Almanac, latitude: float, direction: float | None, tilt: float) -> Floats:
    """Cooper's declination, Erbs's diffuse share, and Hay and Davies's sky. Noon is at 12:00 in winter."""
    if direction is None:
        direction = 180.0 if latitude >= 0 else 0.0
    place, facing, slope = np.radians([latitude, direction, tilt])
    declination = np.radians(23.45) * np.sin(2 * np.pi * (285 + almanac.day) / 365)
    angle = np.radians(15 * (almanac.sun_hour - 12))
    up = np.sin(place) * np.sin(declination) + np.cos(place) * np.cos(declination) * np.cos(angle)
    north = np.cos(place) * np.sin(declination) - np.sin(place) * np.cos(declination) * np.cos(angle)
    east = -np.cos(declination) * np.sin(angle)
    incidence = up * np.cos(slope) + np.sin(slope) * (north * np.cos(facing) + east * np.sin(facing))

    clearness = _clearness(almanac, latitude) * np.interp(up, (0, 0.4, 1), (0.7, 1.0, 1.08))
    distance = 1 + 0.033 * np.cos(2 * np.pi * almanac.day / 365)
    level = _SOLAR_CONSTANT * distance * np.maximum(up, 0) * clearness
    erbs = np.polyval((12.336, -16.638, 4.388, -0.1604, 0.9511), np.clip(clearness, 0.22, 0.8))
    even = erbs * (1 - clearness * (1 - erbs))  # the rest comes from around the sun
    direct = level * (1 - even) * np.maximum(incidence, 0) / np.maximum(up, 0.08)
    scattered = level * (even * (1 + np.cos(slope)) + _ALBEDO * (1 - np.cos(slope))) / 2
    return almanac.in_slots(np.minimum((direct + scattered) * _AFTER_LOSSES, 1000.0))


def _clearness(almanac: Almanac, latitude: float) -> Floats:
    mean, gain = (np.interp(abs(latitude), _LATITUDES, each) for each in (_CLEARNESS, _SUMMER_GAIN))
    clouds = np.random.RandomState(2).normal(size=(366, 24))[almanac.day, almanac.sun_hour.astype(int) % 24]
    chance = 0.17 * spells(1, 0.45)[almanac.day] + 0.06 * clouds
    return np.asarray(np.clip(mean + gain * summer(almanac, latitude) + chance, 0.08, 0.76))
