"""A scenario as sheets that import again unchanged, and the template to fill in."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ceap_gui.files.extras import CIRCUIT_COLUMNS, TERMINAL_COLUMNS, electrical_values, extras_text
from ceap_gui.files.tables.writing import xlsx_bytes
from ceap_gui.files.text import write_or_explain
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.present.table import Cell, Column, Table

SHEETS = ("Prosumers", "Offers", "Links")
EXTRAS_SHEET = "Further data"
EXTRAS_TITLE = "The rest of the scenario, as JSON"

_CELL_LIMIT = 30_000


def _table(title: str, columns: str, rows: list[list[Cell]]) -> Table:
    return Table(title, [Column(name) for name in columns.split(", ")], rows)


def _with_electrical(
    table: Table, items: Sequence[Prosumer | Link], columns: Mapping[str, tuple[str, str]]
) -> Table:
    """Adds the columns that some row has a value for."""
    values = [electrical_values(item.electrical) for item in items]
    keys = [key for key in columns if any(key in each for each in values)]
    return table._replace(
        columns=[*table.columns, *(Column(columns[key][0]) for key in keys)],
        rows=[[*row, *map(each.get, keys)] for row, each in zip(table.rows, values, strict=True)],
    )


def scenario_tables(scenario: Scenario) -> list[Table]:
    extras = extras_text(scenario)
    capacity = "Capacity" if scenario.slot_hours == 1 else "Capacity (per slot)"
    prosumers = _table(
        "Prosumers",
        "Id, Name, X, Y, Kind",
        [[p.id, p.name, *(p.position or (None, None)), p.kind] for p in scenario.prosumers],
    )
    links = _table(
        "Links",
        f"From, To, {capacity}, Open",
        [[k.source, k.target, k.capacity, "yes" if k.open else "no"] for k in scenario.links],
    )
    return [
        _with_electrical(prosumers, scenario.prosumers, TERMINAL_COLUMNS),
        _table(
            "Offers",
            "Prosumer, Min, Max, Slope, Intercept",
            [[p.id, r.min, r.max, r.slope, r.intercept] for p in scenario.prosumers for r in p.offer],
        ),
        _with_electrical(links, scenario.links, CIRCUIT_COLUMNS),
        Table(
            EXTRAS_SHEET,
            [Column(EXTRAS_TITLE)],
            [[f"|{extras[i : i + _CELL_LIMIT]}|"] for i in range(0, len(extras), _CELL_LIMIT)],
        ),
    ]


def _template_tables() -> list[Table]:
    members: list[list[Cell]] = [
        ["cabinet", "Cabinet", None, None, None, None],
        ["house", "Made-up house", 3, 35, None, None],
        ["roof", "Made-up roof", None, None, 5, 6],
        ["plant", "Made-up plant", None, None, None, None],
    ]
    advice = [
        "Replace the made-up rows with your own, then use File > Import.",
        "Prosumers: one row each. For a plain offer, fill in what it buys or sells, and at what price.",
        "Offers: for anything else, rows as in the offer table. Negative amounts are sold.",
        "Links: an empty capacity is unlimited.",
        "For a power flow, give Links the columns Cable type, such as NAYY 4x150, and Length (m).",
    ]
    return [
        _table(
            "Prosumers", "Id, Name, Buys (kWh), Buy price (c€/kWh), Sells (kWh), Sell price (c€/kWh)", members
        ),
        _table(
            "Offers", "Prosumer, Min (kWh), Max (kWh), Price", [["plant", -10, -4, "20x"], ["plant", 0, 0, 0]]
        ),
        _table(
            "Links",
            "From, To, Capacity (kWh), Open",
            [["cabinet", id, 10, "no"] for id in ("house", "roof", "plant")],
        ),
        Table("How to fill this in", [Column("Advice")], [[line] for line in advice]),
    ]


def save_template(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise ScenarioError("The template is a workbook, so its name must end in .xlsx.")
    write_or_explain(path, xlsx_bytes(_template_tables()))
