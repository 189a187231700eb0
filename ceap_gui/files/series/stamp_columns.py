"""A whole column of dates or times. Each distinct day and each distinct time of day is read once."""

import re
from typing import NamedTuple

import numpy as np

from ceap_gui.files.series.cells import numbered
from ceap_gui.files.series.series_file import DAY, Array
from ceap_gui.files.series.stamps import Stamp, TimeOfDay, read_clock, read_stamp
from ceap_gui.files.tables.reading import Cell, text_of

NONE = -9999
"""For no time of day, or no offset."""
DAY_FIRST, MONTH_FIRST, EITHER = 1, 2, 3
_ORDERS = {"dm": DAY_FIRST, "md": MONTH_FIRST, "": EITHER}
_SERIAL_OF_EPOCH = 25569


class Stamps(NamedTuple):
    """One entry for each row. `order` is 0 where the cell is no date."""

    order: Array
    year: Array
    first: Array
    second: Array
    minutes: Array
    offset: Array
    is_range: Array
    is_winter_name: Array

    def at(self, rows: Array) -> "Stamps":
        return Stamps(*(field[rows] for field in self))

    def with_clocks(self, clocks: Array) -> "Stamps":
        return Stamps(*self[:4], *clocks.T)

    @property
    def key(self) -> Array:
        """Equal for equal stamps."""
        return ((self.year.astype(np.int64) * 100 + self.first) * 100 + self.second) * 20_000 + self.minutes


def _clock_fields(clock: TimeOfDay | None) -> tuple[int, ...]:
    if clock is None:
        return NONE, NONE, 0, 0
    offset = NONE if clock.offset is None else clock.offset
    return clock.minutes, offset, clock.is_range, clock.is_winter_name


def _fields(stamp: Stamp | None) -> tuple[int, ...]:
    if stamp is None:
        return 0, 0, 0, 0, *_clock_fields(None)
    return _ORDERS[stamp.order], stamp.year, stamp.first, stamp.second, *_clock_fields(stamp.clock)


def read_clocks(cells: list[Cell]) -> Array:
    distinct, codes = numbered(cells)
    return np.array([_clock_fields(read_clock(cell)) for cell in distinct], np.int16)[codes]


def plain_clocks(minutes: Array, is_range: bool = False) -> Array:
    clocks = np.tile(np.array([0, NONE, is_range, 0], np.int16), (len(minutes), 1))
    clocks[:, 0] = minutes
    return clocks


def _each(cells: list[Cell]) -> Array:
    distinct, codes = numbered(cells)
    return np.array([_fields(read_stamp(cell)) for cell in distinct], np.int16).reshape(-1, 8)[codes]


def read_stamps(cells: list[Cell]) -> Stamps:
    middle = text_of(cells[len(cells) // 2])
    if re.fullmatch(r"1[0-8]\d{8}(\d{3})?", middle):
        seconds = plain_numbers(cells) / 1000 ** (len(middle) > 10)
        return _from_minutes(np.where((seconds >= 1e9) & (seconds < 4e9), seconds / 60, np.nan), 0)
    texts = [cell if isinstance(cell, str) else "" for cell in cells]
    if re.fullmatch(r"\d{8}:?\d{4}(\d\d)?", middle):
        days, day_codes = numbered(text[:8] for text in texts)
        tails, clock_codes = numbered(text[8:] for text in texts)
        lead = "20000101"
    else:
        cuts = [max(text.find(":") - 2, 0) for text in texts]
        days, day_codes = numbered(text[:cut] for text, cut in zip(texts, cuts, strict=True))
        tails, clock_codes = numbered(text[cut:] for text, cut in zip(texts, cuts, strict=True))
        lead = "2000-01-01 " if re.match(r"\d{4}", middle) else "01.01.2000 "
    table = _each(days)[day_codes]
    clocks = _each([lead + tail for tail in tails])[clock_codes, 4:]
    is_whole = (table[:, 0] == 0) | (table[:, 4] != NONE) | (clocks[:, 0] == NONE)
    table[:, 4:] = clocks
    rest = np.flatnonzero(is_whole)
    table[rest] = _each([cells[row] for row in rest.tolist()])
    stamps = Stamps(*table.T)
    if re.match(r"\d\d([-/.])\d\d\1\d\d(?!\d)", middle):
        stamps = _with_short_year_placed(stamps)
    if (
        len(np.unique(stamps.offset[stamps.offset != NONE])) > 3
    ):  # "2026-01-05 03:00-04:00" is a range after all
        stamps.offset[:], stamps.is_range[:] = NONE, 1
    return stamps


def _with_short_year_placed(stamps: Stamps) -> Stamps:
    """In 25-01-13, the year is the end that changes less often."""
    dated = stamps.at(np.flatnonzero(stamps.order))
    changes = [np.count_nonzero(np.diff(field)) for field in (dated.year, dated.first, dated.second)]
    if changes[0] <= max(changes[1:]) or dated.year.max() > 2031:
        return stamps
    order = np.where(stamps.order, MONTH_FIRST, 0)
    return stamps._replace(
        order=order, year=stamps.first + 2000, first=stamps.second, second=stamps.year - 2000
    )


def plain_numbers(cells: list[Cell]) -> Array:
    def number(cell: Cell) -> float:
        try:
            return cell if isinstance(cell, float) else float(str(cell).replace(",", "."))
        except ValueError:
            return np.nan

    numbers = np.fromiter(map(number, cells), float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def read_serials(cells: list[Cell]) -> Stamps:
    """Days since 1900, as a spreadsheet shows dates that have lost their format."""
    days = plain_numbers(cells)
    return _from_minutes(np.where((days > 30_000) & (days < 70_000), (days - _SERIAL_OF_EPOCH) * DAY, np.nan))


def _from_minutes(minutes: Array, offset: int = NONE) -> Stamps:
    whole = np.rint(np.nan_to_num(minutes)).astype(np.int64)
    days = (whole // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(int), 12)
    order, no = np.where(np.isnan(minutes), 0, MONTH_FIRST), np.zeros(len(whole), np.int16)
    day = (days - months).astype(int) + 1
    return Stamps(order, year + 1970, month + 1, day, whole % DAY, no + offset, no, no)
