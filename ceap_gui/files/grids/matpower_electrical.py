"""Impedances, voltage levels, set points, shunts and reactive power in a MATPOWER case."""

import math

import numpy as np
from msgspec.structs import replace

from ceap_gui.files.grids.matpower_case import ELECTRICAL_COLUMNS, READ_COLUMNS, Case
from ceap_gui.files.grids.power_grid import PowerGrid
from ceap_gui.files.grids.terminals import circuit_of
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact

_HOLDS_VOLTAGE, _REFERENCE, _ISOLATED = 2, 3, 4


def read_electrical(case: Case, grid: PowerGrid) -> None:
    """After the buses and branches, which are in the order of their tables."""
    try:
        if case.unapplied_electrical:
            raise ScenarioError(case.unapplied_electrical[0])
        _read_buses(case, grid)
        _read_branches(case, grid)
    except ScenarioError as error:
        grid.drop_electrical_data(str(error))
    else:
        grid.assumed += case.applied_electrical


def _rows(case: Case, name: str) -> list[dict[str, float]]:
    table, columns = case.table(name), READ_COLUMNS[name] | ELECTRICAL_COLUMNS[name]
    if table is None or not np.size(table):
        return []
    if table.shape[1] <= max(columns.values()):
        raise ScenarioError(f"mpc.{name} has fewer than {max(columns.values()) + 1} columns.")
    own = list(ELECTRICAL_COLUMNS[name].values())
    if len(bad := np.argwhere(~(np.abs(table[:, own]) < 1e12))):
        raise ScenarioError(
            f"Row {bad[0][0] + 1} of mpc.{name}, column {own[bad[0][1]] + 1}: it is no usable number."
        )
    return [dict(zip(columns, cells, strict=True)) for cells in table[:, list(columns.values())].tolist()]


def _read_buses(case: Case, grid: PowerGrid) -> None:
    buses = {exact(bus["number"]): bus for bus in _rows(case, "bus")}
    for id, bus in buses.items():
        data = grid.bus_data[id]
        data.kv = bus["kv"] if bus["kv"] > 0 else 1.0
        data.shunt = complex(bus["conductance"], 0.0 - bus["susceptance"])
        if bus["type"] != _ISOLATED:
            data.draw(complex(bus["demand"], bus["reactive"]))
        if bus["type"] == _REFERENCE:
            data.angle = bus["angle"]
    if any(bus["kv"] <= 0 for bus in buses.values()):
        grid.assumed.append("A bus without a base voltage is at 1 kV, which changes no per-unit result.")
    for unit in _rows(case, "gen"):
        id = exact(unit["bus"])
        if unit["status"] > 0 and buses[id]["type"] in (_HOLDS_VOLTAGE, _REFERENCE):
            grid.bus_data[id].set_point = unit["voltage"] or None
        elif unit["status"] > 0:
            grid.bus_data[id].draw(-complex(unit["power"], unit["reactive"]))


def _read_branches(case: Case, grid: PowerGrid) -> None:
    base = case.table("baseMVA")
    mva = float(np.ravel(base)[0]) if base is not None and np.size(base) == 1 else math.nan
    if not 0 < mva < math.inf:
        raise ScenarioError("mpc.baseMVA is not a number above 0.")
    for index, line in enumerate(_rows(case, "branch")):
        branch = grid.branches[index]
        levels = [grid.bus_data[end].kv or 1.0 for end in (branch.source, branch.target)]
        ohms = max(levels[1] ** 2 / mva, 1e-30)
        circuit = circuit_of(
            complex(line["r"], line["x"]) * ohms, 1j * line["b"] / ohms, line["tap"] or 1.0, line["shift"]
        )
        is_transformer = bool(line["tap"] not in (0, 1) or line["shift"]) or levels[0] != levels[1]
        grid.branches[index] = branch._replace(circuit=replace(circuit, transformer=is_transformer))
