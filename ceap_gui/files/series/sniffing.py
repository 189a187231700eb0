"""Tells a meter or price file from other files, by its first rows alone."""

import codecs
import re
import warnings
from collections import defaultdict
from itertools import islice
from pathlib import Path

from ceap_gui.files.series.stamps import read_stamp
from ceap_gui.files.text import decode

_TOP_BYTES, _TOP_ROWS = 64_000, 80
_TIME_TITLE = re.compile(r"time|dat[aeou]|zeit|tijd|fecha|hor[ao]|heure|tid|aika", re.IGNORECASE)
_GRID_TITLE = re.compile(r"(capacity|offer|prosumer|bus|node|cable|link)s?\b", re.IGNORECASE)


def looks_like_series(path: Path) -> bool:
    """False also for a file that cannot be read."""
    return any(map(_is_dated, _written_tops(path)))


def tops(path: Path) -> list[list[list[str]]]:
    """The first rows of each sheet. The parts of a split date have no titles, since they name no series."""
    from ceap_gui.files.series.split_dates import part_columns

    tables = _written_tops(path)
    for rows in tables:
        for row in rows:
            for column in part_columns(row).values():
                row[column] = ""
    return tables


def _written_tops(path: Path) -> list[list[list[str]]]:
    try:
        with path.open("rb") as file:
            top = file.read(_TOP_BYTES)
        tables = _workbook_tops(path) if top.startswith(b"PK\x03\x04") else [_text_top(top)]
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        return []
    return tables


def _text_top(top: bytes) -> list[list[str]]:
    if len(top) == _TOP_BYTES and not top.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        top = top[: top.rfind(b"\n") // 2 * 2] if b"\0" in top[:2] else top.rpartition(b"\n")[0]
    text = decode(top).lstrip()
    if text.startswith(("{", "<", "%", "function")):
        return []
    lines = text.splitlines()[:_TOP_ROWS]
    separators = ";\t|" if 2 * sum(";" in line or "\t" in line for line in lines) > len(lines) else ",;\t|"
    cell = f'(?:^|[{separators}]) *("[^"]*"|[^{separators}]*)'
    return [[each.strip('" ') for each in re.findall(cell, line)] for line in lines]


def _workbook_tops(path: Path) -> list[list[list[str]]]:
    from openpyxl import load_workbook

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        tops = []
        for page in load_workbook(file, read_only=True, data_only=True).worksheets[:10]:
            page.reset_dimensions()
            rows = islice(page.iter_rows(values_only=True, max_col=30), _TOP_ROWS)
            tops.append([["" if cell is None else str(cell) for cell in row] for row in rows])
    return tops


def _has_split_dates(rows: list[list[str]]) -> bool:
    from ceap_gui.files.series.split_dates import is_omie, part_columns

    return any(is_omie(row) or (part_columns(row) and not _GRID_TITLE.search(" ".join(row))) for row in rows)


def _is_dated(rows: list[list[str]]) -> bool:
    """A list of members may have dates too, but it says what it lists and few of its dates have a time."""
    if _has_split_dates(rows):
        return True
    dated: dict[int, list[bool]] = defaultdict(list)
    titles: dict[int, str] = defaultdict(str)
    for row in rows:
        for column, cell in enumerate(row[:20]):
            has_time = bool(re.match(r"\d\d?:\d\d", "".join(row[column + 1 : column + 2])))
            if stamp := read_stamp(cell):
                dated[column].append(bool(stamp.clock and stamp.clock.minutes) or has_time or len(row) > 24)
            elif not cell and dated[column] and has_time:
                dated[column].append(True)  # the date is written once for its day
            elif re.fullmatch(r"[345]\d{4}([.,]\d+)?", cell) and _TIME_TITLE.search(titles[column]):
                dated[column].append(not cell.isdigit())
            elif not dated[column]:
                titles[column] += f" {cell}"
    if any(sum(timed) >= 2 for timed in dated.values()):
        return True
    words = " ".join(titles.values())
    is_list = _GRID_TITLE.search(words) or re.search(r"\bname\b", " ".join(rows[0] if rows else []), re.I)
    return not is_list and any(len(timed) >= 3 or any(timed) for timed in dated.values())
