"""pandapower's JSON, from version 2 on: its buses and branches."""

import json
import math
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from ceap_gui.files.grids import pandapower_circuits as circuits
from ceap_gui.files.grids.pandapower_buses import read_bus_data
from ceap_gui.files.grids.pandapower_tables import Element, Net, id_text
from ceap_gui.files.grids.pandapower_units import read_units
from ceap_gui.files.grids.power_grid import Branch, Bus, PowerGrid
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import Circuit
from ceap_gui.model.numbers import listed

_DC_GRID = ("line_dc", "load_dc", "source_dc", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc")


def is_pandapower(head: str) -> bool:
    return '"pandapowerNet"' in head or '"pandas.core.frame"' in head or '"DataFrame"' in head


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
    except (
        AttributeError,
        KeyError,
        IndexError,
        TypeError,
        ValueError,
        OverflowError,
        RecursionError,
    ) as error:
        raise ScenarioError(
            f"This is not laid out like a pandapower network ({type(error).__name__}: {error})."
        ) from None


class _Reader:
    def __init__(self, entries: dict[str, Any]) -> None:
        self._net = net = Net(entries)
        self.grid = PowerGrid(str(entries.get("name") or ""), ("€", "c€"))
        if not net.buses:
            raise ScenarioError("This pandapower network has no buses.")
        if any("p_kw" in element.cells for name in ("load", "sgen", "gen") for element in net.table(name)):
            raise ScenarioError(
                "This file is from pandapower 1, which counted in kW. Save it again with a newer version."
            )
        self._read_buses()
        self._read_branches()
        read_units(net, self.grid)
        read_bus_data(net, self.grid)
        self._note_the_rest()

    def _note_the_rest(self) -> None:
        grid, unread = self.grid, self._net.unread()
        if any(name in unread for name in _DC_GRID):
            grid.warnings.append(
                "The DC grid and its converters are not modelled, so no power passes through them."
            )
        for title, counts in (("Out of service", self._net.idle), ("Not modelled", unread)):
            if counts:
                tables = [f"{count} of {name}" for name, count in counts.items()]
                grid.left_out.append(f"{title}: {listed(tables, 30)}.")
        grid.left_out.append("Limits of voltage, short-circuit data and results.")

    def _read_buses(self) -> None:
        places = {row.index: (row.optional("x"), row.optional("y")) for row in self._net.table("bus_geodata")}
        for id, bus in self._net.buses.items():
            geo = bus.cells.get("geo")
            geo = json.loads(geo) if isinstance(geo, str) and geo.startswith("{") else geo
            x, y = (
                geo["coordinates"][:2]
                if isinstance(geo, dict) and geo.get("type") == "Point"
                else places.get(id, (None, None))
            )
            place = (float(x), float(y)) if x is not None and y is not None and math.isfinite(x + y) else None
            name = bus.cells.get("name")
            self.grid.buses.append(Bus(id, "" if name is None else id_text(name), place))

    def _link(
        self,
        element: Element,
        ends: tuple[str, str],
        rating: float | None,
        is_open: bool = False,
        flow_range: tuple[float, float] | None = None,
    ) -> None:
        dead = is_open or not all(
            e.flag("in_service", True)
            for e in (element, *(self._net.buses[end] for end in ends if end in self._net.buses))
        )
        share = (
            element.number("parallel", 1)
            * element.number("df", 1)
            * element.number("max_loading_percent", 100)
            / 100
        )
        limit = (rating or 0.0) * share
        self.grid.branches.append(Branch(*ends, limit if limit > 0 else None, dead, flow_range))

    def _equip(
        self, read: Callable[..., Circuit], element: Element, *more: str, cut: tuple[bool, ...] = ()
    ) -> None:
        """Gives the last link its circuit. One that is `cut` at one end alone still draws its charging."""
        branch = self.grid.branches[-1]
        circuit = circuits.read_circuit(read, self._net, element, *more)
        if circuit and cut and element.flag("in_service", True):
            buses = (self._net.buses[end] for end in (branch.source, branch.target))
            live = [
                bus.flag("in_service", True) and not is_cut for bus, is_cut in zip(buses, cut, strict=True)
            ]
            if live[0] != live[1]:
                circuit = replace(circuit, live_end="from" if live[0] else "to")
        self.grid.branches[-1] = branch._replace(circuit=circuit)

    def _of_current(self, element: Element, column: str, bus: str) -> float | None:
        current = element.optional(column)
        return current and math.sqrt(3) * self._net.buses[bus].number("vn_kv") * current

    def _read_branches(self) -> None:
        switches = self._net.table("switch")
        opened = {
            (s.cells.get("et"), id_text(s.cells.get("element")), self._net.bus_of(s))
            for s in switches
            if not s.flag("closed", True)
        }

        def ends_of(element: Element, *columns: str) -> tuple[str, str]:
            return self._net.bus_of(element, columns[0]), self._net.bus_of(element, columns[1])

        for line in self._net.table("line"):
            ends = ends_of(line, "from_bus", "to_bus")
            cut = tuple(("l", line.index, end) in opened for end in ends)
            self._link(line, ends, self._of_current(line, "max_i_ka", ends[0]), any(cut))
            self._equip(circuits.of_line, line, cut=cut)
        for trafo in self._net.table("trafo"):
            ends = ends_of(trafo, "hv_bus", "lv_bus")
            cut = tuple(("t", trafo.index, end) in opened for end in ends)
            self._link(trafo, ends, trafo.optional("sn_mva"), any(cut))
            self._equip(circuits.of_transformer, trafo, cut=cut)
        for switch in (switch for switch in switches if switch.cells.get("et") == "b"):
            ends = ends_of(switch, "bus", "element")
            self._link(
                switch, ends, self._of_current(switch, "in_ka", ends[0]), not switch.flag("closed", True)
            )
            self._equip(circuits.of_switch, switch)
        for trafo in (three_winding := self._net.table("trafo3w")):
            star = f"trafo3w-{trafo.index}"
            self.grid.buses.append(Bus(star))
            for side in ("hv", "mv", "lv"):
                bus = self._net.bus_of(trafo, f"{side}_bus")
                self._link(
                    trafo, (bus, star), trafo.optional(f"sn_{side}_mva"), ("t3", trafo.index, bus) in opened
                )
                self._equip(circuits.of_winding, trafo, side)
        # Before version 3, an impedance's sn_mva is only the base of its per-unit values.
        rated = not str(self._net.entries.get("version", "")).startswith("2.")
        for impedance in (impedances := self._net.table("impedance")):
            rating = impedance.optional("sn_mva") if rated else None
            self._link(impedance, ends_of(impedance, "from_bus", "to_bus"), rating)
            self._equip(circuits.of_impedance, impedance)
        for capacitor in (capacitors := self._net.table("tcsc")):
            self._link(capacitor, ends_of(capacitor, "from_bus", "to_bus"), None)
        for line in (dc_lines := self._net.table("dcline")):
            self._link(line, ends_of(line, "from_bus", "to_bus"), None, flow_range=_flow_range(line))
        self.grid.assumed.append(
            "A line carries √3 × nominal voltage × rated current, and a transformer its rated power."
        )
        if three_winding:
            self.grid.assumed.append("A three-winding transformer is a junction with three links.")
        if impedances and rated:
            self.grid.assumed.append("An impedance carries its sn_mva.")
        elif impedances:
            self.grid.assumed.append("An impedance is unlimited, since pandapower 2 gives it no rating.")
        if capacitors or dc_lines:
            self.grid.left_out.append("The set points of DC lines and series capacitors.")


def _flow_range(line: Element) -> tuple[float, float]:
    """A DC line runs one way, that of its set power, unless it has a minimum of its own."""
    power = line.number("p_mw", 0)
    most = line.number("max_p_mw", abs(power))
    least = line.optional("min_p_mw")
    if least is None:
        return (-abs(most), 0.0) if power < 0 else (0.0, abs(most))
    if least > most:
        raise line.refusal("min_p_mw is above max_p_mw")
    return least, most
