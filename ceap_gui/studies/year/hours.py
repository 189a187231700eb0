"""Turns energy by slot into energy by hour on the wall."""

import math
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices
from ceap_gui.model.clock import Clock


class Hours(NamedTuple):
    """Each slot has a row: the hours that it may touch, counted from the first midnight, and their shares."""

    touched: Indices
    shares: Floats
    days: int

    @staticmethod
    def of(clock: Clock, days: list[range]) -> "Hours":
        length = clock.slot_hours
        starts = np.concatenate([_on_the_wall(clock, day) for day in days])[:, None]
        hours = np.floor(starts + 1e-6) + np.arange(math.ceil(length) + 1)
        overlaps = np.minimum(starts + length, hours + 1) - np.maximum(starts, hours)
        overlaps[overlaps < 1e-6] = 0
        midnights = 24 * np.repeat(np.arange(len(days)), [len(day) for day in days])[:, None]
        touched = midnights + hours.astype(np.int64) % 24
        return Hours(touched, overlaps / overlaps.sum(axis=1, keepdims=True), len(days))

    def summed(self, amounts: Floats) -> Floats:
        """By day and hour."""
        spread = self.shares * amounts[:, None]
        return np.bincount(self.touched.ravel(), spread.ravel(), 24 * self.days).reshape(-1, 24).astype(float)


def _on_the_wall(clock: Clock, day: range) -> Floats:
    if len(day) == clock.per_day:
        return clock.hour_of(day.start) % 24 + np.arange(len(day), dtype=float) * clock.slot_hours
    return np.array([clock.hour_of(slot) % 24 for slot in day])
