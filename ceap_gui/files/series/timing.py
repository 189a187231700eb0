"""The third stage: puts each label's readings in order on a clock that never jumps."""

from typing import NamedTuple

import numpy as np

from ceap_gui.files.series import zones
from ceap_gui.files.series.calendar_days import day_month_order, refusal, through_clock_changes, wall_minutes
from ceap_gui.files.series.layouts import Readings
from ceap_gui.files.series.series_file import DAY, Array, ReadingOptions, Times, moment_at
from ceap_gui.files.series.stamp_columns import NONE
from ceap_gui.model.base import ScenarioError


class Track(NamedTuple):
    """The readings of one label, oldest first, at the times that they are stamped with."""

    found: Readings
    label: str
    rows: Array
    at: Array
    wall: Array
    mark_ends: bool
    zone: str | None
    """Stated or guessed. `at` is then in UTC, as it is for times with an offset."""
    is_certain: bool
    """Whether `at` is known to be UTC."""

    def times(self, at: Array) -> Times:
        if self.zone:
            wall = zones.to_wall(self.zone, at)
        else:
            wall = at + (self.wall - self.at)[np.maximum(np.searchsorted(self.at, at, "right") - 1, 0)]
        return Times(wall, at if self.is_certain else None)

    def start_text(self, times: Times) -> str:
        if times.universal is None or self.found.zone:
            return times[0].isoformat()
        return moment_at(times.universal[0]).isoformat() + "+00:00"


def commonest_step(runs: list[Array]) -> int:
    steps = np.abs(np.concatenate([np.diff(run) for run in runs]))
    steps, counts = np.unique(steps[steps != 0], return_counts=True)
    if not len(steps):
        raise ScenarioError("At least two different times are needed to tell the length of a slot.")
    return int(steps[counts.argmax()])


def tracks(found: Readings, options: ReadingOptions, notes: list[str]) -> list[Track]:
    order = day_month_order(found, options.date_order, notes)
    stamped = wall_minutes(found, found.stamps, order)
    groups = found.groups
    if found.is_counted:
        stamped, exists = through_clock_changes(found, stamped, options.time_zone)
        groups = {label: rows[exists[rows]] for label, rows in groups.items() if exists[rows].any()}
    groups = {label: _oldest_first(rows, stamped) for label, rows in groups.items()}
    step = commonest_step([np.sort(stamped[rows]) for rows in groups.values()] or [stamped[:1]])
    if step <= 60:
        for rows in groups.values():
            _move_closing_midnights(stamped, rows, step)
    ends = _mark_ends(found, stamped, step, options.stamps, notes)
    wall = stamped if found.local is None else wall_minutes(found, found.local, order)
    offsets, zone = _offsets(found, stamped, notes), found.zone or options.time_zone
    is_certain, shift = bool(zone) or offsets is not None, 0
    if step >= DAY:
        offsets, zone, is_certain = None, None, False
    elif offsets is None:
        zone, shift = _zone(found, stamped, groups, step, ends, zone, notes)
    elif not zone and found.local is None and not offsets.any():
        notes.append("The times are in UTC. Days follow UTC too, unless a time zone is given (--time-zone).")
    result = []
    for label, rows in groups.items():
        at = stamped[rows] if offsets is None else stamped[rows] - offsets[rows]
        if offsets is None and zone:
            at, is_skipped = zones.to_universal(zone, at - shift)
            _check_skipped(found, rows[is_skipped], stamped, zone, notes)
            rows, at = rows[~is_skipped], at[~is_skipped] + shift
        if len(rows):
            rows, at = _without_repeats(found, rows, at, wall, notes)
            result.append(Track(found, label, rows, at, wall[rows], ends, zone, is_certain))
    return result


def _oldest_first(rows: Array, stamped: Array) -> Array:
    steps = np.diff(stamped[rows])
    return rows[::-1] if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0) else rows


def _mark_ends(found: Readings, stamped: Array, step: int, told: str | None, notes: list[str]) -> bool:
    if told:
        return told == "end"
    if found.mark_ends is not None:
        return found.mark_ends
    if step >= DAY:
        return False
    if (found.stamps.minutes == DAY).any() and not (found.stamps.minutes == 0).any():
        return True
    first = stamped.min()
    following = stamped[stamped > first].min()
    if first % DAY not in (step, following - first):
        return False
    if stamped.max() % DAY == 0:
        return True
    notes.append(
        "The first time is one step after midnight, but times are taken as starts. "
        "If they are the ends of their slots, say so (--stamps end)."
    )
    return False


def _move_closing_midnights(stamped: Array, rows: Array, step: int) -> None:
    """Some files close a day with 00:00 under that same day's date. Others just give the day again."""
    steps = np.diff(stamped[rows])
    starts_again = np.append(steps[1:] == step, False)
    is_closing = (steps == step - DAY) & (stamped[rows[1:]] % DAY == 0)
    stamped[rows[1:][is_closing & ~starts_again]] += DAY


def _offsets(found: Readings, stamped: Array, notes: list[str]) -> Array | None:
    stamps = found.stamps
    is_bare = stamps.offset == NONE
    if is_bare.mean() > 0.5:  # ENTSO-E names the zone only where the clocks change
        return None
    if is_bare.any():
        raise refusal(found, is_bare.argmax(), "this time names no zone, while others do.")
    if stamps.is_winter_name.all():
        months = stamped.astype("datetime64[m]").astype("datetime64[M]").astype(int) % 12 + 1
        if ((months >= 3) & (months <= 10)).any():  # many write CET all year, and mean the clock on the wall
            notes.append("The zone's name never changes for summer, so times are read as on the wall.")
            return None
    return stamps.offset


def _zone(
    found: Readings,
    stamped: Array,
    groups: dict[str, Array],
    step: int,
    ends: bool,
    told: str | None,
    notes: list[str],
) -> tuple[str | None, int]:
    """With the minutes to go back first, since a slot's end may be written by the clock of its start."""
    has_value = ~np.isnan(found.values).all(axis=0)
    largest = sorted(groups.values(), key=len)[-8:]
    samples = [np.sort(stamped[rows[has_value[rows]]]) for rows in largest if has_value[rows].any()]
    if step > 60 or not samples:
        return told, 0

    def signs(choice: tuple[str, int]) -> int:
        counts = [zones.signs_of(choice[0], sample - choice[1], step) for sample in samples]
        return -1 if min(counts) < 0 else sum(counts)

    names = [told] if told else zones.USUAL_ZONES
    best = max(((name, shift) for name in names for shift in ((0, step) if ends else (0,))), key=signs)
    if signs(best) > 0:
        notes.append(
            f"The clocks change as in {best[0]}: a skipped hour is no gap, "
            "and one that comes twice is kept twice."
        )
        return best
    return told, 0


def _check_skipped(found: Readings, rows: Array, stamped: Array, zone: str, notes: list[str]) -> None:
    filled = rows[(np.nan_to_num(found.values[:, rows]) != 0).any(axis=0)]
    if len(filled):
        raise refusal(
            found,
            filled[0],
            f"the clocks of {zone} skip {moment_at(stamped[filled[0]]):%Y-%m-%d %H:%M}. If the meter keeps "
            "winter time all year, name a fixed zone (--time-zone Etc/GMT-1 is one hour ahead of UTC).",
        )
    if len(rows):
        notes.append("Empty rows for the hour that the clocks skip are left out.")


def _without_repeats(
    found: Readings, rows: Array, at: Array, wall: Array, notes: list[str]
) -> tuple[Array, Array]:
    order = np.argsort(at, kind="stable")
    rows, at = rows[order], at[order]
    repeats = np.flatnonzero(np.diff(at) == 0) + 1
    later, earlier = found.values[:, rows[repeats]], found.values[:, rows[repeats - 1]]
    differs = ((later != earlier) & ~(np.isnan(later) & np.isnan(earlier))).any(axis=0)
    if differs.any():
        index = repeats[differs.argmax()]
        raise refusal(
            found,
            rows[index],
            f"{moment_at(wall[rows[index]]):%Y-%m-%d %H:%M} is also in row {found.lines[rows[index - 1]]}, "
            "with other values. If the clocks went back then, name the zone (--time-zone).",
        )
    if len(repeats):
        notes.append("Rows that repeat an earlier one exactly are left out.")
    return np.delete(rows, repeats), np.delete(at, repeats)
