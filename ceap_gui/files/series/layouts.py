"""The second stage: tells a table's times, labels and values apart, with a row per moment or per day."""

import re
from typing import NamedTuple

import numpy as np

from ceap_gui.files.series import time_columns
from ceap_gui.files.series.cells import is_money, is_number, numbered
from ceap_gui.files.series.series_file import DAY, Array
from ceap_gui.files.series.split_dates import part_columns
from ceap_gui.files.series.stamp_columns import NONE, Stamps, plain_clocks, plain_numbers
from ceap_gui.files.series.stamps import read_clock
from ceap_gui.files.series.tables import SeriesTable, stated_unit
from ceap_gui.files.series.units import bare_unit, speaks_of_money, unit_of
from ceap_gui.files.tables.reading import Cell, text_of
from ceap_gui.model.base import ScenarioError


def _words(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)


_ENDING = _words(
    r"end(ing|e|time|date|zeit\w*|datum)?|to|dateto|bis|until|fin|fine|final|fim|hasta|tot|eind\w*|til|till"
    r"|slut\w*|settlementdate"
)
_STARTING = re.compile(
    r"start|begin|from|von|d[ée]but|in[ií]cio|inizio|desde|\b(van|fra|från|ab)\b", re.IGNORECASE
)
_COUNTER = _words("hours?|hr|he|stunde|uur|ora|hora|heure|time|timme|tunti|per[ií]odo?|slot|interval|quarto")
_ID = re.compile(
    r"((?<![a-z])(id|ean|mpan|mprn|nmi|cups|pod|prm|pdl|cpe|gsrn|no|nr|n°|account|customer|meter|contador)"
    r"|number|nummer|n[uú]m[eé]ro|serial|code|zählpunkt|meterid|point|duration|dauer)\W*$",
    re.IGNORECASE,
)
_UTC = re.compile(r"(utc|gmt)(?! ?[+-]|/bst)", re.IGNORECASE)
_LOCAL = re.compile(r"lo[ck]aa?l|ortszeit", re.IGNORECASE)
_PRICE = re.compile(r"pri[cjsx]|pre[iczç]|hinta|tarif|rate", re.IGNORECASE)
_MOST_LABELS = 2_000


class Readings(NamedTuple):
    """Arrays with one entry for each reading; `values` has such a row for each name."""

    sheet: str
    lines: Array
    stamps: Stamps
    names: list[str]
    units: list[str | None]
    values: Array
    groups: dict[str, Array]
    """The readings of each label, such as a meter or a price area."""
    group_units: dict[str, str | None]
    mark_ends: bool | None
    """Whether a time is the end of its slot; None if only the times themselves can tell."""
    local: Stamps | None = None
    """The time on the wall, where the file has it beside UTC."""
    is_counted: bool = False
    """Slots are numbered through the day, whatever the clocks do."""
    zone: str | None = None
    """Where the format prescribes one."""


def readings(table: SeriesTable, decimal: str | None, notes: list[str]) -> Readings:
    _check_width(table)
    clocks = {column: clock for column, cell in enumerate(table.header) if (clock := read_clock(cell))}
    if len(clocks) >= 4:
        minutes = [clock.minutes for clock in clocks.values()]
        is_range = any(clock.is_range for clock in clocks.values())
        ends = minutes[0] > 0 and minutes[-1] in (0, DAY) and not is_range
        minutes[-1] = minutes[-1] or DAY
        found = _by_day(table, [*clocks], plain_clocks(minutes, is_range), decimal)._replace(mark_ends=ends)
    elif slots := _numbered_slots(table):
        clock_rows = plain_clocks([*slots.values()], True)
        found = _by_day(table, [*slots], clock_rows, decimal)._replace(is_counted=True)
    else:
        found = _by_moment(table, decimal, notes)
    if not any(found.units) and not found.group_units and (unit := stated_unit(table)):
        notes.append(f"The unit, {unit}, is taken from above the table.")
        return found._replace(units=[unit if may_be_in(unit, name) else None for name in found.names])
    return found


def may_be_in(unit: str, name: str) -> bool:
    """Whether a unit that is stated for the whole table can be this column's."""
    has_other = re.search(r"[\[(](k?V|A|k?VAr?h?|Hz|%|°[CF]|m[3³])[\])]|temp|volt|kvar", name, re.IGNORECASE)
    return not has_other and ("/" in unit or not speaks_of_money(name))


def _check_width(table: SeriesTable) -> None:
    cells = table.cells
    width = max((i for i, title in enumerate(table.titles) if title), default=cells.width) + 1
    if cells.separator == ",":
        for row in table.rows[cells.codes[table.rows, width:].any(axis=1)][:1000]:
            if any(map(is_number, cells.row(row)[width:])):
                raise ScenarioError(
                    f"{cells.name}, row {cells.lines[row]}: it has more cells than the header. "
                    "Are there decimal commas without quotes?"
                )


def _numbered_slots(table: SeriesTable) -> dict[int, int]:
    """Each column's minute of the day, for headers like H1 to H24."""
    slots = {
        column: int(found[1])
        for column, title in enumerate(table.titles)
        if (found := re.fullmatch(r"\D{0,10}(\d{1,3})(?:\s?h|-\d{1,2})?", title))
    }
    numbers = list(slots.values())
    count = next((count for count in (288, 144, 96, 48, 24) if 0 <= len(numbers) - count <= count // 24), 0)
    if not count or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return {}
    has_times = any(table.mostly(c, read_clock) for c in range(table.cells.width) if c not in slots)
    if has_times or len(np.unique(table.stamps(min(table.dates)).minutes)) > 2:
        return {}  # these are 24 households
    return {column: (number - numbers[0]) * DAY // count for column, number in slots.items()}


def _by_day(table: SeriesTable, columns: list[int], clocks: Array, decimal: str | None) -> Readings:
    days, count = table.stamps(min(table.dates)), len(columns)
    groups, group_units = _groups(table, days.key, {*columns, *table.dates})
    values, units = table.cells.numbers(table.rows, columns, table.titles, decimal)
    if len(set(units) - {None}) > 1:
        raise ScenarioError("The cells are in different units. Save them all in one.")
    each = np.repeat(np.arange(len(table.rows)), count)
    return Readings(
        table.cells.name,
        table.cells.lines[table.rows][each],
        days.at(each).with_clocks(np.tile(clocks, (len(table.rows), 1))),
        [""],
        [next(filter(None, units), None)],
        values.T.reshape(1, -1),
        {label: (rows[:, None] * count + np.arange(count)).ravel() for label, rows in groups.items()},
        group_units,
        False,
    )


def _by_moment(table: SeriesTable, decimal: str | None, notes: list[str]) -> Readings:
    titles = table.titles
    dates = sorted(table.dates, key=lambda column: _is_end(titles[column]))
    starts = [column for column in dates if not _is_end(titles[column])]
    _check_side_by_side(table)
    on_wall = [column for column in starts if _LOCAL.search(titles[column])]
    universal = [c for c in starts if _UTC.search(titles[c]) or (on_wall and _has_offsets(table, c))]
    main = [*universal, *on_wall, *dates][0]
    stamps, source = table.stamps(main), titles[main]
    others = [c for c in range(len(titles)) if c not in dates and not unit_of(titles[c])]
    clocks = sorted(
        (c for c in others if time_columns.holds_times(table, c)), key=lambda c: _is_end(titles[c])
    )
    counters = [c for c in others if _COUNTER.search(titles[c]) and table.mostly(c, is_number)]
    is_timed = len(np.unique(stamps.minutes)) > 1 or stamps.minutes[0] > 0
    taken, is_counted = {*dates, *clocks}, False
    if clocks and not is_timed:
        times, used = time_columns.refined(table, time_columns.times(table, clocks[0]), others, False)
        stamps, source, taken = stamps.with_clocks(times), f"{source} {titles[clocks[0]]}", taken | used
    elif counters and not is_timed:
        times = time_columns.counted(table, counters[0])
        is_counted, rest = bool(times[0, 2]), [column for column in others if column != counters[0]]
        times, used = time_columns.refined(table, times, rest, is_counted)
        stamps, taken = stamps.with_clocks(times), {*taken, *used, counters[0]}
        if not is_counted:
            source = f"{source} {titles[counters[0]]}"
    local = None
    if _UTC.search(source):
        stamps = stamps._replace(offset=np.where(stamps.offset == NONE, 0, stamps.offset))
        local = next((table.stamps(column) for column in starts if not _UTC.search(titles[column])), None)
    elif on_wall and main not in on_wall:
        local = table.stamps(on_wall[0])
    numeric = _value_columns(table, taken, notes)
    groups, group_units = _groups(table, stamps.key, {*taken, *numeric})
    values, cell_units = table.cells.numbers(table.rows, numeric, titles, decimal)
    names = [titles[column] or f"Column {column + 1}" for column in numeric]
    units = [
        own or unit_of(name) or _legend(table, name) for name, own in zip(names, cell_units, strict=True)
    ]
    has_both = _differ(table, clocks) or (_differ(table, dates) and local is None and not on_wall)
    ends = None
    if _are_last_minutes(stamps):
        stamps, ends = stamps._replace(minutes=stamps.minutes + 1), True
    elif stamps.is_range[0]:
        ends = False
    elif _is_end(source):
        ends = True
    elif has_both or _STARTING.search(source):
        ends = False
    lines = table.cells.lines[table.rows]
    return Readings(
        table.cells.name, lines, stamps, names, units, values, groups, group_units, ends, local, is_counted
    )


def _are_last_minutes(stamps: Stamps) -> bool:
    """Such as 00:14, 00:29, 00:44 and 00:59."""
    return bool((stamps.minutes % 5 == 4).all() and (stamps.minutes == DAY - 1).any())


def _differ(table: SeriesTable, columns: list[int]) -> bool:
    return any(table.samples[column] != table.samples[columns[0]] for column in columns)


def _has_offsets(table: SeriesTable, column: int) -> bool:
    return bool((table.dates[column].offset[table.rows] != NONE).all())


def _check_side_by_side(table: SeriesTable) -> None:
    """Each series may have its own column of dates, which must then agree with the first."""
    first, *others = sorted(table.dates)
    for column in others:
        has_values_between = any(table.mostly(c, is_number) for c in range(first + 1, column))
        if table.titles[column] == table.titles[first] and has_values_between:
            own = table.dates[column].at(table.rows)
            differs = (own.order != 0) & (own.key != table.stamps(first).key)
            if differs.any():
                cause = "tables side by side have different times. Save each in a file of its own."
                raise table.cells.refusal(table.rows[differs.argmax()], column, table.titles[column], cause)


def _is_end(title: str) -> bool:
    return bool(_ENDING.search(re.sub("(?<=[a-z])(?=[A-Z])", " ", title))) and not _STARTING.search(title)


def _value_columns(table: SeriesTable, taken: set[int], notes: list[str]) -> list[int]:
    numeric = [
        column
        for column, title in enumerate(table.titles)
        if column not in taken
        and (table.mostly(column, is_number) or (not table.samples[column] and unit_of(title)))
    ]
    for column, title in enumerate(table.titles):
        is_price = not numeric or _PRICE.search(title) or unit_of(title)
        if is_price and column not in {*taken, *numeric} and table.mostly(column, is_money):
            table.cells.drop_currency(table.rows, column)
            numeric.append(column)
    parts = part_columns(table.titles)
    numeric = sorted(set(numeric) - set(parts.values()))
    if not numeric:
        raise ScenarioError("No column of numbers was found beside the dates.")
    ids = [column for column in numeric if _holds_ids(table, column)]
    if len(ids) == len(numeric):
        return numeric
    notes += [f"The column {table.titles[c] or c + 1} is taken as a label, not as a series." for c in ids]
    return [column for column in numeric if column not in ids]


def _holds_ids(table: SeriesTable, column: int) -> bool:
    title, texts = table.titles[column], [text_of(cell) for cell in table.samples[column]]
    if unit_of(title) or not texts or not all(re.fullmatch(r"'?\d+|\d[.,]\d+[eE]\+?\d\d", t) for t in texts):
        return False
    distinct, codes = numbered(table.column(column))
    if title.lower() in ("", "#", "id", "nr", "nr.", "no", "no.") and len(distinct) == len(codes):
        return bool((np.diff(plain_numbers(distinct)) == 1).all())
    if _ID.search(title):
        return len(distinct) <= len(codes) / 2 and "0" not in texts
    return min(map(len, texts)) >= 7 and len(distinct) <= max(len(codes) / 20, 1)


def _legend(table: SeriesTable, name: str) -> str | None:
    """From a footnote like "P: PV system power (W)"."""
    return next((unit_of(" ".join(row)) for row in table.footnotes if row[0].startswith(f"{name}:")), None)


def _unit_named(cell: Cell) -> str | None:
    """By a label like "kWh" or "Active import (kW)"."""
    return bare_unit(text_of(cell).rpartition("(")[2])


def _groups(
    table: SeriesTable, keys: Array, taken: set[int]
) -> tuple[dict[str, Array], dict[str, str | None]]:
    """Where times repeat, a label such as a register or a price area tells the series apart."""
    free = [column for column in range(len(table.titles)) if column not in taken]
    unit_column = next((c for c in free if any(_unit_named(cell) for cell in table.samples[c])), None)
    times, keys = np.unique(keys, return_inverse=True)
    distinct, chosen, group = len(times), [], np.zeros(len(keys), np.int64)
    for column in sorted(free, key=lambda c: (c == unit_column, table.mostly(c, is_number), c)):
        if distinct > 0.85 * len(keys) and column != unit_column:
            continue
        labels, codes = numbered(table.column(column))
        if not 1 < len(labels) <= _MOST_LABELS:
            continue
        split = np.unique(group * len(labels) + codes, return_inverse=True)[1]
        count = len(np.unique(split * len(times) + keys))
        has_other_units = (
            column == unit_column and len({text_of(label).lower() for label in labels} - {""}) > 1
        )
        if count > distinct * 1.15 or (has_other_units and split.max() > group.max()):
            chosen.append(column)
            distinct, group = count, split
    if group.max() >= _MOST_LABELS:
        raise ScenarioError(f"The labels make more than {_MOST_LABELS:,} series.")
    order = np.argsort(group, kind="stable")
    groups: dict[str, Array] = {}
    units: dict[str, str | None] = {}
    for rows in sorted(np.split(order, np.flatnonzero(np.diff(group[order])) + 1), key=lambda rows: rows[0]):
        texts = table.cells.texts(table.rows[rows[0]])
        label = " ".join(texts[column] for column in chosen)
        groups[label] = np.union1d(groups[label], rows) if label in groups else rows
        if unit_column is not None:
            stated = next(
                (cell for cell in table.cells.column(table.rows[rows[:500]], unit_column) if cell), ""
            )
            units[label] = _unit_named(stated)
    return groups, units
