"""pandapower's JSON, from version 2 on."""

import json
import math
from collections import Counter
from typing import Any

from ceap_gui.files.grids.power_grid import Branch, Bus, Cost, GridUnit, PowerGrid, between, sampled
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import listed

_IGNORED = ("shunt", "svc", "ssc", "vsc", "bus_dc", "line_dc", "load_dc", "source_dc", "controller")


def is_pandapower(head: str) -> bool:
    return '"pandapowerNet"' in head or '"pandas.core.frame"' in head or '"DataFrame"' in head


class _Element:
    """One row of one table."""

    def __init__(self, table: str, index: Any, cells: dict[str, Any]) -> None:
        self.table, self.index, self.cells = table, _id(index), cells

    def refusal(self, cause: str) -> ScenarioError:
        return ScenarioError(f"Table {self.table}, index {self.index}: {cause}.")

    def optional(self, column: str) -> float | None:
        value = self.cells.get(column)
        if value is not None and not isinstance(value, int | float):
            raise self.refusal(f"{column} is not a number")
        return float(value) if value is not None and abs(value) < 1e300 else None

    def number(self, column: str, default: float | None = None) -> float:
        value = self.optional(column)
        if value is None and default is None:
            raise self.refusal(f"{column} is missing")
        return value if value is not None else default or 0.0

    def flag(self, column: str, default: bool) -> bool:
        value = self.optional(column)
        return default if value is None else bool(value)


def _id(index: Any) -> str:
    return str(int(index) if isinstance(index, float) and index.is_integer() else index)


def read_pandapower(text: str) -> PowerGrid:
    try:
        net = json.loads(text)
        net = net.get("_object", net)
        return _Reader(json.loads(net) if isinstance(net, str) else net).grid
    except json.JSONDecodeError as error:
        raise ScenarioError(
            f"Line {error.lineno}, column {error.colno}: not valid JSON: {error.msg.lower()}."
        ) from None
    except ScenarioError:
        raise
    except (AttributeError, KeyError, IndexError, TypeError, ValueError, RecursionError) as error:
        raise ScenarioError(
            f"This is not laid out like a pandapower network ({type(error).__name__}: {error})."
        ) from None


class _Reader:
    def __init__(self, net: dict[str, Any]) -> None:
        self._net = net
        self.grid = PowerGrid(str(net.get("name") or ""), ("€", "c€"))
        self._idle: Counter[str] = Counter()
        self._buses = {bus.index: bus for bus in self._table("bus")}
        if not self._buses:
            raise ScenarioError("This pandapower network has no buses.")
        if any(
            "p_kw" in element.cells for name in ("load", "sgen", "gen") for element in self._table(name)[:1]
        ):
            raise ScenarioError(
                "This file is from pandapower 1, which counted in kW. Save it again with a newer version."
            )
        self._read_buses()
        self._read_branches()
        self._read_demand()
        self._read_supply()
        ignored = [f"{len(rows)} of {name}" for name in _IGNORED if (rows := self._table(name))]
        idle = [f"{count} of {name}" for name, count in self._idle.items()]
        self.grid.left_out += [f"Out of service: {listed(idle, 9)}."] * bool(idle) + [
            f"Not modelled: {listed(ignored, 9)}."
        ] * bool(ignored)
        self.grid.left_out.append("Reactive power, impedances, voltages and results.")

    def _table(self, name: str) -> list[_Element]:
        frame = self._net.get(name)
        if not isinstance(frame, dict) or "_object" not in frame:
            return []
        data = json.loads(frame["_object"]) if isinstance(frame["_object"], str) else frame["_object"]
        if "data" in data and "columns" in data:
            rows = zip(data["index"], data["data"], strict=True)
            return [
                _Element(name, index, dict(zip(data["columns"], row, strict=True))) for index, row in rows
            ]
        indices: dict[str, Any] = next(iter(data.values()), {})
        return [
            _Element(name, index, {column: cells[index] for column, cells in data.items()})
            for index in indices
        ]

    def _bus(self, element: _Element, column: str = "bus") -> str:
        id = _id(element.cells.get(column))
        if id not in self._buses:
            raise element.refusal(f"{column} is {id}, and there is no such bus")
        return id

    def _working(self, name: str) -> list[_Element]:
        elements = self._table(name)
        working = [
            e
            for e in elements
            if e.flag("in_service", True) and self._buses[self._bus(e)].flag("in_service", True)
        ]
        if len(working) < len(elements):
            self._idle[name] = len(elements) - len(working)
        return working

    def _read_buses(self) -> None:
        places = {row.index: (row.optional("x"), row.optional("y")) for row in self._table("bus_geodata")}
        for id, bus in self._buses.items():
            geo = bus.cells.get("geo")
            geo = json.loads(geo) if isinstance(geo, str) and geo.startswith("{") else geo
            x, y = (
                geo["coordinates"][:2]
                if isinstance(geo, dict) and geo.get("type") == "Point"
                else places.get(id, (None, None))
            )
            place = (float(x), float(y)) if x is not None and y is not None and math.isfinite(x + y) else None
            name = bus.cells.get("name")
            self.grid.buses.append(Bus(id, "" if name is None else _id(name), place))

    def _link(
        self, element: _Element, ends: tuple[str, str], rating: float | None, is_open: bool = False
    ) -> None:
        dead = is_open or not all(
            e.flag("in_service", True)
            for e in (element, *(self._buses[end] for end in ends if end in self._buses))
        )
        share = (
            element.number("parallel", 1)
            * element.number("df", 1)
            * element.number("max_loading_percent", 100)
            / 100
        )
        self.grid.branches.append(
            Branch(*ends, rating * share if rating and rating * share > 0 else None, dead)
        )

    def _of_current(self, element: _Element, column: str, bus: str) -> float | None:
        current = element.optional(column)
        return current and math.sqrt(3) * self._buses[bus].number("vn_kv") * current

    def _read_branches(self) -> None:
        switches = self._table("switch")
        opened = {
            (s.cells.get("et"), _id(s.cells.get("element")), self._bus(s))
            for s in switches
            if not s.flag("closed", True)
        }

        def ends_of(element: _Element, *columns: str) -> tuple[str, str]:
            return self._bus(element, columns[0]), self._bus(element, columns[1])

        for line in self._table("line"):
            ends = ends_of(line, "from_bus", "to_bus")
            self._link(
                line,
                ends,
                self._of_current(line, "max_i_ka", ends[0]),
                any(("l", line.index, end) in opened for end in ends),
            )
        for trafo in self._table("trafo"):
            ends = ends_of(trafo, "hv_bus", "lv_bus")
            self._link(
                trafo, ends, trafo.optional("sn_mva"), any(("t", trafo.index, end) in opened for end in ends)
            )
        for switch in (switch for switch in switches if switch.cells.get("et") == "b"):
            ends = ends_of(switch, "bus", "element")
            self._link(
                switch, ends, self._of_current(switch, "in_ka", ends[0]), not switch.flag("closed", True)
            )
        for trafo in (three_winding := self._table("trafo3w")):
            star = f"trafo3w-{trafo.index}"
            self.grid.buses.append(Bus(star))
            for side in ("hv", "mv", "lv"):
                bus = self._bus(trafo, f"{side}_bus")
                self._link(
                    trafo, (bus, star), trafo.optional(f"sn_{side}_mva"), ("t3", trafo.index, bus) in opened
                )
        for name in ("impedance", "tcsc", "dcline"):
            for branch in self._table(name):
                rating = (
                    (branch.optional("max_p_mw") or abs(branch.number("p_mw", 0)))
                    if name == "dcline"
                    else None
                )
                self._link(branch, ends_of(branch, "from_bus", "to_bus"), rating)
        self.grid.assumed.append(
            "A line carries √3 × nominal voltage × rated current, and a transformer its rated power."
        )
        if three_winding:
            self.grid.assumed.append("A three-winding transformer is a junction with three links.")

    def _read_demand(self) -> None:
        for name, columns, sign in (
            ("load", ("p_mw",), 1),
            ("asymmetric_load", ("p_a_mw", "p_b_mw", "p_c_mw"), 1),
            ("asymmetric_sgen", ("p_a_mw", "p_b_mw", "p_c_mw"), -1),
            ("ward", ("ps_mw", "pz_mw"), 1),
            ("xward", ("ps_mw", "pz_mw"), 1),
            ("storage", ("p_mw",), 1),
            ("motor", ("pn_mech_mw",), 1),
        ):
            for element in (elements := self._working(name)):
                power = (
                    sign * sum(element.number(column) for column in columns) * element.number("scaling", 1)
                )
                if name == "motor":
                    power *= element.number("loading_percent", 100) / (
                        element.number("efficiency_percent", 100) or 100
                    )
                self.grid.add_demand(self._bus(element), power)
                self.grid.net_load += power if name.endswith("load") or name == "motor" else 0
            if name == "storage" and elements:
                self.grid.assumed.append("Storage buys or sells up to its set power.")

    def _read_supply(self) -> None:
        costs = {
            (c.cells.get("et"), _id(c.cells.get("element"))): c
            for name in ("poly_cost", "pwl_cost")
            for c in self._table(name)
            if c.cells.get("power_type", "p") == "p"
        }
        for name in ("ext_grid", "gen", "sgen"):
            for unit in self._working(name):
                cost, low, high = (
                    costs.get((name, unit.index)),
                    unit.optional("min_p_mw"),
                    unit.optional("max_p_mw"),
                )
                if name == "ext_grid" or unit.flag("slack", False):
                    most = math.inf if high is None else high
                    curve = _cost(cost, 0, min(most, max(self.grid.net_load, 1e-6)))
                    self.grid.devices.append(
                        GridUnit(
                            self._bus(unit),
                            "external",
                            -math.inf if low is None or low >= 0 else low,
                            most,
                            curve,
                        )
                    )
                elif high is not None and unit.flag("controllable", name == "gen"):
                    least = min(low or 0.0, high)
                    self.grid.devices.append(
                        GridUnit(self._bus(unit), "generator", least, high, _cost(cost, least, high))
                    )
                elif (power := unit.number("p_mw") * unit.number("scaling", 1)) > 0:
                    self.grid.devices.append(
                        GridUnit(self._bus(unit), "generator", 0.0, power, _cost(cost, 0, power))
                    )
                else:
                    self.grid.add_demand(self._bus(unit), -power)


def _cost(cost: _Element | None, least: float, most: float) -> Cost:
    if cost is None:
        return ()
    if cost.table == "poly_cost":
        c0, c1, c2 = (cost.number(column, 0) for column in ("cp0_eur", "cp1_eur_per_mw", "cp2_eur_per_mw2"))
        return sampled(lambda power: c0 + c1 * power + c2 * power * power, least, most, straight=not c2)
    ranges = [[float(number) for number in piece] for piece in cost.cells["points"] if piece[1] > piece[0]]
    points = [(ranges[0][0], ranges[0][0] * ranges[0][2])]
    for _, end, price in ranges:
        if end > points[-1][0]:
            points.append((end, points[-1][1] + price * (end - points[-1][0])))
    return between(tuple(points), least, most)
