"""A scenario's grid as arrays, per unit of 1 MVA and of each prosumer's nominal voltage."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from ceap_gui.model import graph
from ceap_gui.model.electrical import CABLES, TRANSFORMERS, Circuit, Terminal, impedance_of, rated_kva
from ceap_gui.model.electrical_levels import kwh_per_unit, voltage_levels
from ceap_gui.model.scenario import Scenario

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Lack = Literal["unit", "impedance", "length", "type", "level", "transformer"]


class Missing(Struct, frozen=True):
    """What keeps the flow from running, with its places: links by index and prosumers by id.

    `unit`: the energy unit is not a known one. `impedance`: links have no data. `length`: cables have none.
    `type`: not in the catalogue. `level`: no nominal voltage. `transformer`: cables join two levels.
    """

    what: Lack
    links: tuple[int, ...] = ()
    prosumers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Network:
    """Arrays are in the scenario's order of prosumers or of links."""

    scenario: Scenario
    missing: tuple[Missing, ...]
    megawatts: float
    """Of one unit of energy per slot."""
    terminals: tuple[Terminal, ...]
    kv: Floats
    island: Indices
    """A number that the prosumers share which closed links join, DC lines apart."""
    is_source: Flags
    is_fed: Flags
    """Whether its island has a grid connection, and so gets an AC flow."""
    source: Indices
    target: Indices
    closed: Flags
    """Not open, not of capacity 0, and no DC line: the links that obey Kirchhoff's voltage law."""
    is_dc_line: Flags
    impedance: Complexes
    """NaN where it is not known."""
    admittance: Complexes
    ratio: Floats
    shift: Floats
    """In radians."""
    rating: Floats
    """In energy per slot; infinite without one."""

    @property
    def reactance(self) -> Floats:
        """For DC: reactance × flow = angle at source − angle at target − shift, on every `closed` link.

        Flows are in energy per slot. It is 0 for a coupler and NaN where unknown. A link with resistance
        alone has that in its place.
        """
        series = np.where(self.impedance.imag == 0, self.impedance.real, self.impedance.imag)
        return series * self.ratio * self.megawatts


def build_network(scenario: Scenario) -> Network:
    """Never refuses: what it lacks is in `missing`."""
    count, links = len(scenario.prosumers), scenario.links
    circuits = [link.electrical or Circuit() for link in links]
    ends = np.array(scenario.link_ends, dtype=np.intp).reshape(-1, 2)
    is_dc_line = np.array([circuit.dc_line for circuit in circuits], dtype=bool)
    closed = np.array([link.limit > 0 for link in links], dtype=bool) & ~is_dc_line
    island = groups_of(count, ends[closed, 0], ends[closed, 1])
    is_source = np.array([each.is_grid_connection for each in scenario.prosumers], dtype=bool)
    is_fed = np.isin(island, island[is_source])
    levels = voltage_levels(scenario)
    kv = np.array([level or math.nan for level in levels], dtype=float)
    # A DC flow on one level needs only the ratios between the reactances.
    shifted = island[ends[np.flatnonzero([circuit.shift for circuit in circuits]), 0]]
    kv[~is_fed & ~np.isin(island, island[~np.isnan(kv)]) & ~np.isin(island, shifted)] = 1.0
    kwh = kwh_per_unit(scenario)
    impedance = np.full(len(links), math.nan, dtype=complex)
    admittance = np.zeros(len(links), dtype=complex)
    rating = np.full(len(links), math.inf)
    for index, (link, circuit, level) in enumerate(
        zip(links, circuits, kv[ends[:, 1]].tolist(), strict=True)
    ):
        if values := impedance_of(circuit, level):
            impedance[index], admittance[index] = values[0] / level**2, values[1] * level**2
        if link.capacity is not None:
            rating[index] = link.capacity
        elif kwh and (kva := rated_kva(circuit, levels[ends[index, 1]])):
            rating[index] = kva / kwh * scenario.slot_hours
    trades = np.array([bool(each.offer or each.household) for each in scenario.prosumers], dtype=bool)
    trades[ends[is_dc_line].ravel()] = True
    in_use = closed & np.isin(island, island[trades | is_source])[ends[:, 0]]
    return Network(
        scenario=scenario,
        missing=_missing(scenario, np.flatnonzero(in_use).tolist(), kv.tolist()),
        megawatts=(kwh or 1.0) / 1000 / scenario.slot_hours,
        terminals=tuple(each.electrical or Terminal() for each in scenario.prosumers),
        kv=kv,
        island=island,
        is_source=is_source,
        is_fed=is_fed,
        source=ends[:, 0],
        target=ends[:, 1],
        closed=closed,
        is_dc_line=is_dc_line,
        impedance=impedance,
        admittance=admittance,
        ratio=np.array([circuit.ratio for circuit in circuits], dtype=float),
        shift=np.radians([circuit.shift for circuit in circuits]),
        rating=rating,
    )


def groups_of(count: int, source: Indices, target: Indices) -> Indices:
    """For each node, the number of the group that these links join it to."""
    links = zip(range(len(source)), source.tolist(), target.tolist(), strict=True)
    numbers = np.zeros(count, dtype=np.intp)
    for number, group in enumerate(graph.islands(graph.neighbours_of(count, links))):
        numbers[group] = number
    return numbers


def _missing(scenario: Scenario, in_use: list[int], kv: list[float]) -> tuple[Missing, ...]:
    lacking: dict[Lack, list[int]] = {"impedance": [], "type": [], "length": [], "transformer": []}
    no_level: set[int] = set()
    for index in in_use:
        circuit, ends = scenario.links[index].electrical or Circuit(), scenario.link_ends[index]
        if impedance_of(circuit, 1.0) is None:
            if circuit.type in CABLES:
                lacking["length"].append(index)
            else:
                lacking["type" if circuit.type else "impedance"].append(index)
        elif unknown := [end for end in ends if math.isnan(kv[end])]:
            no_level.update(unknown)
        elif (
            circuit.type not in TRANSFORMERS
            and not circuit.transformer
            and not 0.8 < kv[ends[0]] / kv[ends[1]] < 1.25
        ):
            lacking["transformer"].append(index)
    found = [Missing(what, tuple(links)) for what, links in lacking.items() if links]
    if no_level:
        found.append(Missing("level", prosumers=tuple(scenario.prosumers[i].id for i in sorted(no_level))))
    if kwh_per_unit(scenario) is None:
        found.append(Missing("unit"))
    return tuple(found)
