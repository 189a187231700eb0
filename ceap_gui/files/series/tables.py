"""The first stage: finds the tables of a sheet, with their titles, among captions, totals and footnotes."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ceap_gui.files.series.cells import Cells, is_gap, is_number
from ceap_gui.files.series.series_file import Array
from ceap_gui.files.series.stamp_columns import (
    NONE,
    Stamps,
    plain_numbers,
    read_clocks,
    read_serials,
    read_stamps,
)
from ceap_gui.files.series.stamps import read_clock, read_stamp
from ceap_gui.files.series.units import bare_unit, unit_of
from ceap_gui.files.tables.reading import Cell, text_of
from ceap_gui.model.base import ScenarioError

TIME_WORDS = re.compile(r"time|dat[aeou]|zeit|tijd|tid|fecha|hor[ao]|\bora\b|heure|aika|start", re.IGNORECASE)
_TOTAL = re.compile(
    r"\W*(grand |sub)?(tota+l[ei]?s?|totalt|sum|summ[ea]|somm[ea]|s[ou]ma|som|gesamt\w*|i alt|yhteensä"
    r"|average|mean|mittelwert|durchschnitt|gemiddelde?|moyenne|m[eé]dia|min(imum)?|max(imum)?)\b",
    re.IGNORECASE,
)
_SAYS_NOTHING = {"", "analog", "counter", "status"}
_SAMPLE, _MOST_ODD_ROWS = 200, 50_000


class NoTableError(ScenarioError):
    """Another sheet may have one."""


class SeriesTable:
    def __init__(self, cells: Cells, rows: Array, above: list[int], dates: dict[int, Stamps]) -> None:
        """`dates` has the stamps of the whole sheet, by column."""
        self.cells, self.rows, self.dates = cells, rows, dates
        self.header, self.titles, self.captions = _headings(cells, above, set(dates))
        self.footnotes: list[list[str]] = []

    @cached_property
    def samples(self) -> list[list[Cell]]:
        """Of each column, from all over its filled cells."""
        samples = []
        for column in range(self.cells.width):
            filled = _spread(self.rows[self.cells.codes[self.rows, column] != 0], 60)
            samples.append([cell for cell in self.cells.column(filled, column) if not is_gap(cell)])
        return samples

    def mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.samples[column]) > len(self.samples[column])

    def column(self, column: int) -> list[Cell]:
        return self.cells.column(self.rows, column)

    def refuse_any(self, is_wrong: Array, column: int, wanted: str) -> None:
        if is_wrong.any():
            raise _not_a(wanted, self.cells, self.rows[is_wrong.argmax()], column, self.titles)

    def stamps(self, column: int) -> Stamps:
        stamps = self.dates[column].at(self.rows)
        self.refuse_any(stamps.order == 0, column, "date")
        return stamps


def _not_a(wanted: str, cells: Cells, row: int, column: int, titles: list[str]) -> ScenarioError:
    return cells.refusal(row, column, titles[column], f"“{cells.texts(row)[column][:40]}” is not a {wanted}.")


def _spread(rows: Array, count: int) -> Array:
    return rows if len(rows) <= count else rows[np.linspace(0, len(rows) - 1, count).astype(int)]


def _date_columns(cells: Cells) -> dict[int, Stamps]:
    everything = np.arange(len(cells))
    rows = np.union1d(everything[:40], _spread(everything, _SAMPLE))
    samples = [cells.column(rows, column) for column in range(min(cells.width, 20))]
    found = [[stamp for cell in sample if (stamp := read_stamp(cell))] for sample in samples]
    most = max(map(len, found))
    columns = [
        column
        for column, stamps in enumerate(found)
        if len(stamps) > most / 2 and not _is_long_id(samples[column])
    ]
    if not columns or most < len(rows) / 10:
        for column, sample in enumerate(samples):
            if _holds_serials(sample, column):
                return {column: read_serials(cells.column(everything, column))}
    if not columns:
        raise NoTableError("No column of dates was found.")
    # A contract's start or the day of the export is a date too, but hardly changes.
    variety = {column: len(set(found[column])) for column in columns}
    columns = [column for column in columns if 3 * variety[column] >= max(variety.values())]
    return {column: read_stamps(cells.column(everything, column)) for column in columns}


def _is_long_id(sample: list[Cell]) -> bool:
    """A meter's number of ten or thirteen digits could pass for seconds since 1970."""
    texts = [text for cell in sample if re.fullmatch(r"\d{10}|\d{13}", text := text_of(cell))]
    return len(texts) > len(sample) / 2 and len(set(texts)) == 1


def _holds_serials(sample: list[Cell], column: int) -> bool:
    numbers = plain_numbers(sample)
    numbers = numbers[~np.isnan(numbers)]
    is_titled = any(TIME_WORDS.search(text_of(cell)) for cell in sample[:40])
    in_range = np.count_nonzero((numbers > 30_000) & (numbers < 70_000))
    return bool((is_titled or column == 0) and in_range > max(0.9 * len(numbers), 1))


def _headings(
    cells: Cells, above: list[int], dates: set[int]
) -> tuple[list[Cell], list[str], list[list[str]]]:
    """The row of names, each column's title with its unit, and the other rows above the table."""
    stack = [row for row in above if np.count_nonzero(cells.codes[row]) > 1 or _is_units(cells, row, dates)]
    stack = stack[-6:] or [row for row in above[-1:] if not cells.codes[row, min(dates)]]
    blank, others = [""] * cells.width, [column for column in range(cells.width) if column not in dates]
    units = cells.texts(stack.pop()) if len(stack) > 1 and _is_units(cells, stack[-1], dates) else blank
    while len(stack) > 1 and all(cells.texts(stack[-1])[c].lower() in _SAYS_NOTHING for c in others):
        stack.pop()
    if not stack:
        return [*blank], blank, [cells.texts(row) for row in above]
    main = stack.pop()
    titles = cells.texts(main)
    for upper in reversed(stack):
        named = [(titles[c], units[c]) for c in others if titles[c]]
        if cells.lines[main] - cells.lines[upper] > 4:
            break
        if units is blank and upper == main - 1 and _is_units(cells, upper, dates):
            units = cells.texts(upper)
        elif len(set(named)) < len(named) and not read_clock(cells.row(main)[others[len(others) // 2]]):
            over, texts = "", cells.texts(upper)
            for column in others:
                over = texts[column] or over  # a merged cell has its text at the left
                titles[column] = f"{over} {titles[column]}".strip() if titles[column] else ""
    for column in others:
        if unit := units[column].strip("()[]- "):
            titles[column] = f"{titles[column]} ({unit})".strip()
    return cells.row(main), titles, [cells.texts(row) for row in above if row < main]


def _is_units(cells: Cells, row: int, dates: set[int]) -> bool:
    texts = [text for c, text in enumerate(cells.texts(row)) if c not in dates and text not in ("", "-")]
    other = r"[\[(].{1,12}[\])]|[kM]?(V|A|VAr?h?)|Hz|%|°C|[€$£]|EUR|m[3³]|hh:mm(:ss)?"
    return any(map(bare_unit, texts)) and all(bare_unit(t) or re.fullmatch(other, t, re.I) for t in texts)


def find_tables(cells: Cells, notes: list[str]) -> list[SeriesTable]:
    """Blocks under equal headings make one table."""
    dates = _date_columns(cells)
    lead = min(dates)
    dates[lead] = _by_times_beside(cells, lead, dates)
    dated = np.flatnonzero(dates[lead].order)
    if len(cells) - len(dated) > _MOST_ODD_ROWS or not len(dated):
        raise NoTableError("Too many rows have no date.")
    runs = np.split(dated, np.flatnonzero(np.diff(dated) > 1) + 1)
    while len(runs) > 1 and _is_caption(cells, runs[0], runs[1], lead):
        runs.pop(0)
    tables = [SeriesTable(cells, runs[0], list(range(runs[0][0])), dates)]
    blocks, current = [[runs[0]]], 0
    for before, run in zip(runs, [*runs[1:], None], strict=True):
        between = list(range(before[-1] + 1, len(cells) if run is None else run[0]))
        header = next((row for row in reversed(between) if _is_header(cells, row, tables[current])), None)
        if run is None or header is None:
            _check_undated(tables[current], blocks[current], between, run is None, notes)
        else:
            close = [
                row for row in between[:1] if row < header and cells.lines[row] == cells.lines[row - 1] + 1
            ]
            _check_undated(tables[current], blocks[current], close, True, notes)
            table = SeriesTable(cells, run, between, dates)
            current = _place_among(tables, blocks, table, dates[lead])
        if run is None:
            tables[0].footnotes = [cells.texts(row) for row in between[:50]]
        else:
            blocks[current].append(run)
    for table, block in zip(tables, blocks, strict=True):
        table.rows = np.concatenate(block)
    return tables


def _by_times_beside(cells: Cells, lead: int, dates: dict[int, Stamps]) -> Stamps:
    """A date that is written once holds for the times under it. A day's total loses its date."""
    stamps, column, everything = dates[lead], lead + 1, np.arange(len(cells))
    dated = np.flatnonzero(stamps.order)
    if column == cells.width or column in dates or not len(dated):
        return stamps
    beside = cells.column(_spread(dated, 20), column)
    if 2 * sum(bool(read_clock(cell)) and not is_number(cell) for cell in beside) < len(beside):
        return stamps
    has_time = read_clocks(cells.column(everything, column))[:, 0] != NONE
    goes_on = has_time & (cells.codes[:, lead] == 0)
    stamps = stamps.at(np.maximum.accumulate(np.where(goes_on, 0, everything)))
    for row in dated[~has_time[dated]][:_MOST_ODD_ROWS]:
        if _TOTAL.match(cells.texts(row)[column]):
            stamps.order[row] = 0
    return stamps


def _is_caption(cells: Cells, run: Array, following: Array, lead: int) -> bool:
    """Such as "From: 2026-01-01" above the table."""
    if len(run) > 2:
        return False
    shapes = [[is_number(cell) for cell in cells.row(rows[0])] for rows in (run, following)]
    has_header = np.count_nonzero(cells.codes[following[0] - 1]) > 1
    is_bare = not any(shapes[0][:lead] + shapes[0][lead + 1 :])
    is_titled = run[0] > 0 and np.count_nonzero(cells.codes[run[0] - 1]) > 1
    return bool(has_header and (is_bare or (shapes[0] != shapes[1] and not is_titled)))


def _is_header(cells: Cells, row: int, table: SeriesTable) -> bool:
    found = cells.row(row)
    if found == table.header:
        return True
    lead = text_of(found[min(table.dates)])
    has_words = sum(not is_gap(cell) for cell in found) > 1 and not any(map(is_number, found))
    return has_words and not re.match(r"\d", lead)


def _place_among(
    tables: list[SeriesTable], blocks: list[list[Array]], table: SeriesTable, stamps: Stamps
) -> int:
    """A block goes on with the table of the same titles, unless it has another caption and the same times."""
    first = stamps.at(table.rows[:1]).key
    alike = [index for index, known in enumerate(tables) if known.titles == table.titles]
    for index in sorted(alike, key=lambda index: (caption_of(tables[index]) != caption_of(table), -index)):
        if not caption_of(table) or caption_of(table) == caption_of(tables[index]):
            return index
        if not (stamps.at(np.concatenate(blocks[index])).key == first).any():
            return index
    if len(tables) >= 500:
        raise ScenarioError("The file has more than 500 different tables.")
    tables.append(table)
    blocks.append([])
    return len(tables) - 1


def caption_of(table: SeriesTable) -> str:
    """The nearest line above the titles that does not just state the period."""
    lines = (" ".join(filter(None, row)) for row in reversed(table.captions))
    return next((line[:60] for line in lines if not re.search(r"\d[-/.]\d+[-/.]\d", line)), "")


def _check_undated(
    table: SeriesTable, block: list[Array], rows: list[int], is_last: bool, notes: list[str]
) -> None:
    """A row with numbers but no date must be a total, or else a reading would be lost."""
    cells, lead = table.cells, min(table.dates)
    if not rows:
        return
    usual = [c for c, cell in enumerate(cells.row(block[-1][-1])) if c != lead and is_number(cell)]
    for row in rows:
        found, texts = cells.row(row), cells.texts(row)
        columns = [column for column in usual if is_number(found[column])]
        if not columns:
            continue
        is_footnote = is_last and bool(re.match(r"[^\W\d][^\d]*:$", texts[lead]))
        if any(map(_TOTAL.match, texts)) or (
            not texts[lead][:1].isdigit() and _adds_up(cells, block, row, columns)
        ):
            notes.append("Rows of totals are left out.")
        elif not is_footnote:
            raise _not_a("date", cells, row, lead, table.titles)


def _adds_up(cells: Cells, block: list[Array], row: int, columns: list[int]) -> bool:
    for rows in (block[-1], np.concatenate(block)):
        for mark in ".,":
            try:
                values, _ = cells.numbers(np.append(rows, row), columns, [""] * cells.width, mark)
            except ScenarioError:
                continue
            sums, stated = np.nansum(values[:, :-1], axis=1), values[:, -1]
            if len(rows) > 1 and (np.isclose(sums, stated, rtol=0.01) & (stated != 0)).any():
                return True
    return False


def stated_unit(table: SeriesTable) -> str | None:
    """The one unit that is named above the table, leaving aside figures such as a contract's 6.9 kW."""
    units = {
        unit_of(text)
        for row in table.captions
        for text, following in zip(row, [*row[1:], ""], strict=True)
        if not re.search(r"\d ?[km]?w|wh?\W+\d[\d.,]*$", text, re.IGNORECASE) and not is_number(following)
    } - {None}
    return units.pop() if len(units) == 1 else None
