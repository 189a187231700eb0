"""Reads tables of many members' readings, and matches their columns to prosumers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ceap_gui.files.member_names import Directory, bare_name, role_in, words
from ceap_gui.files.series.reader import SeriesFile, read_series
from ceap_gui.model.base import MAX_NAME
from ceap_gui.model.scenario import Scenario

Tables = list[tuple[Path, SeriesFile]]


class ColumnMatch(NamedTuple):
    table: int
    column: str
    title: str
    prosumer: str | None
    role: str
    new_name: str
    """What a prosumer that is added for it is called."""
    is_new: bool = False


def read_tables(paths: Sequence[Path], **options: Any) -> Tables:
    return [(path, read_series(path, **options)) for path in paths]


def matches_of(scenario: Scenario, tables: Tables) -> list[ColumnMatch]:
    """By the column's name, or else the file's. Prices, and the registers of a sum, are passed over."""
    directory, found = Directory(scenario.prosumers), []
    for number, (path, file) in enumerate(tables):
        parts = {part for each in file.series for part in each.parts}
        columns = [each.name for each in file.series if each.name not in parts and "/" not in (each.unit or "")]
        of_file = directory.read(path.stem)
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
            found.append(ColumnMatch(number, column, title, prosumer, role, name[: MAX_NAME - 10]))
    return found


def names_several(scenario: Scenario, tables: Tables) -> bool:
    """Whether they are about more than one member, and not one meter's several columns."""
    matches = matches_of(scenario, tables)
    return len({each.prosumer or words(each.new_name) for each in matches}) > 1
