"""From stamps to minutes on the wall: settles the order of day and month, and numbered slots."""

import numpy as np

from ceap_gui.files.series import zones
from ceap_gui.files.series.layouts import Readings
from ceap_gui.files.series.series_file import DAY, Array
from ceap_gui.files.series.stamp_columns import DAY_FIRST, EITHER, MONTH_FIRST, Stamps
from ceap_gui.model.base import ScenarioError


def refusal(found: Readings, reading: int, cause: str) -> ScenarioError:
    return ScenarioError(f"{found.sheet}, row {found.lines[reading]}: {cause}")


def _days(stamps: Stamps, order: int) -> tuple[Array, Array]:
    """Since 1970, with whether each exists."""
    day_first = np.where(stamps.order == EITHER, order, stamps.order) == DAY_FIRST
    day: Array = np.where(day_first, stamps.first, stamps.second)
    month: Array = np.where(day_first, stamps.second, stamps.first)
    months = ((stamps.year.astype(np.int64) - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int64) + day - 1
    following = (months + 1).astype("datetime64[D]").astype(np.int64)
    return days, (month >= 1) & (month <= 12) & (day >= 1) & (days < following)


def day_month_order(found: Readings, told: str | None, notes: list[str]) -> int:
    """An order counts only if it alone is possible, or it alone makes the days follow each other."""
    if told:
        return DAY_FIRST if told == "dmy" else MONTH_FIRST
    stamps = found.stamps
    open_rows = np.flatnonzero(stamps.order == EITHER)
    doubtful = open_rows[stamps.first[open_rows] != stamps.second[open_rows]]
    if not len(doubtful) or stamps.first[doubtful].max() > 12:
        return DAY_FIRST
    if stamps.second[doubtful].max() > 12:
        return MONTH_FIRST
    following = []
    for order in (DAY_FIRST, MONTH_FIRST):
        steps = np.diff(np.unique(_days(stamps.at(open_rows), order)[0]))
        if 2 * np.count_nonzero(steps == 1) > len(steps):
            following.append(order)
    if len(following) == 1:
        first = "day" if following[0] == DAY_FIRST else "month"
        notes.append(f"Dates are read {first} first, since only then do the days follow each other.")
        return following[0]
    row = doubtful[0]
    raise refusal(
        found,
        row,
        f"{stamps.first[row]}/{stamps.second[row]}/{stamps.year[row]} could have the day or the month first. "
        "Say which (--date-order dmy or mdy).",
    )


def wall_minutes(found: Readings, stamps: Stamps, order: int) -> Array:
    days, exists = _days(stamps, order)
    if not exists.all():
        raise refusal(found, exists.argmin(), "there is no such day.")
    if (is_far := (stamps.year < 1900) | (stamps.year > 2200)).any():
        raise refusal(found, is_far.argmax(), "the date is out of range, which is 1900 to 2200.")
    return days * DAY + np.maximum(stamps.minutes, 0)


def through_clock_changes(found: Readings, wall: Array, zone: str | None) -> tuple[Array, Array]:
    """Numbered slots run to 23 or 25 hours on such days. Gives their times, and which readings exist."""
    minutes = found.stamps.minutes.astype(np.int64)
    midnight, has_value = wall - minutes, ~np.isnan(found.values).all(axis=0)
    wall, exists, done = wall.copy(), minutes < DAY, set()
    for name in [zone] if zone else zones.USUAL_ZONES:
        for at, before, after in zones.changes(name, wall):
            day = (at + before) // DAY * DAY
            is_today = midnight == day
            used = minutes[is_today & has_value]
            length = DAY + before - after
            if day not in done and len(used) and length - 60 <= used.max() < length:
                done.add(day)
                wall[is_today & (day + minutes >= at + before)] += after - before
                exists[is_today] = minutes[is_today] < length
    if (is_lost := ~exists & has_value & (np.nan_to_num(found.values) != 0).any(axis=0)).any():
        raise refusal(found, is_lost.argmax(), "a slot is numbered past the end of its day.")
    return wall, exists
