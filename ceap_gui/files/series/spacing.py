"""The fourth stage: one step for the whole file, also where the meter changed its own."""

import numpy as np

from ceap_gui.files.series.calendar_days import refusal
from ceap_gui.files.series.series_file import MAX_VALUES, Array, Times, moment_at
from ceap_gui.files.series.timing import Track, commonest_step
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted

_SHORTEST_RUN = 4
"""This many equal distances in a row are a step, and fewer are gaps."""


def _in_runs(distances: Array) -> Array:
    edges = np.flatnonzero(np.diff(distances, prepend=-1, append=-1))
    lengths = np.diff(edges)
    is_run = lengths >= _SHORTEST_RUN
    if len(lengths) > 1:  # a file may open with only a few rows of the old step
        is_run[0] |= lengths[0] >= 2 and distances[0] in (15, 30, 60)
    return np.repeat(is_run, lengths)


def file_step(tracks: list[Track], notes: list[str]) -> int:
    """In minutes: the commonest, or a longer one of up to an hour that the meter kept for a while."""
    usual = commonest_step([track.at for track in tracks])
    steps = {usual}
    for track in tracks:
        distances = np.diff(track.at)
        steps.update(np.unique(distances[_in_runs(distances) & (distances <= max(usual, 60))]).tolist())
    if len(steps) > 1:
        notes.append(
            f"The file has steps of {' and '.join(map(str, sorted(steps)))} minutes. The shorter are joined "
            "into the longest: energy is added up, and power and prices are averaged."
        )
    if sum((np.ptp(t.at) // max(steps) + 1) * len(t.found.names) for t in tracks) > MAX_VALUES:
        first, last = (moment_at(pick(pick(t.wall[[0, -1]]) for t in tracks)) for pick in (min, max))
        raise ScenarioError(
            f"The times run from {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
            f"which is past the limit of {MAX_VALUES:,} values."
        )
    return max(steps)


def _lengths(distances: Array, step: int) -> Array:
    """Of each reading, from the distances to the next. One before a gap is as long as those before it."""
    is_step = np.append(_in_runs(distances), False)
    if not is_step.any():
        return np.full(len(is_step), step)
    latest = np.maximum.accumulate(np.where(is_step, np.arange(len(is_step)), is_step.argmax()))
    lengths = distances[latest]
    lengths = np.where(is_step, lengths, np.minimum(lengths, step))
    shorter = np.flatnonzero(distances < lengths[:-1])
    shorter = shorter[np.isin(distances[shorter], distances[is_step[:-1]])]
    lengths[shorter] = distances[shorter]
    return lengths


class Slots:
    """Where a track's readings fall among slots of one length."""

    def __init__(self, track: Track, step: int, notes: list[str]) -> None:
        self._track, self._step = track, step
        distances = np.diff(track.at)
        if track.mark_ends:
            self._lengths = _lengths(distances[::-1], step)[::-1]
            starts = track.at - self._lengths
        else:
            self._lengths, starts = _lengths(distances, step), track.at
        self._is_long = self._lengths > step
        self.is_joined = bool((self._lengths < step).any())
        whole = np.flatnonzero(self._lengths >= step)
        anchor = starts[whole[0]] if len(whole) else track.at[0] - track.wall[0] % step
        self._first = int(starts[0] - (starts[0] - anchor) % step)
        self._slot, into = np.divmod(starts - self._first, step)
        if (is_off := (into % self._lengths != 0) | (into + np.minimum(self._lengths, step) > step)).any():
            index = is_off.argmax()
            raise refusal(
                track.found,
                track.rows[index],
                f"{moment_at(track.wall[index]):%Y-%m-%d %H:%M} is off "
                f"the file's step of {counted(step, 'minute')}.",
            )
        self._count = int(self._slot[-1]) + 1
        self.at = self._first + step * np.arange(self._count)
        self.times = track.times(self.at)
        self._notes = notes

    def of_amounts(self, values: Array, is_summed: bool) -> Array:
        if self._is_long.any():
            values = np.where(self._is_long, np.nan, values)
            self._notes.append(
                f"{counted(int(self._is_long.sum()), 'row')} much further apart than the rest may stand "
                "for longer times, and are taken as gaps."
            )
        result = np.full(self._count, np.nan)
        if not self.is_joined:
            result[self._slot] = values
            return result
        shares = self._lengths / self._step
        is_full = np.abs(np.bincount(self._slot, shares) - 1) < 1e-9
        result[is_full] = np.bincount(self._slot, values if is_summed else values * shares)[is_full]
        return np.round(result, 10)

    def of_whole_rows(self, values: Array) -> Array:
        """For values that can be neither added up nor averaged."""
        return self.of_amounts(np.where(self._lengths < self._step, np.nan, values), False)

    def of_totals(self, values: Array, delay: int) -> tuple[Array, Array, Times]:
        """A register is read at an instant, `delay` after its stamp. Gives the readings and their times."""
        slot, into = np.divmod(self._track.at + delay - self._first, self._step)
        slot, values = slot[into == 0], values[into == 0]
        if not len(slot):
            return np.full(self._count, np.nan), self.at, self.times
        result = np.full(slot[-1] - slot[0] + 1, np.nan)
        result[slot - slot[0]] = values
        if slot[0] == 0 and len(result) == self._count:
            return result, self.at, self.times
        at = self._first + self._step * np.arange(slot[0], slot[-1] + 1)
        return result, at, self._track.times(at)
