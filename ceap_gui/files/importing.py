"""Importing in two steps, so that people can correct the guesses in between: read, then build."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ceap_gui.files.graphs import read_graphml
from ceap_gui.files.grids.pandapower import is_pandapower, read_pandapower
from ceap_gui.files.grids.power_grid import PowerGrid
from ceap_gui.files.grids.to_market import Prices, default_prices, to_market
from ceap_gui.files.imported import Imported
from ceap_gui.files.scenario_json import loads
from ceap_gui.files.tables import columns
from ceap_gui.files.tables.columns import ColumnPlan
from ceap_gui.files.tables.reading import Sheet, read_sheets
from ceap_gui.files.tables.scenario_sheets import SHEETS
from ceap_gui.files.tables.to_scenario import from_tables, is_exported
from ceap_gui.files.text import decode, read_bytes
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Scenario

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
GRID_SUFFIXES = (".m", ".json", ".graphml")


class Sources(NamedTuple):
    """At most one grid, and any number of sheets that add to it."""

    grid: PowerGrid | Scenario | None
    sheets: list[Sheet]


class Choices(NamedTuple):
    prices: Prices | None = None
    slot_hours: float = 1.0
    plans: Sequence[ColumnPlan] = ()
    decimal: str | None = None


def needs_import(path: Path) -> bool:
    """Whether a file is something other than a scenario."""
    if path.suffix.lower() != ".json":
        return path.suffix.lower() in TABLE_SUFFIXES + GRID_SUFFIXES
    try:
        with path.open("rb") as file:
            return is_pandapower(file.read(4000).replace(b"\0", b"").decode("ascii", "ignore"))
    except OSError:
        return False


def read_sources(paths: Sequence[Path]) -> Sources:
    grid, sheets = None, []
    for path in paths:
        try:
            if path.suffix.lower() in TABLE_SUFFIXES:
                sheets += read_sheets(path)
            elif grid is None:
                grid = _read_grid(path)
            else:
                raise ScenarioError("Only one grid can be imported at a time.")
        except ScenarioError as error:
            raise ScenarioError(f"{path.name}: {error}") from None
    return Sources(grid, sheets)


def _read_grid(path: Path) -> PowerGrid | Scenario:
    suffix = path.suffix.lower()
    if suffix not in GRID_SUFFIXES:
        raise ScenarioError(
            f"Cannot tell its format. These can be imported: {', '.join(GRID_SUFFIXES + TABLE_SUFFIXES[:4])}."
        )
    if suffix == ".graphml":
        return read_graphml(read_bytes(path))
    text = decode(read_bytes(path))
    if suffix == ".m":
        from ceap_gui.files.grids.matpower import read_matpower  # loads numpy

        grid = read_matpower(text)
    elif is_pandapower(text[:4000]):
        grid = read_pandapower(text)
    else:
        return loads(text)
    grid.name = grid.name or path.stem
    return grid


def default_choices(sources: Sources, corrections: Mapping[str, str]) -> Choices:
    exported = is_exported(sources.sheets)
    plans = [
        ColumnPlan(0, ("",) * len(sheet.rows[0]))
        if exported and sheet.name not in SHEETS
        else columns.guess(sheet, corrections)
        for sheet in sources.sheets
    ]
    return Choices(default_prices(sources.grid) if isinstance(sources.grid, PowerGrid) else None, plans=plans)


def build(sources: Sources, choices: Choices) -> Imported:
    grid, imported = sources.grid, None
    if isinstance(grid, PowerGrid):
        imported = to_market(grid, choices.prices or default_prices(grid), choices.slot_hours)
    elif grid is not None:
        imported = Imported(
            grid,
            []
            if sources.sheets
            else [f"{counted(len(grid.prosumers), 'prosumer')} and {counted(len(grid.links), 'link')}."],
        )
    if imported and not sources.sheets:
        return imported
    added = from_tables(
        sources.sheets, choices.plans, imported.scenario if imported else None, choices.decimal
    )
    return (
        Imported(
            added.scenario,
            *([*first, *second] for first, second in zip(imported[1:], added[1:], strict=True)),
        )
        if imported
        else added
    )
