"""Clock changes from the time zone database, applied to whole arrays of minutes since 1970."""

from datetime import UTC, datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from ceap_gui.files.series.series_file import DAY, Array, minutes_at, moment_at

USUAL_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Santiago",
    "Atlantic/Azores",
)
"""Each stands for all zones whose clocks change at the same time on the wall."""


def _offset(zone: str, minute: int) -> int:
    offset = moment_at(minute).replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).utcoffset()
    return round(offset.total_seconds() / 60) if offset else 0


@lru_cache(maxsize=4096)
def _changes_in(zone: str, year: int) -> list[tuple[int, int, int]]:
    first, last = (int(minutes_at(datetime(each, 1, 1))) for each in (year, year + 1))
    changes = []
    for low in range(first, last, 7 * DAY):
        high = min(low + 7 * DAY, last)
        before, after = _offset(zone, low), _offset(zone, high)
        if before != after:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if _offset(zone, middle) == before else (low, middle)
            changes.append((high, before, after))
    return changes


def changes(zone: str, minutes: Array) -> list[tuple[int, int, int]]:
    """In the years of these times: when in UTC, and the offsets before and after."""
    years = range(moment_at(minutes.min() - DAY).year, moment_at(minutes.max() + DAY).year + 1)
    return [change for year in years for change in _changes_in(zone, year)]


def _offsets(zone: str, minutes: Array) -> tuple[Array, Array]:
    found = changes(zone, minutes)
    first = found[0][1] if found else _offset(zone, int(minutes[0]))
    return np.array([at for at, _, _ in found], np.int64), np.array([first, *(each[2] for each in found)])


def to_wall(zone: str, universal: Array) -> Array:
    moments, offsets = _offsets(zone, universal)
    return universal + offsets[np.searchsorted(moments, universal, "right")]


def to_universal(zone: str, wall: Array) -> tuple[Array, Array]:
    """With whether the clocks skip each time. Of two equal times, the first is before the change."""
    moments, offsets = _offsets(zone, wall)
    early: Array = np.searchsorted(moments + np.maximum(offsets[:-1], offsets[1:]), wall, "right")
    late: Array = np.searchsorted(moments + np.minimum(offsets[:-1], offsets[1:]), wall, "right")
    universal = wall - offsets[early]
    twice = np.flatnonzero(offsets[late] < offsets[early])
    twice = twice[np.argsort(wall[twice], kind="stable")]
    turn = np.arange(len(twice)) - np.searchsorted(wall[twice], wall[twice])
    second = twice[turn % 2 == 1]
    universal[second] = wall[second] - offsets[late[second]]
    return universal, offsets[late] > offsets[early]


def signs_of(zone: str, ordered: Array, step: int) -> int:
    """How many of a zone's changes show in the sorted times of readings; -1 if one is in a skipped hour."""

    def within(low: int, high: int) -> int:
        return int(np.searchsorted(ordered, high) - np.searchsorted(ordered, low))

    signs = 0
    for at, before, after in changes(zone, ordered):
        low, high = at + min(before, after), at + max(before, after)
        inside, ahead, behind = within(low, high), within(low - step, low), within(high, high + step)
        if after > before and inside:
            return -1
        if after > before:
            signs += bool(ahead and behind)
        else:
            signs += inside > (high - low) // step * max(min(ahead, behind), 1)
    return signs
