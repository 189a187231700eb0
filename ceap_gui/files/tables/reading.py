"""Any CSV or XLSX file as sheets of cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ceap_gui.files import pasted
from ceap_gui.files.tables.formulas import check_worked_out
from ceap_gui.files.text import decode, read_bytes
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact, parse_number

MAX_CELLS = 5_000_000
MAX_COLUMNS = 2_000
MAX_UNPACKED_BYTES = 300 * 2**20
_TOO_LARGE = f"The table is past the limit of {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns."

Cell = str | float | datetime | time
"""An empty cell is an empty string."""


class Sheet(NamedTuple):
    name: str
    rows: list[list[Cell]]
    """All of one length."""
    numbers: list[int]
    """Each row's number in the file; empty rows are gone."""
    separator: str = ""

    def place(self, row: int, column: int | None = None, header: str = "") -> str:
        place = f"{self.name}, row {self.numbers[row]}"
        return (
            place
            if column is None
            else f"{place}, column {column_letter(column)}" + (f" ({header})" if header else "")
        )


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def text_of(cell: Cell) -> str:
    return (
        exact(cell)
        if isinstance(cell, float)
        else " ".join(unicodedata.normalize("NFC", str(cell)).replace("\0", "").split())
    )


def is_total(row: list[Cell]) -> bool:
    first = next((text_of(cell) for cell in row if cell != ""), "")
    return first.casefold().rstrip(":") in (
        "total",
        "totals",
        "grand total",
        "sum",
        "summe",
        "gesamt",
        "totale",
    )


def is_units(row: list[Cell]) -> bool:
    """A row under the header that only has the columns' units."""
    cells = [text for cell in row if (text := text_of(cell).strip("()[] ")) not in ("", "-")]
    return bool(cells) and all(re.fullmatch(r"(\D{1,6}/)?[kM]?Wh?", text, re.IGNORECASE) for text in cells)


class NumberReader:
    """Reads a sheet's numbers by the decimal mark that the clear ones among them show."""

    def __init__(self, sheet: Sheet, cells: list[Cell], decimal: str | None) -> None:
        self.mark = decimal or pasted.decimal_mark(cell for cell in cells if isinstance(cell, str))
        # Semicolons suggest a language in which 1.500 is fifteen hundred.
        self._wary = self.mark is None and sheet.separator == ";"

    def settled(self, cell: Cell) -> str:
        text = unicodedata.normalize("NFKC", text_of(cell))
        if isinstance(cell, float):
            return text
        if (self._wary or ("," in text and self.mark is None)) and re.fullmatch(
            r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text
        ):
            readings = f"{exact(float(text.replace(',', '.')))} or {re.sub('[.,]', '', text)}"
            raise ScenarioError(
                f"“{text}” could mean {readings}. Say which decimal mark the file uses (--decimal)."
            )
        return pasted.with_decimal_point(text, self.mark)

    def number(self, cell: Cell) -> float:
        return cell if isinstance(cell, float) and abs(cell) < 1e18 else parse_number(self.settled(cell))


def read_sheets(path: Path) -> list[Sheet]:
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError(
            "This is an old or a password-protected Excel file. Save it as plain XLSX or CSV."
        )
    sheets = _workbook(data) if data.startswith(b"PK\x03\x04") else [_separated(decode(data), path.name)]
    if not any(sheet.rows for sheet in sheets):
        raise ScenarioError("The file is empty.")
    return [sheet for sheet in sheets if sheet.rows]


class _Collector:
    def __init__(self) -> None:
        self._cells = 0

    def sheet(self, name: str, numbered: Iterable[tuple[int, list[Cell]]], separator: str = "") -> Sheet:
        rows: list[list[Cell]] = []
        numbers, width = [], 0
        for number, row in numbered:
            written = len(row)
            while row and isinstance(row[-1], str) and not row[-1].strip():
                row.pop()
            # A sheet may be formatted down to its last row, so an empty one counts for little.
            self._cells += max(written, width) if row else 1 + written // 8
            if len(row) > width:
                self._cells += (len(row) - width) * len(rows)
                width = len(row)
            if self._cells > MAX_CELLS or width > MAX_COLUMNS:
                raise ScenarioError(_TOO_LARGE)
            if row:
                rows.append(row)
                numbers.append(number)
        return Sheet(name, [row + [""] * (width - len(row)) for row in rows], numbers, separator)


def _separated(text: str, name: str) -> Sheet:
    separator, rows = separated_rows(text)
    return _Collector().sheet(name, rows, separator)


def separated_rows(text: str, most_cells: int = MAX_CELLS) -> tuple[str, Iterator[tuple[int, list[Cell]]]]:
    """The separator, and each row with its number."""
    declared = re.match(r'"?sep=(.)"?[ \t]*(\r\n?|\n)', text)
    separator = declared[1] if declared else _likely_separator(text[:100_000])
    if text.count(separator) + text.count("\n") > most_cells + MAX_CELLS:  # before a line fills the memory
        raise ScenarioError(
            f"The table is past the limit of {most_cells:,} cells or {MAX_COLUMNS:,} columns."
        )
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")  # a quarter of StringIO's size
    return separator, islice(_rows(lines, separator), bool(declared), None)


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t", strict=True)
    try:
        for row in reader:
            yield reader.line_num, row  # type: ignore[misc]
    except csv.Error as error:
        raise ScenarioError(
            f"Line {reader.line_num}: not a valid table: {error}. Is a quote out of place?"
        ) from None


def _likely_separator(sample: str) -> str:
    """The one that most lines have equally often. Commas come last, since they may be decimal ones."""
    lines = [line for line in re.sub(r'"[^"]*"', "", sample).splitlines()[:200] if line.strip()]

    def agreement(separator: str) -> float:
        counts = Counter(line.rstrip(separator + " ").count(separator) for line in lines if separator in line)
        present = sum(counts.values())
        return present + max(counts.values(), default=0) / 1000 + (separator != ",") * present / 4

    return max(",;\t|", key=agreement)


def _workbook(data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ScenarioError(f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB.")
            check_worked_out(archive)
        with warnings.catch_warnings(action="ignore"):
            book, collector, sheets = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=True),
                _Collector(),
                [],
            )
            for page in book.worksheets:
                page.reset_dimensions()
                rows = ([_cell(value) for value in row] for row in page.iter_rows(values_only=True))
                sheets.append(collector.sheet(page.title, enumerate(rows, 1)))
        return sheets
    except ScenarioError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ScenarioError(
            f"This is not a readable XLSX workbook ({type(error).__name__}: {error})."
        ) from None


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return re.sub(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", lambda found: chr(int(found[1], 16)), value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime(value.year, value.month, value.day)
    return value if isinstance(value, datetime | time) else "" if value is None else str(value)
