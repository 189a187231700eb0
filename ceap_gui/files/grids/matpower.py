"""MATPOWER case files, with the columns that its CASEFORMAT page documents."""

import math
import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ceap_gui.files.grids.costs import Curve, Piecewise, Polynomial
from ceap_gui.files.grids.matpower_case import READ_COLUMNS, Case
from ceap_gui.files.grids.matpower_electrical import read_electrical
from ceap_gui.files.grids.power_grid import Branch, Bus, PowerGrid, Role, finite_range
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted, exact, listed

_Row = dict[str, float]
_REFERENCE, _ISOLATED = 3, 4
_BASE_KV_COLUMN, _DISTRIBUTION_UP_TO_KV = 9, 50
# Fields with which MATPOWER, or a tool that extends its format, would dispatch otherwise.
_DECISIVE_FIELDS = {
    "if": "interface limits",
    "reserves": "reserves",
    "softlims": "soft limits",
    "dclinecost": "costs of DC lines",
    "A": "extra constraints",
    "N": "extra costs",
    "user_constraints": "extra constraints",
    "storage": "storage",
    "switch": "switches",
    "branchdc": "a DC grid",
}


class _Unit(NamedTuple):
    bus: str
    least: float
    most: float
    curve: Curve | None


def read_matpower(source: str) -> PowerGrid:
    case = Case(source)
    grid = PowerGrid(case.name, ("$", "¢"), assumed=list(case.applied), warnings=case.warnings)
    types = _read_buses(case, grid)
    _read_branches(case, grid, types)
    _read_dc_lines(case, grid, types)
    _read_generators(case, grid, types)
    read_electrical(case, grid)
    _note_the_rest(case, grid)
    _check_units(source, case, grid)
    return grid


def _read_buses(case: Case, grid: PowerGrid) -> dict[str, float]:
    """Returns each bus's type."""
    buses = _rows(case, "bus")
    if not buses:
        raise ScenarioError("This is not a MATPOWER case: it has no table mpc.bus.")
    names = case.bus_names if len(case.bus_names) == len(buses) else [""] * len(buses)
    types: dict[str, float] = {}
    cut_off = 0
    for row, (bus, name) in enumerate(zip(buses, names, strict=True), 1):
        id = exact(bus["number"])
        if id in types:
            raise ScenarioError(f"Row {row} of mpc.bus: its bus number is used twice.")
        if math.isinf(bus["demand"]):
            raise ScenarioError(f"Row {row} of mpc.bus: its load is infinite.")
        types[id] = bus["type"]
        grid.buses.append(Bus(id, name.strip()))
        if bus["type"] != _ISOLATED:
            grid.add_demand(id, bus["demand"])
            grid.net_load += bus["demand"]
        elif bus["demand"]:
            cut_off += 1
    if cut_off:
        grid.left_out.append(f"{counted(cut_off, 'load')} at isolated buses.")
    return types


def _bus(number: float, types: dict[str, float], table: str, row: int) -> str:
    id = exact(number)
    if id not in types:
        raise ScenarioError(f"Row {row} of mpc.{table}: there is no bus {id}.")
    return id


def _unrated_branch(line: _Row, types: dict[str, float], table: str, row: int) -> Branch:
    source, target = _bus(line["from"], types, table, row), _bus(line["to"], types, table, row)
    return Branch(source, target, None, line["status"] <= 0 or _ISOLATED in (types[source], types[target]))


def _limits(cells: _Row, table: str, row: int) -> tuple[float, float]:
    least, most = cells["least"], cells["most"]
    if least > most:
        raise ScenarioError(f"Row {row} of mpc.{table}: Pmin ({exact(least)}) is above Pmax ({exact(most)}).")
    if least == math.inf or most == -math.inf:
        raise ScenarioError(f"Row {row} of mpc.{table}: its limits leave no finite power.")
    return least, most


def _read_branches(case: Case, grid: PowerGrid, types: dict[str, float]) -> None:
    for row, line in enumerate(_rows(case, "branch"), 1):
        branch = _unrated_branch(line, types, "branch", row)
        if 0 < line["rating"] < math.inf:
            branch = branch._replace(rating=line["rating"])
        grid.branches.append(branch)


def _read_dc_lines(case: Case, grid: PowerGrid, types: dict[str, float]) -> None:
    lines = _rows(case, "dcline")
    for row, line in enumerate(lines, 1):
        branch = _unrated_branch(line, types, "dcline", row)
        grid.branches.append(branch._replace(flow_range=_limits(line, "dcline", row)))
    if lines:
        grid.left_out.append("DC lines' losses and set points.")


def _read_generators(case: Case, grid: PowerGrid, types: dict[str, float]) -> None:
    generators, units = _rows(case, "gen"), []
    for row, cells in enumerate(generators, 1):
        bus = _bus(cells["bus"], types, "gen", row)
        if cells["status"] > 0 and types[bus] != _ISOLATED:
            units.append(_Unit(bus, *_limits(cells, "gen", row), _curve(case.table("gencost"), row)))
    if idle := len(generators) - len(units):
        grid.left_out.append(f"{counted(idle, 'generator')} out of service.")
    outside = _outside_world(case, grid, units, types)
    ample = grid.ample() + sum(
        abs(limit) for unit in units for limit in (unit.least, unit.most) if math.isfinite(limit)
    )
    for index, unit in enumerate(units):
        if index not in outside:
            role: Role = "generator" if unit.most > 0 else "bid"
            grid.add_unit(unit.bus, role, *finite_range(unit.least, unit.most, ample), unit.curve)
    for index in sorted(outside):
        _add_external(grid, units[index])


def _add_external(grid: PowerGrid, unit: _Unit) -> None:
    bus, least, most, curve = unit
    grid.assumed.append(f"Reference bus {bus} is taken to be the external grid.")
    if least == most == 0:
        least, most = -math.inf, math.inf
    elif curve is None:
        # Without a cost the case is for power flow, where the reference bus takes whatever is over.
        if least == 0:
            least = -math.inf
            grid.left_out.append(f"The Pmin of 0 at bus {bus}: a unit without a cost takes feed-in.")
        if grid.ample() <= most < math.inf:
            grid.left_out.append(f"The Pmax of {exact(most)} MW at bus {bus}, which the case cannot reach.")
            most = math.inf
    grid.add_external(bus, least, most, curve)


def _outside_world(case: Case, grid: PowerGrid, units: list[_Unit], types: dict[str, float]) -> set[int]:
    """The units that stand for a grid beyond the case, by their place in the list."""
    sellers = Counter(unit.bus for unit in units if unit.most > 0)
    is_feeder = all(types[bus] == _REFERENCE for bus in sellers) or _is_distribution_grid(case, grid)
    # A power-flow case may give its reference unit no range. Among priced units, that is a condenser.
    is_power_flow = not sellers or all(unit.curve is None for unit in units)
    found: dict[str, int] = {}
    for index, unit in enumerate(units):
        if types[unit.bus] != _REFERENCE:
            continue
        feeds = is_feeder and unit.most > 0 and sellers[unit.bus] == 1
        balances = is_power_flow and unit.least == unit.most == 0 and not sellers[unit.bus]
        if feeds or balances:
            found.setdefault(unit.bus, index)
    return set(found.values())


def _is_distribution_grid(case: Case, grid: PowerGrid) -> bool:
    """Too few closed branches for a mesh, and low voltages beyond the reference bus."""
    table = case.table("bus")
    if table.shape[1] <= _BASE_KV_COLUMN or sum(not b.open for b in grid.branches) >= len(grid.buses):
        return False
    voltages = table[table[:, READ_COLUMNS["bus"]["type"]] != _REFERENCE, _BASE_KV_COLUMN]
    return bool(np.all((voltages > 0) & (voltages <= _DISTRIBUTION_UP_TO_KV)))


def _note_the_rest(case: Case, grid: PowerGrid) -> None:
    others = []
    for name in case.other_fields:
        if name in _DECISIVE_FIELDS:
            grid.warnings.append(
                f"mpc.{name} ({_DECISIVE_FIELDS[name]}) is not modelled, and could change the result."
            )
        else:
            others.append(f"mpc.{name}")
    if others:
        grid.left_out.append(f"Not read: {listed(others, 20)}.")
    grid.left_out.append(
        "Limits and costs of reactive power, limits of voltages and angles, short-term ratings, "
        "generators' set powers, ramps, and start-up and shut-down costs."
    )


def _rows(case: Case, name: str) -> list[_Row]:
    """The columns that we use."""
    table, columns = case.table(name), list(READ_COLUMNS[name].values())
    if table is None or not np.size(table):
        return []
    if np.ndim(table) != 2 or table.shape[1] <= columns[-1]:
        raise ScenarioError(f"mpc.{name} needs at least {columns[-1] + 1} columns.")
    if len(bad := np.argwhere(np.isnan(table[:, columns]))):
        raise ScenarioError(
            f"Row {bad[0][0] + 1} of mpc.{name}, column {columns[bad[0][1]] + 1}: it is not a number."
        )
    return [dict(zip(READ_COLUMNS[name], cells, strict=True)) for cells in table[:, columns].tolist()]


def _curve(table: Any, row: int) -> Curve | None:
    if np.ndim(table) != 2 or row > len(table) or not np.size(table):
        return None
    cells = table[row - 1].tolist()
    if len(cells) > 4 and np.isfinite(cells).all() and cells[3] >= 1:
        model, count, numbers = cells[0], int(cells[3]), cells[4:]
        if model == 2 and len(numbers) >= count:
            return Polynomial(tuple(numbers[:count]))
        if model == 1 and len(numbers) >= 2 * count:
            outputs, costs = numbers[: 2 * count : 2], numbers[1 : 2 * count : 2]
            if len(set(outputs)) == count:
                return Piecewise(tuple(sorted(zip(outputs, costs, strict=True))))
    raise ScenarioError(f"Row {row} of mpc.gencost is not a piecewise-linear or polynomial cost.")


def _check_units(source: str, case: Case, grid: PowerGrid) -> None:
    """A comment may know what no statement says."""
    heading = (
        re.search(r"^.*(?:\.bus\s*=|%.*\bPd\b).*\bkW\b.*$", source[:200_000], re.MULTILINE)
        if len(max(source[:200_000].splitlines(), key=len)) < 2000
        else None
    )
    if heading and not any("bus" in statement for statement in case.applied):
        grid.warnings.append(
            "Loads were read as MW, since no statement converts them, but a comment says: "
            f"“{heading[0].strip()[:160]}”"
        )
    if re.search(r"single[- ]phase MW", source, re.IGNORECASE):
        grid.warnings.append(
            "A comment says that the figures are per phase. They were not multiplied by three."
        )
