"""Recognises a sheet's layout, one row per moment or one row per day, and lists its readings."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ceap_gui.files.series.stamps import Stamp, TimeOfDay, read_clock, read_stamp
from ceap_gui.files.tables.columns import unit_in
from ceap_gui.files.tables.reading import Cell, NumberReader, Sheet, is_total, is_units, text_of
from ceap_gui.model.base import ScenarioError

_GAPS = {"", "-", "–", "--", "n/a", "na", "n/e", "nan", "null", "none", "?", "#n/a"}
_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[.,]?(e[-+]?\d+)?( ?[km]?wh?)?", re.IGNORECASE)
_UNIT = re.compile(
    r"(?<![a-z])((?:[^\s/(\[_,]{1,6}\s?/\s?)?(?:[kM][ _]?)?W(?:[ _]?h)?)(?![a-z])", re.IGNORECASE
)
_ENDING = re.compile(r"(?<![a-z])(end|ending|ende|to|bis|until|fin|fine)(?![a-z])", re.IGNORECASE)
_COUNTER = re.compile(
    r"(?<![a-z])(hour|hours|hr|he|stunde|ora|hora|heure|period|slot|interval)(?![a-z])", re.IGNORECASE
)
_SAMPLE = 200


class Reading(NamedTuple):
    row: int
    stamp: Stamp
    local: Stamp
    """The time on the wall, where the file has it beside UTC."""
    group: str
    values: tuple[float | None, ...]


class Readings(NamedTuple):
    names: list[str]
    units: list[str | None]
    rows: list[Reading]
    mark_ends: bool | None
    """Whether a time is the end of its slot; None if only the times themselves can tell."""


def unit_of(header: str) -> str | None:
    found = _UNIT.search(unit_in(header)) or _UNIT.search(header[:200])
    if not found:
        return None
    money, slash, energy = re.sub("[ _]", "", found[1]).rpartition("/")
    return (
        money
        + slash
        + {"k": "k", "m": "M", "w": ""}[energy[0].lower()]
        + "W"
        + "h" * energy.lower().endswith("h")
    )


class _Body:
    """The rows that hold data, with what each column mostly holds."""

    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.sheet, rows = sheet, sheet.rows
        dated = Counter(
            column for row in rows[:_SAMPLE] for column, cell in enumerate(row[:20]) if read_stamp(cell)
        )
        if not dated:
            raise ScenarioError("No column of dates was found.")
        self.date_columns = sorted(
            column for column, count in dated.items() if count > max(dated.values()) / 2
        )
        lead = self.date_columns[0]
        first = next(
            i
            for i, row in enumerate(rows)
            if read_stamp(row[lead])
            and (
                any(map(_is_number, row[lead + 1 :] + row[:lead]))
                or len(rows) < 3
                or all(read_stamp(r[lead]) for r in rows[i : i + 3])
            )
        )
        last = next(i for i in reversed(range(len(rows))) if read_stamp(rows[i][lead]))
        above = [
            row for row in rows[:first] if sum(cell != "" for cell in row) > 1 or first == 1 or is_units(row)
        ]
        units = above.pop() if len(above) > 1 and is_units(above[-1]) else [""] * len(rows[0])
        self.header: list[Cell] = above[-1] if above else [""] * len(rows[0])
        self.titles = [
            text_of(title) + (f" ({text_of(u).strip('()[]')})" if text_of(u).strip("-") else "")
            for title, u in zip(self.header, units, strict=True)
        ]
        trailing = [
            i for i in range(last + 1, len(rows)) if not is_total(rows[i]) and any(map(_is_number, rows[i]))
        ]
        self.indices = [
            i
            for i in (*range(first, last + 1), *trailing)
            if rows[i] != self.header and not is_total(rows[i])
        ]
        spread = self.indices[:: max(len(self.indices) // _SAMPLE, 1)]
        self.samples = [
            [rows[i][column] for i in spread if text_of(rows[i][column]).lower() not in _GAPS]
            for column in range(len(self.header))
        ]
        self._decimal = decimal

    def mostly(self, column: int, test: object) -> bool:
        assert callable(test)
        return 2 * sum(bool(test(cell)) for cell in self.samples[column]) > len(self.samples[column])

    def stamp(self, index: int, column: int) -> Stamp:
        if stamp := read_stamp(self.sheet.rows[index][column]):
            return stamp
        raise self.refusal(index, column, f"“{text_of(self.sheet.rows[index][column])[:40]}” is not a date.")

    def refusal(self, index: int, column: int, cause: str) -> ScenarioError:
        return ScenarioError(f"{self.sheet.place(index, column, self.titles[column])}: {cause}")

    def values(self, columns: list[int]) -> Iterator[tuple[float | None, ...]]:
        rows = self.sheet.rows
        reader = NumberReader(
            self.sheet, [rows[i][column] for i in self.indices for column in columns], self._decimal
        )
        known: dict[Cell, float | None] = {}
        width = max((i for i, title in enumerate(self.titles) if title), default=len(self.titles)) + 1
        for index in self.indices:
            if (
                self.sheet.separator == ","
                and any(cell != "" for cell in rows[index][width:])
                and any(map(_is_number, rows[index][width:]))
            ):
                raise ScenarioError(
                    f"{self.sheet.place(index)}: it has more cells than the header. "
                    "Are there decimal commas without quotes?"
                )
            for column in columns:
                if (cell := rows[index][column]) not in known:
                    try:
                        known[cell] = None if text_of(cell).lower() in _GAPS else reader.number(cell)
                    except ScenarioError as error:
                        raise self.refusal(index, column, str(error)) from None
            yield tuple(known[rows[index][column]] for column in columns)

    def groups(self, keys: list[object], taken: set[int], numeric: set[int]) -> list[str]:
        """Where most times repeat, a label such as a register or a price area tells the series apart."""
        rows = [self.sheet.rows[index] for index in self.indices]
        if len(set(keys)) > 0.75 * len(keys):
            return [""] * len(keys)
        chosen: list[int] = []
        distinct = len(set(keys))
        for column in sorted(
            set(range(len(self.titles))) - taken, key=lambda column: (column in numeric, column)
        ):
            labelled = {
                (key, *(row[c] for c in (*chosen, column))) for key, row in zip(keys, rows, strict=True)
            }
            if len(labelled) > distinct * 1.2 and len({row[column] for row in rows}) <= 200:
                chosen.append(column)
                distinct = len(labelled)
        return [" ".join(text_of(row[column]) for column in chosen) for row in rows]

    def stated_unit(self, taken: set[int]) -> str | None:
        """From a column that holds nothing but one unit."""
        for column in set(range(len(self.titles))) - taken:
            if len(texts := {text_of(cell) for cell in self.samples[column]}) == 1 and is_units([*texts]):
                return unit_of(texts.pop())
        return None


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_NUMBER.fullmatch(text_of(cell)[:60]))


def readings(sheet: Sheet, decimal: str | None) -> Readings:
    body = _Body(sheet, decimal)
    slots = _slot_columns(body)
    return _by_day(body, *slots) if slots else _by_moment(body)


def _slot_columns(body: _Body) -> tuple[dict[int, int], bool] | None:
    """For a day-per-row layout: each column's minute of the day, and whether that is its slot's end."""
    clocks = {column: clock for column, cell in enumerate(body.header) if (clock := read_clock(cell))}
    if len(clocks) >= 4:
        minutes = [clock.minutes for clock in clocks.values()]
        ends = (
            minutes[0] > 0
            and minutes[-1] in (0, 1440)
            and not any(clock.is_range for clock in clocks.values())
        )
        return dict(zip(clocks, [*minutes[:-1], minutes[-1] or 1440], strict=True)), ends
    numbered = {
        column: int(found[1])
        for column, title in enumerate(body.titles)
        if (found := re.fullmatch(r"\D{0,10}(\d{1,3})(?:\s?h|-\d{1,2})?", title))
    }
    numbers = list(numbered.values())
    count = next(
        (count for count in (288, 144, 96, 48, 24) if 0 <= len(numbers) - count <= count // 24), None
    )
    if count and numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        if any(body.samples[column] for column in list(numbered)[count:]):
            raise ScenarioError(
                "The days have numbered slots past the end of a day, whose times cannot be told."
            )
        return {
            column: (n - numbers[0]) * 1440 // count for column, n in list(numbered.items())[:count]
        }, False
    return None


def _by_day(body: _Body, minutes: dict[int, int], ends: bool) -> Readings:
    days = [body.stamp(index, body.date_columns[0]) for index in body.indices]
    taken = {*minutes, *body.date_columns}
    groups = body.groups(
        [*days], taken, {column for column in range(len(body.titles)) if body.mostly(column, _is_number)}
    )
    rows = []
    for index, day, group, values in zip(body.indices, days, groups, body.values([*minutes]), strict=True):
        for minute, value in zip(minutes.values(), values, strict=True):
            stamp = day._replace(clock=TimeOfDay(minute))
            rows.append(Reading(index, stamp, stamp, group, (value,)))
    return Readings([""], [body.stated_unit(taken)], rows, ends)


def _by_moment(body: _Body) -> Readings:
    titles, everything = body.titles, range(len(body.titles))

    def starts_first(columns: list[int]) -> list[int]:
        return sorted(columns, key=lambda column: bool(_ENDING.search(titles[column])))

    dates = starts_first(body.date_columns)
    main = next(
        (
            column
            for column in dates
            if re.search("utc|gmt", titles[column], re.IGNORECASE) and not _ENDING.search(titles[column])
        ),
        dates[0],
    )
    in_utc = bool(re.search("utc|gmt", titles[main], re.IGNORECASE)) and not re.search(
        r"(utc|gmt) ?[+-]", titles[main], re.IGNORECASE
    )
    wall = next(
        (column for column in dates if in_utc and column != main and not _ENDING.search(titles[column])), main
    )
    timed = len({stamp.clock for cell in body.samples[main] if (stamp := read_stamp(cell))}) > 1 or any(
        (s := read_stamp(c)) and s.clock and s.clock.minutes for c in body.samples[main]
    )
    clocks = starts_first(
        [
            c
            for c in everything
            if c not in dates
            and body.mostly(c, read_clock)
            and (
                not body.mostly(c, _is_number)
                or re.search("time|zeit|tid|ora|heure", titles[c], re.IGNORECASE)
            )
            and not unit_of(titles[c])
        ]
    )
    counters = [
        c
        for c in everything
        if c not in dates
        and _COUNTER.search(titles[c])
        and not unit_of(titles[c])
        and body.mostly(c, _is_number)
    ]
    counter = counters[0] if counters and not timed and not clocks else None
    taken = {*dates, *clocks, *([] if counter is None else [counter])}
    numeric = [
        c
        for c in everything
        if c not in taken
        and (body.mostly(c, _is_number) or (titles[c] and not body.samples[c] and unit_of(titles[c])))
    ]
    if not numeric:
        raise ScenarioError("No column of numbers was found beside the dates.")
    stamps = [body.stamp(index, main) for index in body.indices]
    if counter is not None:
        stamps = _counted(body, stamps, counter)
    elif clocks and not timed:
        stamps = [
            stamp._replace(clock=_clock(body, index, clocks[0]))
            for stamp, index in zip(stamps, body.indices, strict=True)
        ]
    if in_utc:
        stamps = [
            s._replace(clock=s.clock._replace(offset=s.clock.offset or 0)) if s.clock else s for s in stamps
        ]
    walls = stamps if wall == main else [body.stamp(index, wall) for index in body.indices]
    groups = body.groups([*stamps], {*taken, *numeric}, set())
    columns = zip(body.indices, stamps, walls, groups, body.values(numeric), strict=True)
    unit, source = body.stated_unit({*taken, *numeric}), titles[clocks[0] if clocks and not timed else main]
    clock = stamps[0].clock
    certain = (
        counter is not None
        or len(dates) + len(clocks) > 2
        or (len(dates) > 1 and wall == main)
        or (clock and clock.is_range)
        or re.search("start|begin|from|von", source, re.IGNORECASE)
    )
    ends = False if certain else True if _ENDING.search(source) else None
    names = [titles[column] or f"Column {column + 1}" for column in numeric]
    return Readings(
        names, [unit_of(name) or unit for name in names], [Reading(*each) for each in columns], ends
    )


def _clock(body: _Body, index: int, column: int) -> TimeOfDay:
    if clock := read_clock(body.sheet.rows[index][column]):
        return clock
    raise body.refusal(index, column, f"“{text_of(body.sheet.rows[index][column])[:40]}” is not a time.")


def _counted(body: _Body, days: list[Stamp], column: int) -> list[Stamp]:
    """Slots numbered through each day, from 0 or 1."""
    numbers = [int(values[0] or 0) for values in body.values([column])]
    first, count = (
        min(min(numbers), 1),
        next((count for count in (24, 48, 96, 288) if max(numbers) <= count * 25 / 24), 0),
    )
    if not count or first < 0:
        raise body.refusal(body.indices[0], column, "these do not look like the slots of a day.")
    lengths = Counter(days)
    stamps = []
    for day, number in zip(days, numbers, strict=True):
        minute = (number - first) * 1440 // count
        if lengths[day] == count * 25 // 24 and max(numbers) - first >= count and minute >= 180:
            minute -= 60  # the long day's hours are counted on through the clock change
        stamps.append(day._replace(clock=TimeOfDay(minute)))
    return stamps
