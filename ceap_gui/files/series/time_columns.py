"""Times of day that stand in columns of their own, beside the date."""

import re

import numpy as np

from ceap_gui.files.series.cells import is_number, numbered
from ceap_gui.files.series.series_file import DAY, Array
from ceap_gui.files.series.stamp_columns import NONE, plain_clocks, plain_numbers, read_clocks
from ceap_gui.files.series.stamps import read_clock
from ceap_gui.files.series.tables import TIME_WORDS, SeriesTable
from ceap_gui.files.tables.reading import Cell, text_of

_MINUTE = re.compile(r"min(u+t+[eoia]?s?)?", re.IGNORECASE)
_PART = re.compile(r"interval|quart|viertel|kwartier|cuarto", re.IGNORECASE)


def holds_times(table: SeriesTable, column: int) -> bool:
    if not table.mostly(column, is_number):
        return table.mostly(column, read_clock)
    if not TIME_WORDS.search(table.titles[column]):
        return False
    return table.mostly(column, read_clock) or _holds_fractions(table, column)


def _holds_fractions(table: SeriesTable, column: int) -> bool:
    """Of a day, as a spreadsheet shows times that have lost their format."""
    minutes = plain_numbers(table.samples[column]) * DAY
    is_whole = np.abs(minutes - np.rint(minutes)) < 0.1
    return bool(((minutes >= 0) & (minutes <= DAY) & is_whole).all() and (minutes % DAY).any())


def times(table: SeriesTable, column: int) -> Array:
    if _holds_fractions(table, column):
        days = plain_numbers(table.column(column))
        clocks = plain_clocks(np.where((days >= 0) & (days <= 1), np.rint(days * DAY), NONE))
    else:
        clocks = read_clocks(table.column(column))
    table.refuse_any(clocks[:, 0] == NONE, column, "time")
    return clocks


def counted(table: SeriesTable, column: int) -> Array:
    """Slots numbered through each day, from 0 or 1, or else times like 1330."""
    numbers = plain_numbers(table.column(column))
    if numbers.max() > 300 and ((numbers >= 0) & (numbers <= 2400) & (numbers % 100 < 60)).all():
        return plain_clocks(numbers // 100 * 60 + numbers % 100)
    table.refuse_any(~((numbers >= 0) & (numbers <= 300) & (numbers % 1 == 0)), column, "slot of a day")
    count = next(count for count in (24, 48, 96, 288) if numbers.max() <= count * 25 / 24)
    return plain_clocks((numbers - min(numbers.min(), 1)) * DAY // count, True)


def _is_half(cell: Cell) -> bool:
    return text_of(cell).lower().replace(".", "") in ("am", "pm")


def refined(table: SeriesTable, clocks: Array, others: list[int], is_counted: bool) -> tuple[Array, set[int]]:
    """By a column of AM and PM, or of the minutes or numbered parts of each hour. Gives that column too."""
    minutes = clocks[:, 0]
    for column in others:
        if minutes.max() < 13 * 60 and not is_counted and table.mostly(column, _is_half):
            halves, codes = numbered(table.column(column))
            table.refuse_any(~np.array([_is_half(half) for half in halves])[codes], column, "half of the day")
            is_late = np.array([text_of(half).lower().startswith("p") for half in halves])[codes]
            clocks[:, 0] = minutes % 720 + 720 * is_late
            return clocks, {column}
        title = table.titles[column]
        if is_counted and not (minutes % 60).any() and (_MINUTE.fullmatch(title) or _PART.search(title)):
            numbers = plain_numbers(table.column(column))
            found = np.unique(numbers).tolist()
            if len(found) in (2, 4, 6, 12):
                step = 60 // len(found)
                if found in (list(range(0, 60, step)), list(range(1, len(found) + 1))):
                    clocks[:, 0] += np.searchsorted(found, numbers) * step
                    return clocks, {column}
    return clocks, set()
