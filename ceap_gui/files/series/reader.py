"""One reader for meter and price files: evenly spaced series, oldest first, unconverted."""

import os
from collections import Counter, defaultdict
from datetime import datetime, time, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ceap_gui.files.series.layouts import Reading, Readings, readings
from ceap_gui.files.series.stamps import Stamp
from ceap_gui.files.tables.reading import Sheet, read_sheets
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted

MAX_VALUES = 5_000_000
_HOUR = timedelta(hours=1)


class Series(NamedTuple):
    name: str
    unit: str | None
    start: str
    values: list[float | None]
    times: list[datetime]
    """When each slot starts, by the clock on the wall."""


class SeriesFile(NamedTuple):
    slot_hours: float
    series: list[Series]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        series = [{"name": s.name, "unit": s.unit, "start": s.start, "values": s.values} for s in self.series]
        return {"slot_hours": self.slot_hours, "series": series, "notes": self.notes}


class _Moment(NamedTuple):
    at: datetime
    wall: datetime
    reading: Reading


def read_series(
    path: str | os.PathLike[str], *, date_order: str | None = None, decimal: str | None = None
) -> SeriesFile:
    """`date_order` is "dmy" or "mdy", and is only needed where the dates could be either."""
    file = Path(path)
    try:
        if date_order not in (None, "dmy", "mdy"):
            raise ScenarioError('The order of day and month is "dmy" or "mdy".')
        sheet = max(read_sheets(file), key=lambda sheet: len(sheet.rows) * len(sheet.rows[0]))
        return _assemble(sheet, readings(sheet, decimal), date_order)
    except OverflowError:
        raise ScenarioError(f"{file.name}: a date is out of range.") from None
    except ScenarioError as error:
        raise ScenarioError(
            str(error) if str(error).startswith(file.name) else f"{file.name}: {error}"
        ) from None


def _assemble(sheet: Sheet, found: Readings, date_order: str | None) -> SeriesFile:
    order, notes = _day_month_order(sheet, found.rows, date_order)
    groups: dict[str, list[_Moment]] = defaultdict(list)
    for reading in found.rows:
        clock, wall = reading.stamp.clock, _moment(sheet, reading, reading.local, order)
        at = wall if reading.local is reading.stamp else _moment(sheet, reading, reading.stamp, order)
        groups[reading.group].append(
            _Moment(at - timedelta(minutes=(clock and clock.offset) or 0), wall, reading)
        )
    steps = Counter(
        abs(b.at - a.at) for moments in groups.values() for a, b in pairwise(moments) if a.at != b.at
    )
    if not steps:
        raise ScenarioError("At least two different times are needed to tell the length of a slot.")
    step = max(steps, key=lambda each: (steps[each], -each))
    first, last = (extreme(m.wall for moments in groups.values() for m in moments) for extreme in (min, max))
    ends = found.mark_ends
    if ends is None:
        ends = step < timedelta(days=1) and (first - step).time() == last.time() == time()
    if ends:
        notes.append("Each time is taken to be the end of its slot.")
    series: list[Series] = []
    for group, moments in groups.items():
        shifted = [_Moment(m.at - step, m.wall - step, m.reading) for m in moments] if ends else moments
        room = MAX_VALUES // (len(found.names) * len(groups))
        slots = _evenly_spaced(sheet, shifted, step, room, notes)
        zoned = bool(moments[0].reading.stamp.clock and moments[0].reading.stamp.clock.offset is not None)
        start, times = min(m.at for m in shifted).isoformat() + "+00:00" * zoned, [wall for wall, _ in slots]
        for column, (name, unit) in enumerate(zip(found.names, found.units, strict=True)):
            values = [reading.values[column] if reading else None for _, reading in slots]
            series.append(
                Series(" ".join(filter(None, (group, name))) or "Values", unit, start, values, times)
            )
    for each in series:
        known = [value for value in each.values if value is not None]
        if (
            len(known) > 24
            and known[0] > 0
            and known[-1] > known[0]
            and all(a <= b for a, b in pairwise(known))
        ):
            notes.append(f"{each.name} never falls. If it is a running total, it cannot serve as a profile.")
    return SeriesFile(step / _HOUR, series, list(dict.fromkeys(notes)))


def _moment(sheet: Sheet, reading: Reading, stamp: Stamp, order: str) -> datetime:
    try:
        return datetime.combine(stamp.day(order), time()) + timedelta(
            minutes=stamp.clock.minutes if stamp.clock else 0
        )
    except ValueError:
        raise ScenarioError(f"{sheet.place(reading.row)}: there is no such day.") from None


def _day_month_order(sheet: Sheet, rows: list[Reading], told: str | None) -> tuple[str, list[str]]:
    """A reading counts only if it alone is possible, or it alone makes the days follow each other."""
    stamps = {reading.stamp._replace(clock=None) for reading in rows if not reading.stamp.order}
    if told or all(stamp.first == stamp.second for stamp in stamps):
        return (told or "dmy")[:2], []
    possible = [
        order for order in ("dm", "md") if all((s.second if order == "dm" else s.first) <= 12 for s in stamps)
    ]
    if len(possible) < 2:
        return (possible or ["dm"])[0], []
    if all(min(stamp.first, stamp.second) > 0 and stamp.year > 0 for stamp in stamps):
        following = {}
        for order in possible:
            days = sorted(stamp.day(order) for stamp in stamps)
            following[order] = sum((b - a).days == 1 for a, b in pairwise(days)) * 2 > len(days) - 1
        if following["dm"] != following["md"]:
            order = "dm" if following["dm"] else "md"
            return order, [
                (
                    f"Dates are read {'day' if order == 'dm' else 'month'} first, "
                    "since only then do the days follow each other."
                )
            ]
    doubtful = next(
        reading for reading in rows if reading.stamp.first != reading.stamp.second and not reading.stamp.order
    )
    spelled = f"{doubtful.stamp.first}/{doubtful.stamp.second}/{doubtful.stamp.year}"
    raise ScenarioError(
        f"{sheet.place(doubtful.row)}: {spelled} could have the day or the month first. "
        "Say which (--date-order dmy or mdy)."
    )


def _evenly_spaced(
    sheet: Sheet, moments: list[_Moment], step: timedelta, room: int, notes: list[str]
) -> list[tuple[datetime, Reading | None]]:
    falls = sum(b.at < a.at for a, b in pairwise(moments))
    moments = moments[::-1] if 2 * falls > len(moments) - 1 else moments
    zoned = bool(moments[0].reading.stamp.clock and moments[0].reading.stamp.clock.offset is not None)
    first_seen: dict[datetime, _Moment] = {}
    repeats: dict[datetime, _Moment] = {}
    for moment in moments:
        earlier = first_seen.setdefault(moment.at, moment)
        if earlier is moment:
            continue
        if not zoned and step <= _HOUR and _may_fall_back(moment.at) and moment.at not in repeats:
            repeats[moment.at] = moment
            notes.append("Where the clocks go back, the hour that comes twice is kept twice.")
        elif earlier.reading.values == moment.reading.values:
            notes.append("Rows that repeat an earlier one exactly are left out.")
        else:
            raise ScenarioError(
                f"{sheet.place(moment.reading.row)}: {moment.wall:%Y-%m-%d %H:%M} is also in row "
                f"{sheet.numbers[earlier.reading.row]}, with other values."
            )
    ordered = sorted(first_seen.values(), key=lambda moment: moment.at)
    if (ordered[-1].at - ordered[0].at) / step > room:
        raise ScenarioError(
            f"The times run from {ordered[0].wall:%Y-%m-%d} to {ordered[-1].wall:%Y-%m-%d}, "
            f"which is past the limit of {MAX_VALUES:,} values."
        )
    slots: list[tuple[datetime, Reading | None]] = []
    again: list[_Moment] = []
    gaps = 0
    for previous, moment in zip([None, *ordered], ordered, strict=False):
        if again and moment.at not in repeats:
            slots += [(each.wall, each.reading) for each in again]
            again = []
        if previous:
            missing, rest = divmod(moment.at - previous.at - step, step)
            if rest:
                raise ScenarioError(
                    f"{sheet.place(moment.reading.row)}: {moment.wall:%Y-%m-%d %H:%M} is off the file's "
                    f"step of {counted(step / _HOUR * 60, 'minute')}."
                )
            if not zoned and missing * step == _HOUR and _springs_forward(previous.at + step):
                notes.append("Where the clocks go forward, the missing hour is no gap.")
            else:
                slots += [(previous.wall + step * (n + 1), None) for n in range(missing)]
                gaps += missing
        slots.append((moment.wall, moment.reading))
        again += [repeats[moment.at]] if moment.at in repeats else []
    if gaps:
        notes.append(f"{counted(gaps, 'slot')} {'has' if gaps == 1 else 'have'} no row.")
    return slots + [(each.wall, each.reading) for each in again]


def _may_fall_back(moment: datetime) -> bool:
    return moment.weekday() == 6 and moment.month in (4, 10, 11) and moment.hour < 4


def _springs_forward(moment: datetime) -> bool:
    """Europe, North America, Australia and New Zealand."""
    sundays = {3: (*range(8, 15), *range(25, 32)), 10: range(1, 8), 9: range(24, 31)}
    return moment.weekday() == 6 and moment.day in sundays.get(moment.month, ()) and 1 <= moment.hour <= 3
