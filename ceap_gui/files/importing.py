"""Importing in two steps, so that people can correct the guesses in between: read, then build."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ceap_gui.files.graphs import import_graphml
from ceap_gui.files.grids.pandapower import is_pandapower, read_pandapower
from ceap_gui.files.grids.power_grid import PowerGrid
from ceap_gui.files.grids.to_market import Prices, default_prices, to_market
from ceap_gui.files.imported import Imported
from ceap_gui.files.scenario_json import loads
from ceap_gui.files.tables import columns, contents
from ceap_gui.files.tables.columns import ColumnPlan
from ceap_gui.files.tables.reading import Sheet, read_sheets, text_of
from ceap_gui.files.tables.scenario_sheets import SHEETS
from ceap_gui.files.tables.to_scenario import from_tables, is_exported
from ceap_gui.files.text import decode, read_bytes
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Scenario

Grid = PowerGrid | Scenario | Imported


def _read_matpower(data: bytes) -> Grid:
    from ceap_gui.files.grids.matpower import read_matpower  # loads numpy

    return read_matpower(decode(data))


def _read_json(data: bytes) -> Grid:
    text = decode(data)
    return read_pandapower(text) if is_pandapower(text[:4000]) else loads(text)


# The one list of importers. The file dialog and the messages are made from it.
GRID_READERS: dict[str, Callable[[bytes], Grid]] = {
    ".m": _read_matpower,
    ".json": _read_json,
    ".graphml": import_graphml,
}
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
IMPORTABLE = (*GRID_READERS, *TABLE_SUFFIXES)
_OLD_WORKBOOK = ".xls"  # goes to the tables' reader, which says how to convert it


class Sources(NamedTuple):
    """At most one grid, and any number of sheets that add to it."""

    grid: Grid | None
    sheets: list[Sheet]


class Choices(NamedTuple):
    prices: Prices | None = None
    slot_hours: float | None = None
    plans: Sequence[ColumnPlan] = ()
    decimal: str | None = None


def needs_import(path: Path) -> bool:
    """Whether a file is something other than a scenario."""
    if path.suffix.lower() != ".json":
        return path.suffix.lower() in (*IMPORTABLE, _OLD_WORKBOOK)
    try:
        with path.open("rb") as file:
            return is_pandapower(file.read(4000).replace(b"\0", b"").decode("ascii", "ignore"))
    except OSError:
        return False


def read_sources(paths: Sequence[Path]) -> Sources:
    grid, sheets = None, []
    for path in paths:
        try:
            if path.suffix.lower() in (*TABLE_SUFFIXES, _OLD_WORKBOOK):
                sheets += read_sheets(path)
            elif grid is None:
                grid = _read_grid(path)
            else:
                raise ScenarioError("Only one grid can be imported at a time.")
        except ScenarioError as error:
            raise ScenarioError(f"{path.name}: {error}") from None
    return Sources(grid, sheets)


def _read_grid(path: Path) -> Grid:
    read = GRID_READERS.get(path.suffix.lower())
    if read is None:
        raise ScenarioError(f"Cannot tell its format. These can be imported: {', '.join(IMPORTABLE)}.")
    grid = read(read_bytes(path))
    if isinstance(grid, PowerGrid):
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
    if not exported:
        found = contents.with_links_found(sources.sheets, plans, _names_in(sources.grid))
        told = set(map(columns.words_in, corrections))
        for index, (sheet, plan) in enumerate(zip(sources.sheets, found, strict=True)):
            if told.isdisjoint(columns.words_in(text_of(cell)) for cell in sheet.rows[plan.header]):
                plans[index] = plan
    return Choices(default_prices(sources.grid) if isinstance(sources.grid, PowerGrid) else None, plans=plans)


def _names_in(grid: Grid | None) -> list[str]:
    if isinstance(grid, Imported):
        grid = grid.scenario
    if isinstance(grid, PowerGrid):
        return [bus.id for bus in grid.buses]
    return [name for p in grid.prosumers for name in (p.id, p.name) if name] if grid else []


def build(sources: Sources, choices: Choices) -> Imported:
    grid, imported = sources.grid, None
    if isinstance(grid, PowerGrid):
        imported = to_market(grid, choices.prices or default_prices(grid), choices.slot_hours)
    elif isinstance(grid, Imported):
        imported = grid._replace(read=()) if sources.sheets else grid
    elif grid is not None and sources.sheets:
        imported = Imported(grid, [])
    elif grid is not None:
        size = f"{counted(len(grid.prosumers), 'prosumer')} and {counted(len(grid.links), 'link')}."
        imported = Imported(grid, [size])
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
