"""A sheet held compactly, so that whole columns can be worked on and equal cells are read only once."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, count, islice
from operator import itemgetter
from pathlib import Path

import numpy as np

from ceap_gui.files.series.series_file import MAX_VALUES, Array
from ceap_gui.files.series.units import bare_unit, is_energy, kwh_in
from ceap_gui.files.tables import reading
from ceap_gui.files.tables.reading import MAX_COLUMNS, Cell, NumberReader, Sheet, text_of
from ceap_gui.files.text import decode, read_bytes
from ceap_gui.model.base import MAX_NUMBER, ScenarioError

_GAPS = {
    "",
    "-",
    "–",
    "—",
    "--",
    "---",
    "n/a",
    "na",
    "n/e",
    "nan",
    "null",
    "none",
    "?",
    "#n/a",
    "#nv",
    "n.v.",
}
_GAPS |= {"unavailable", "unknown"}
_NUMBER = re.compile(r"([-+−]?[\d.,'’ ]*\d[.,]?(?:[eE][-+]?\d+)?) ?(\D{0,12})")
_PLAIN = {".": re.compile(r"-?[0-9]{1,9}(?:\.[0-9]+)?"), ",": re.compile(r"-?[0-9]{1,9}(?:,[0-9]+)?")}
_MONEY = re.compile(r"(\()?([-−]?)(?:[€$£] ?([-−]?[\d.,]+)|([\d.,]+) ?[€$£])(?(1)\))")
_TOO_LARGE = f"The table is past the limit of {MAX_VALUES:,} cells or {MAX_COLUMNS:,} columns."


def is_gap(cell: Cell) -> bool:
    return text_of(cell).lower() in _GAPS


def is_number(cell: Cell) -> bool:
    """With or without a unit."""
    if isinstance(cell, float):
        return True
    found = _NUMBER.fullmatch(text_of(cell)[:60])
    return bool(found and (not found[2] or bare_unit(found[2])))


def is_money(cell: Cell) -> bool:
    return bool(_MONEY.fullmatch(text_of(cell)))


def _without_currency(cell: Cell) -> Cell:
    """Accountants put a negative amount in brackets."""
    found = _MONEY.fullmatch(text_of(cell))
    if not found:
        return cell
    return ("-" if found[1] else found[2]) + (found[3] or found[4])


def numbered(items: Iterable[object]) -> tuple[list, Array]:  # type: ignore[type-arg]
    """The distinct items as they first come, and each item's place among them."""
    places: dict[object, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), np.int32)
    return list(places), codes


def _rows_at_once(width: int) -> int:
    """A few hundred are gone before the garbage collector looks. Wide tables gain more by sharing cells."""
    return 300 if width < 50 else 200_000 // width


class Cells:
    """`codes[row, column]` is a place in `known`, where 0 is the empty cell. Empty rows are gone."""

    def __init__(self, name: str, rows: Iterable[tuple[int, list[Cell]]], separator: str = "") -> None:
        self.name, self.separator = name, separator
        found: list[tuple[Cell, ...]] = [("",)]  # the garbage collector skips tuples of text
        pieces, lines, height, width, size = [], [], 0, 1, 1
        filled = filter(itemgetter(1), rows)
        while chunk := list(islice(filled, _rows_at_once(width) if height else 50)):
            row_numbers, cells = zip(*chunk, strict=True)
            lengths = np.fromiter(map(len, cells), int)
            distinct, codes = numbered(chain.from_iterable(cells))
            places = np.arange(len(distinct), dtype=np.int32) + size
            places[[i for i, cell in enumerate(distinct) if isinstance(cell, str) and not cell.strip()]] = 0
            found.append(tuple(distinct))
            size += len(distinct)
            height, width = height + len(chunk), max(width, int(lengths.max()))
            if height * width > MAX_VALUES or width > MAX_COLUMNS:
                raise ScenarioError(_TOO_LARGE)
            piece = np.zeros((len(chunk), width), np.int32)
            piece[np.arange(width) < lengths[:, None]] = places[codes]
            pieces.append(piece)
            lines.append(np.array(row_numbers))
        self.known = tuple(chain.from_iterable(found))
        if not any(piece.any() for piece in pieces):
            raise ScenarioError("The file is empty.")
        codes = np.concatenate([np.pad(piece, ((0, 0), (0, width - piece.shape[1]))) for piece in pieces])
        kept = codes.any(axis=1)
        self.width = int(np.flatnonzero(codes.any(axis=0))[-1]) + 1
        self.codes, self.lines = codes[kept, : self.width], np.concatenate(lines)[kept]

    def __len__(self) -> int:
        return len(self.codes)

    def row(self, row: int) -> list[Cell]:
        return [self.known[code] for code in self.codes[row].tolist()]

    def texts(self, row: int) -> list[str]:
        return [text_of(cell) for cell in self.row(row)]

    def column(self, rows: Array, column: int) -> list[Cell]:
        return list(map(self.known.__getitem__, self.codes[rows, column].tolist()))

    def write(self, rows: Array, column: int, distinct: list[Cell], codes: Array = 0) -> None:
        """`codes` has each row's place among the distinct cells."""
        self.codes[rows, column] = len(self.known) + codes
        self.known += tuple(distinct)

    def drop_currency(self, rows: Array, column: int) -> None:
        distinct, codes = numbered(self.column(rows, column))
        self.write(rows, column, [_without_currency(cell) for cell in distinct], codes)

    def refusal(self, row: int, column: int, title: str, cause: str) -> ScenarioError:
        place = Sheet(self.name, [], [int(self.lines[row])]).place(0, column, title)
        return ScenarioError(f"{place}: {cause}")

    def numbers(
        self, rows: Array, columns: list[int], titles: list[str], decimal: str | None
    ) -> tuple[Array, list[str | None]]:
        """One row of the result for each column, with NaN for gaps, and the units that the cells name."""
        codes = self.codes[rows][:, columns].T
        is_used = np.zeros(len(self.known), bool)
        is_used[codes] = True
        used = np.flatnonzero(is_used)
        cells, places = numbered(map(self.known.__getitem__, used.tolist()))
        reader = NumberReader(Sheet(self.name, [], [], self.separator), cells, decimal)
        is_plain = _PLAIN[reader.mark].fullmatch if reader.mark else re.compile("[0-9]{1,9}").fullmatch
        values, units = np.full(len(cells), np.nan), {}
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and is_plain(cell):
                values[index] = float(cell.replace(",", "."))
            elif isinstance(cell, float) and abs(cell) <= MAX_NUMBER:
                values[index] = cell
            elif not is_gap(cell):
                found = _NUMBER.fullmatch(text_of(cell)[:60])
                if found and found[2] and (unit := bare_unit(found[2])):
                    cell, units[index] = found[1], unit
                try:
                    values[index] = reader.number(cell)
                except ScenarioError as error:
                    row, column = np.argwhere(used[places == index][0] == codes.T)[0]
                    at = columns[column]
                    raise self.refusal(rows[row], at, titles[at], str(error)) from None
        place_of = np.zeros(len(self.known), np.int32)
        place_of[used] = places
        codes = place_of[codes]
        table = values[codes]
        if not units:
            return table, [None] * len(columns)
        names, kinds = numbered(units.get(index) for index in range(len(cells)))
        return table, [
            _in_one_unit(table[i], kinds[codes[i]], names, titles[at]) for i, at in enumerate(columns)
        ]


def _in_one_unit(values: Array, kinds: Array, names: list[str | None], title: str) -> str | None:
    """Portals write 850 Wh under 1.2 kWh. The values are changed in place, to the commonest unit."""
    counts = np.bincount(kinds)
    present: dict[int, str] = {int(k): name for k in np.argsort(-counts) if counts[k] and (name := names[k])}
    if len(present) < 2:
        return next(iter(present.values()), None)
    main, *others = present.values()
    if any("/" in main + other or is_energy(other) != is_energy(main) for other in others):
        raise ScenarioError(f"The column {title} mixes {main} with {', '.join(others)}.")
    for kind, name in present.items():
        values[kinds == kind] = values[kinds == kind] * kwh_in(name) / kwh_in(main)
    return main


def read_cells(path: Path) -> list[Cells]:
    """The largest sheet first."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = sorted(reading.read_sheets(path), key=lambda sheet: -len(sheet.rows) * len(sheet.rows[0]))
        return [Cells(sheet.name, zip(sheet.numbers, sheet.rows, strict=True)) for sheet in sheets]
    separator, rows = reading.separated_rows(decode(data), MAX_VALUES)
    del data
    return [Cells(path.name, rows, separator)]
