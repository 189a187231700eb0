"""Reads tables of many members' readings, and matches their columns to prosumers."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ceap_gui.files.member_names import ROLES, Directory, bare_name, names_a_total, role_in, words
from ceap_gui.files.series import sniffing
from ceap_gui.files.series.reader import SeriesFile, read_series
from ceap_gui.model.base import MAX_NAME
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known

Tables = list[tuple[Path, SeriesFile]]
_SLOT_TITLE = re.compile(r"(HE ?)?\d\d?([:.]\d\d)?( ?- ?\d\d?[:.]\d\d)?", re.IGNORECASE)
_NO_MEMBER = re.compile(
    r"/|^.?$|\(i\)|\b(time|date|end|start|hour|zeit|datum|bis|von|status|quality|units?|price|cost|tariff?|rate"
    r"|voltage|id|register|current|reactive|day|night|peak|t2m|ws10m|h_sun|int"
    r"|hora|ora|heure|uur|stunde|rrp|t[12]|temp\w*)\b",
    re.IGNORECASE,
)


class ColumnMatch(NamedTuple):
    table: int
    column: str
    title: str
    prosumer: str | None
    role: str
    new_name: str
    """What a prosumer that is added for it is called."""
    is_new: bool = False
    is_total: bool = False
    """Of the other columns. As a member, it would count everyone twice."""


def read_tables(paths: Sequence[Path], **options: Any) -> Tables:
    return [(path, read_series(path, **options)) for path in paths]


def matches_of(scenario: Scenario, tables: Tables) -> list[ColumnMatch]:
    """By the column's name, or else the file's. Prices, and the registers of a sum, are passed over."""
    directory, found = Directory(scenario.prosumers), []
    for number, (path, file) in enumerate(tables):
        parts = {part for each in file.series for part in each.parts}
        columns = [
            each.name for each in file.series if each.name not in parts and "/" not in (each.unit or "")
        ]
        of_file = directory.read(path.stem)
        members = {words(bare_name(each)) for each in columns if not names_a_total(each)} - {()}
        for column in columns:
            prosumer, role = directory.read(column)
            name = bare_name(column)
            is_files = len(columns) == 1 or not name
            if of_file.prosumer and is_files and (prosumer is None or not name):
                prosumer, role = of_file.prosumer, role_in(words(column))
            if not name or (len(columns) == 1 and len(tables) > 1):
                name = bare_name(path.stem) or path.stem
            title = column if len(tables) == 1 else f"{path.name}: {column}"
            role = role or of_file.role or "demand"
            is_total = not prosumer and len(members) > 1 and names_a_total(column)
            name = name[: MAX_NAME - 10]
            found.append(ColumnMatch(number, column, title, prosumer, role, name, is_total=is_total))
    return found


def corrected(scenario: Scenario, tables: Tables, wishes: Mapping[str, str], add: bool) -> list[ColumnMatch]:
    """`wishes` maps a column's title or a file's name to "ID", "ID:ROLE", or "" for nobody."""
    matches = [
        each._replace(is_new=add and not (each.prosumer or each.is_total))
        for each in matches_of(scenario, tables)
    ]
    for title, wish in wishes.items():
        id, _, role = wish.rpartition(":")
        if role not in ROLES or wish in scenario.index_of:
            id, role = wish, ""
        prosumer = Directory(scenario.prosumers).read(id).prosumer
        if id and not prosumer:
            check_known("prosumer", id, scenario.index_of)
        meant = [
            number
            for number, each in enumerate(matches)
            if title.casefold() in map(str.casefold, (each.title, each.column, tables[each.table][0].name))
        ]
        if not meant:
            check_known("column", title, [each.title for each in matches])
        for number in meant:
            each = matches[number]
            matches[number] = each._replace(prosumer=prosumer, role=role or each.role, is_new=False)
    return matches


def are_of_several(scenario: Scenario, paths: Sequence[Path]) -> bool:
    """From names and first rows alone: whether they hold several members, and not one meter's columns."""
    directory = Directory(scenario.prosumers)
    headers = [_header(path) for path in paths]
    names = [path.stem for path in paths] + [cell for header in headers for cell in header]
    if len({directory.read(name).prosumer for name in names} - {None}) > 1:
        return True
    strangers = (
        {words(bare_name(cell)) for cell in header if not _NO_MEMBER.search(cell)} - {()}
        for header in headers
    )
    return any(len(each) > 1 for each in strangers)


def _header(path: Path) -> list[str]:
    """The titles over columns of amounts. The first column holds the times."""
    for rows in sniffing.tops(path):
        for index, (above, row) in enumerate(pairwise(rows), 1):
            if sum(bool(re.fullmatch(r"-?\d[\d.,:/ T+Z-]*", cell)) for cell in row) > max(len(row) / 2, 1):
                is_record = bool(above) and above[0].isdigit()  # as in NEM12
                has_slots = sum(bool(_SLOT_TITLE.fullmatch(title)) for title in above) >= 23
                if is_record or has_slots:
                    return []
                return [
                    title
                    for column, title in enumerate(above)
                    if column and _holds_amounts(rows[index:], column)
                ]
    return []


def _holds_amounts(rows: list[list[str]], column: int) -> bool:
    """Not text, times, or an id that every row repeats."""
    cells = {row[column] for row in rows if column < len(row) and row[column]}
    numbers = [cell for cell in cells if re.fullmatch(r"-?\d*[.,]?\d+([.,]\d+)?( ?[kM]?Wh?)?", cell)]
    is_id = len(cells) == 1 and all(len(cell) > 5 and cell.isdigit() for cell in cells)
    return 2 * len(numbers) >= len(cells) and not is_id
