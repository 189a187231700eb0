"""Voltage levels, set points, shunts and reactive power in a pandapower network."""

import math

from ceap_gui.files.grids.pandapower_tables import Element, Net
from ceap_gui.files.grids.power_grid import PowerGrid
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import listed

_PHASES = ("_a", "_b", "_c")
# Each table's phases, and 1 if its power is taken.
_SET_POWERS = {
    "load": (("",), 1),
    "sgen": (("",), -1),
    "storage": (("",), 1),
    "asymmetric_load": (_PHASES, 1),
    "asymmetric_sgen": (_PHASES, -1),
}
_DEPENDENT_LOAD = [f"const_{kind}{power}_percent" for kind in "zi" for power in ("", "_p", "_q")]


def read_bus_data(net: Net, grid: PowerGrid) -> None:
    try:
        _read_voltages(net, grid)
        _read_powers(net, grid)
    except ScenarioError as error:
        grid.drop_electrical_data(str(error))
    else:
        _note_simplifications(net, grid)


def _read_voltages(net: Net, grid: PowerGrid) -> None:
    for id, bus in net.buses.items():
        grid.bus_data[id].kv = bus.optional("vn_kv")
    for trafo in net.table("trafo3w"):
        grid.bus_data[f"trafo3w-{trafo.index}"].kv = grid.bus_data[net.bus_of(trafo, "hv_bus")].kv
    for line in net.table("dcline"):
        for end in ("from", "to") if line.flag("in_service", True) else ():
            grid.bus_data[net.bus_of(line, f"{end}_bus")].set_point = line.optional(f"vm_{end}_pu")
    for unit in (*net.working("gen"), *net.working("ext_grid")):
        data = grid.bus_data[net.bus_of(unit)]
        data.set_point, data.angle = unit.optional("vm_pu"), unit.number("va_degree", 0)


def _read_powers(net: Net, grid: PowerGrid) -> None:
    for table, (phases, sign) in _SET_POWERS.items():
        if table == "storage" and grid.period:
            continue
        for each in net.working(table):
            power = sum(_power(each, f"p{phase}_mw", f"q{phase}_mvar") for phase in phases)
            grid.bus_data[net.bus_of(each)].draw(sign * power * each.number("scaling", 1))
    for ward in (*net.working("ward"), *net.working("xward")):
        data = grid.bus_data[net.bus_of(ward)]
        data.draw(_power(ward, "ps_mw", "qs_mvar") + ward.number("pz_mw", 0))
        data.shunt += 1j * ward.number("qz_mvar", 0)
    for motor in net.working("motor"):
        shaft = motor.number("pn_mech_mw") * motor.number("scaling", 1) * motor.number("loading_percent", 100)
        factor = min(abs(motor.number("cos_phi", 1)), 1) or 1
        power = shaft / (motor.number("efficiency_percent", 100) or 100)
        grid.bus_data[net.bus_of(motor)].draw(power * complex(1, math.tan(math.acos(factor))))
    for shunt in net.working("shunt"):
        data, rated = grid.bus_data[net.bus_of(shunt)], shunt.optional("vn_kv")
        scale = (data.kv / rated) ** 2 if data.kv and rated else 1.0
        data.shunt += _power(shunt, "p_mw", "q_mvar") * shunt.number("step", 1) * scale


def _power(element: Element, active: str, reactive: str) -> complex:
    return complex(element.number(active, 0), element.number(reactive, 0))


def _note_simplifications(net: Net, grid: PowerGrid) -> None:
    def uses(tables: str, *columns: str) -> bool:
        return any(
            row.cells.get(name) for table in tables.split() for row in net.table(table) for name in columns
        )

    one_way = any(
        each.cells.get(f"{part}ft_pu") != each.cells.get(f"{part}tf_pu")
        for each in net.table("impedance")
        for part in "rx"
    )
    found = {
        "loads' dependence on voltage": uses("load", *_DEPENDENT_LOAD),
        "the imbalance between phases": bool(net.table("asymmetric_load") or net.table("asymmetric_sgen")),
        "tables of taps and steps": uses(
            "trafo trafo3w shunt", "tap_dependency_table", "tap_dependent_impedance", "step_dependency_table"
        ),
        "generators' limits of reactive power": uses("gen", "min_q_mvar", "max_q_mvar"),
        "the voltage sources of extended wards": bool(net.table("xward")),
        "impedances' values from their to bus": one_way,
    }
    if ignored := [name for name, is_used in found.items() if is_used]:
        grid.left_out.append(f"In the power flow: {listed(ignored, 9)}.")
