"""What takes and gives power in a pandapower network, with its limits and costs."""

import math
from collections import Counter

from ceap_gui.files.grids.costs import Curve, Piecewise, Polynomial
from ceap_gui.files.grids.pandapower_tables import Element, Net, id_text
from ceap_gui.files.grids.power_grid import GridUnit, PowerGrid, Role
from ceap_gui.files.grids.simbench import ProfileTables, store_of
from ceap_gui.model.numbers import counted, listed

_PHASES = ("p_a_mw", "p_b_mw", "p_c_mw")
# Elements that only have a set power: its columns, and 1 if it is taken.
_SET_POWERS = {
    "asymmetric_load": (_PHASES, 1),
    "asymmetric_sgen": (_PHASES, -1),
    "ward": (("ps_mw", "pz_mw"), 1),
    "xward": (("ps_mw", "pz_mw"), 1),
}


def read_units(net: Net, grid: PowerGrid) -> None:
    units = _Units(net, grid)
    units.read_loads()
    units.read_storage()
    units.read_supply()
    units.note_unused_costs()
    units.profiles.report()


class _Units:
    def __init__(self, net: Net, grid: PowerGrid) -> None:
        self._net, self._grid = net, grid
        self.profiles = ProfileTables(net, grid)
        self._costs: dict[tuple[str, str], Element] = {}
        for cost in (*net.table("poly_cost"), *net.table("pwl_cost")):
            self._keep(cost)

    def _keep(self, cost: Element) -> None:
        filled = [column for column, value in cost.cells.items() if value]
        is_reactive = cost.cells.get("power_type", "p") != "p"
        if is_reactive or any(column.startswith("cq") for column in filled):
            _note(self._grid.left_out, "Costs of reactive power.")
        if any(column.startswith("redispatch") for column in filled):
            _note(self._grid.left_out, "Costs of redispatch.")
        if is_reactive:
            return
        key = str(cost.cells.get("et")), id_text(cost.cells.get("element"))
        if key in self._costs:
            self._grid.warnings.append(
                f"{key[0]} {key[1]} has more than one cost. Only {cost.table} {cost.index} was read."
            )
        self._costs[key] = cost

    def _take_curve(self, element: Element, sign: int = 1) -> Curve | None:
        """As a cost of output. The sign is -1 where the file counts the power that is taken."""
        cost = self._costs.pop((element.table, element.index), None)
        if cost is None:
            return None
        if cost.table == "pwl_cost":
            return Piecewise(tuple(sorted((sign * power, total) for power, total in _points(cost))))
        c0, c1, c2 = (cost.number(column, 0) for column in ("cp0_eur", "cp1_eur_per_mw", "cp2_eur_per_mw2"))
        return Polynomial((c2, sign * c1, c0))

    def _range(self, element: Element) -> tuple[float, float]:
        """Where a limit is missing, the set power stands in."""
        power = _set_power(element) if element.optional("p_mw") else 0.0
        least, most = _limits(element)
        if math.isinf(most):
            _note(self._grid.assumed, "A controllable element without max_p_mw goes up to its set power.")
            most = max(power, least, 0.0)
        if math.isinf(least):
            least = min(power, most, 0.0)
        return least, most

    def _add_taker(self, element: Element, role: Role) -> None:
        least, most = self._range(element)
        curve = self._take_curve(element, -1)
        self._grid.add_unit(self._net.bus_of(element), role, 0.0 - most, 0.0 - least, curve)

    def read_loads(self) -> None:
        net, grid = self._net, self._grid
        for load in net.working("load"):
            profile = self.profiles.name_for(load)
            grid.net_load += _set_power(load)
            if load.flag("controllable", False) and not profile:
                self._add_taker(load, "bid")
            else:
                grid.add_demand(net.bus_of(load), _set_power(load), profile)
        for name, (columns, sign) in _SET_POWERS.items():
            for element in net.working(name):
                power = sign * _set_power(element, columns)
                grid.add_demand(net.bus_of(element), power)
                if name == "asymmetric_load":
                    grid.net_load += power
        for motor in net.working("motor"):
            shaft = _set_power(motor, ("pn_mech_mw",)) * motor.number("loading_percent", 100)
            power = shaft / (motor.number("efficiency_percent", 100) or 100)
            grid.add_demand(net.bus_of(motor), power)
            grid.net_load += power

    def read_storage(self) -> None:
        net, grid = self._net, self._grid
        for storage in net.working("storage"):
            if grid.period:
                grid.stores.append(store_of(storage, net.bus_of(storage)))
                _note(grid.left_out, "Batteries' schedules and self-discharge. The markets run them.")
                continue
            _note(grid.left_out, "Storage's capacity and state of charge.")
            if storage.flag("controllable", False):
                self._add_taker(storage, "storage")
            else:
                grid.add_demand(net.bus_of(storage), _set_power(storage))
                _note(grid.assumed, "Storage that is not controllable buys or sells up to its set power.")

    def read_supply(self) -> None:
        net = self._net
        externals = net.working("ext_grid")
        for unit in (*net.working("gen"), *net.working("sgen")):
            if unit.flag("slack", False) and unit.optional("max_p_mw") is None:
                externals.append(unit)
                _note(self._grid.assumed, "A slack generator without max_p_mw is an external grid.")
            else:
                self._add_generator(unit)
        for unit in externals:
            self._grid.add_external(net.bus_of(unit), *_limits(unit), self._take_curve(unit))

    def _add_generator(self, unit: Element) -> None:
        grid, bus = self._grid, self._net.bus_of(unit)
        is_slack = unit.flag("slack", False)
        if not is_slack and (profile := self.profiles.name_for(unit)):
            grid.add_demand(bus, -_set_power(unit), profile)
            return
        by_default = unit.table == "gen" and unit.optional("max_p_mw") is not None
        if is_slack or unit.flag("controllable", by_default):
            grid.add_unit(bus, "generator", *self._range(unit), self._take_curve(unit))
        elif (power := _set_power(unit)) > 0 and (curve := self._take_curve(unit)):
            grid.devices.append(GridUnit(bus, "generator", 0.0, power, curve.over(0.0, power)))
        else:
            grid.add_demand(bus, -power)

    def note_unused_costs(self) -> None:
        tables = Counter(table for table, _ in self._costs)
        if dc_lines := tables.pop("dcline", 0):
            self._grid.warnings.append(
                f"The cost of {counted(dc_lines, 'DC line')} is not modelled, and could change the result."
            )
        if tables:
            counts = [f"{count} of {table}" for table, count in tables.items()]
            self._grid.left_out.append(f"Costs of elements that are not dispatched: {listed(counts, 9)}.")


def _note(notes: list[str], sentence: str) -> None:
    if sentence not in notes:
        notes.append(sentence)


def _set_power(element: Element, columns: tuple[str, ...] = ("p_mw",)) -> float:
    return sum(element.number(column) for column in columns) * element.number("scaling", 1)


def _limits(element: Element) -> tuple[float, float]:
    least, most = element.number("min_p_mw", -math.inf), element.number("max_p_mw", math.inf)
    if least > most:
        raise element.refusal("min_p_mw is above max_p_mw")
    return least, most


def _points(cost: Element) -> list[tuple[float, float]]:
    """The file has ranges of power, each with its price."""
    points: list[tuple[float, float]] = []
    for piece in cost.cells.get("points") or ():
        if len(piece) != 3:
            raise cost.refusal("each of its points needs two powers and a price")
        start, end, price = map(float, piece)
        if end < start or (points and not math.isclose(start, points[-1][0], abs_tol=1e-9)):
            raise cost.refusal("its ranges of power do not follow one another")
        if not points:
            points.append((start, start * price))
        if end > points[-1][0]:
            points.append((end, points[-1][1] + price * (end - start)))
    if len(points) < 2:
        raise cost.refusal("it has no range of power")
    return points
