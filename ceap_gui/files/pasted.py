"""Tables on the clipboard, from a spreadsheet, a CSV file or the paper."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import parse_price

MAX_PASTED = 500_000

_INTERVAL = re.compile(r"\s*\[([^\[\]]*)\][\s,;:]*(.*)")
_CLEAR_COMMA = re.compile(r"(?<![\d.,])(\d+,(\d{1,2}|\d{4,})|0,\d+)(?![\d.,])|\d\.\d{3},\d")
_CLEAR_POINT = re.compile(r"(?<![\d.,])(\d+\.(\d{1,2}|\d{4,})|0\.\d+)(?![\d.,])|\d,\d{3}\.\d")


def read_cells(text: str) -> list[list[str]]:
    """The rows of cells, with a decimal point wherever the table as a whole tells which mark it uses."""
    rows = _split_cells(text)
    mark = decimal_mark(cell for row in rows for cell in row)
    return [[with_decimal_point(cell, mark) for cell in row] for row in rows]


def _split_cells(text: str) -> list[list[str]]:
    """The rows of cells, without the empty rows and the empty columns at either side."""
    if len(text) > MAX_PASTED:
        raise ScenarioError(f"The pasted text has {len(text):,} characters; the limit is {MAX_PASTED:,}.")
    lines = [line for line in text.replace("\ufeff", "").splitlines() if line.strip(" \t;,\xa0")]
    plain = [line for line in lines if not _INTERVAL.fullmatch(line)]
    separator = _separator(plain)
    rows = [_interval_cells(line) or _cells(line, separator) for line in lines]
    used = [column for row in rows for column, cell in enumerate(row) if cell]
    if not used:
        return []
    first, width = min(used), max(used) + 1
    if len(rows) * width > MAX_PASTED:
        raise ScenarioError(
            f"The pasted table has {len(rows):,} rows of {width:,} cells; the limit is {MAX_PASTED:,} cells."
        )
    return [(row + [""] * width)[first:width] for row in rows]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the unambiguous numbers among the cells agree on."""
    text = " ".join(cells)
    comma, point = bool(_CLEAR_COMMA.search(text)), bool(_CLEAR_POINT.search(text))
    return None if comma == point else "," if comma else "."


def with_decimal_point(cell: str, mark: str | None) -> str:
    """Settles a number like 1,500 or 1.500 by the mark that the rest of its table uses."""
    if mark is None:
        return cell
    thousands = "." if mark == "," else ","
    ungrouped = re.sub(
        rf"(?<![\d.,])[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(?!\d)", lambda m: m[0].replace(thousands, ""), cell
    )
    return ungrouped.replace(mark, ".")


def join_cells(rows: Iterable[Sequence[str]]) -> str:
    """Tab-separated, as spreadsheets paste it."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_spreadsheet_text(text: str) -> str:
    """A name like =1+1 must not become a formula."""
    return "'" + text if text.lstrip()[:1] in tuple("=+-@") or text[:1] in tuple("\t\r") else text


def _separator(lines: list[str]) -> str | None:
    """None stands for spaces."""
    for separator in "\t;":
        if any(separator in line for line in lines):
            return separator
    header = lines[0] if lines else ""
    if re.fullmatch(r"[^\d,]+,[^\d\s,][^\d,]*", header) and all(line.count(",") == 1 for line in lines):
        return ","  # two titles, so 2,30 under them is two cells
    if all(map(_is_price, lines)):
        return None
    # Commas between spaced cells are decimal commas.
    data = [line for line in lines if re.search(r"\d", line)] or lines
    packed = [
        re.sub(r"\s*,\s*|\s+([+\-−])\s+|(?<=x)\s+", lambda m: m[1] or m[0].strip(), line.strip())
        for line in data
    ]
    listed = any(line.count(",") > 1 and not re.search(r"\s", line) for line in packed)
    return "," if listed or any(re.search(r'", ?|,"|\d, ', line) for line in data) else None


def _is_price(line: str) -> bool:
    try:
        parse_price(line, ",")
    except ScenarioError:
        return False
    return True


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return re.sub(r"(?<=x)\s*([+\-−])\s*|\s+([+\-−])\s+", r"\1\2", line, flags=re.IGNORECASE).split()
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise ScenarioError(f"The pasted text is not a table: {error}.") from None


def _interval_cells(line: str) -> list[str] | None:
    """`[-3,-1] 1.5x-0.5`, as the paper writes a row."""
    found = _INTERVAL.fullmatch(line)
    if not found:
        return None
    inside = found[1].strip()
    for separator in (r";|\.\.", r",\s+|,(?=[-−])", ",", r"\s+"):
        if len(ends := re.split(separator, inside)) > 1:
            break
    if len(ends) > 2:
        raise ScenarioError(f"“[{inside[:40]}]” could be split in several ways. Write it like [0,5; 2].")
    return [ends[0].strip(), ends[-1].strip(), found[2].strip()]
