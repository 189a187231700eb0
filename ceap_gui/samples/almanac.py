"""The dates and hours of a run of slots, as arrays."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ceap_gui.model.clock import Clock

Floats = NDArray[np.float64]
Whole = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Almanac:
    """Samples at most a quarter of an hour apart, `per_slot` of them in each slot."""

    per_slot: int
    universal: Floats
    """Hours since 1970 in UTC; on the wall if there is no time zone."""
    hour: Floats
    """On the wall."""
    sun_hour: Floats
    """Without summer time."""
    day: Whole
    """Of the year, from 0."""
    month: Whole
    """From 0."""
    weekday: Whole
    """Monday is 0."""

    def in_slots(self, samples: Floats) -> Floats:
        means: Floats = samples.reshape(-1, self.per_slot).mean(axis=1)
        return means


@lru_cache(maxsize=2)
def almanac_of(clock: Clock) -> Almanac:
    assert clock.start
    per_slot = int(np.ceil(clock.slot_hours * 4 - 1e-6))
    first = clock.start.replace(tzinfo=clock.zone or UTC).timestamp() / 3600
    step = round(clock.slot_hours * 3600) / 3600 / per_slot
    universal = first + (np.arange(clock.slots * per_slot) + 0.5) * step
    hours = np.floor(universal).astype(np.int64)
    moments = [datetime.fromtimestamp(0, UTC) + timedelta(hours=h) for h in range(hours[0], hours[-1] + 1)]
    offsets = np.array([each.astimezone(clock.zone or UTC).utcoffset() for each in moments])
    offset = (offsets / timedelta(hours=1)).astype(float)[hours - hours[0]]
    wall = universal + offset
    days = np.floor(wall / 24).astype(np.int64)
    dates = days.astype("datetime64[D]")
    return Almanac(
        per_slot,
        universal,
        wall % 24,
        (universal + offset.min()) % 24,
        (dates - dates.astype("datetime64[Y]")).astype(np.int64),
        dates.astype("datetime64[M]").astype(np.int64) % 12,
        (days + 3) % 7,
    )
