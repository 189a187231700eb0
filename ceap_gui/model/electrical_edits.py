"""Edits that give links standard equipment."""

import math
from collections import Counter
from collections.abc import Collection

from msgspec.structs import replace

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import CABLES, TRANSFORMERS, Circuit, rated_kva
from ceap_gui.model.electrical_levels import kwh_per_unit, voltage_levels
from ceap_gui.model.numbers import significant
from ceap_gui.model.scenario import LinkKey, Scenario

USUAL_KM = 0.03
_KM_PER_POINT = USUAL_KM / 160  # neighbours are drawn 160 apart
_SHORTEST_KM = 0.005
_LOW_KV = 0.4
_MEDIUM_TIMES_LONGER = 20
_MOST_IN_PARALLEL = 10_000
_HOUSE_CABLES = ("NAYY 4x50", "NAYY 4x150", "NAYY 4x240")
_MEDIUM_CABLES = ("NA2XS2Y 1x185", "NA2XS2Y 1x240")


def standard_capacity(scenario: Scenario, circuit: Circuit, kv: float | None = None) -> float | None:
    """A standard type's rating in energy per slot, if the energy unit is a known one."""
    kva, kwh = rated_kva(circuit, kv), kwh_per_unit(scenario)
    if kva is None or kwh is None:
        return None
    return significant(significant(kva, 4) / kwh * scenario.slot_hours, 12)


def drawn_length(scenario: Scenario, index: int) -> float:
    """In km, at 30 m between neighbours as the palette places them."""
    first, second = (scenario.prosumers[end].position for end in scenario.link_ends[index])
    if not first or not second:
        return USUAL_KM
    return max(round(math.dist(first, second) * _KM_PER_POINT, 3), _SHORTEST_KM)


def with_standard_type(
    scenario: Scenario, keys: Collection[LinkKey], type: str, length: float | None = None
) -> Scenario:
    """The type sets the links' ratings and impedances. A cable keeps its length, or takes the drawing's."""
    if type not in CABLES and type not in TRANSFORMERS:
        raise ScenarioError(f"“{type}” is not a standard cable or transformer.")
    links = list(scenario.links)
    chosen = [scenario.link_index_of[key] for key in keys]
    for index in chosen:
        old = links[index].electrical or Circuit()
        circuit = Circuit(type, parallel=old.parallel, live_end=old.live_end)
        if type in TRANSFORMERS:
            circuit = replace(circuit, ratio=old.ratio, shift=old.shift)
        else:
            known = (length, old.length, drawn_length(scenario, index))
            circuit = replace(circuit, length=next(km for km in known if km is not None))
        links[index] = replace(links[index], electrical=circuit)
    return with_standard_ratings(replace(scenario, links=tuple(links)), chosen)


def with_standard_ratings(scenario: Scenario, indices: Collection[int]) -> Scenario:
    """Those of the links that are of a standard type get its rating as their capacity."""
    levels, links = voltage_levels(scenario), list(scenario.links)
    for index in indices:
        circuit, kv = links[index].electrical, levels[scenario.link_ends[index][1]]
        if circuit and (capacity := standard_capacity(scenario, circuit, kv)):
            links[index] = replace(links[index], capacity=capacity)
    return replace(scenario, links=tuple(links))


def with_typical_cables(scenario: Scenario, keys: Collection[LinkKey] | None = None) -> Scenario:
    """Equips every link without data, or those among `keys`. Only an unlimited one gets a new capacity."""
    kwh = kwh_per_unit(scenario)
    if kwh is None:
        raise ScenarioError(f"Cables need a unit of energy such as kWh, not “{scenario.units.energy}”.")
    levels, links = voltage_levels(scenario), list(scenario.links)
    degree = Counter(end for pair in scenario.link_ends for end in pair)
    houses = {
        i for i, each in enumerate(scenario.prosumers) if degree[i] == 1 and not each.is_grid_connection
    }
    wanted = set(scenario.link_keys if keys is None else keys)
    unlimited = []
    for index, link in enumerate(scenario.links):
        old = link.electrical or Circuit()
        if scenario.link_keys[index] not in wanted or old.dc_line or (old.r, old.x) != (None, None):
            continue
        if old.type and (old.type not in CABLES or old.length is not None):
            continue
        low, high = sorted(levels[end] or _LOW_KV for end in scenario.link_ends[index])
        kva = (link.capacity or 0.0) * kwh / scenario.slot_hours
        length = drawn_length(scenario, index)
        if old.type:
            circuit = replace(old, length=length)
        elif old.transformer or high > 1.5 * low:
            sizes = [name for name, size in TRANSFORMERS.items() if (size.low_kv < 1) == (low < 1)]
            circuit = _large_enough(old, sizes if kva else sizes[len(sizes) // 2 :], kva, low)
        else:
            names: tuple[str, ...] = _HOUSE_CABLES
            if low >= 1:
                names, length = _MEDIUM_CABLES, round(length * _MEDIUM_TIMES_LONGER, 3)
            elif houses.isdisjoint(scenario.link_ends[index]):
                names = names[1:]
            circuit = _large_enough(replace(old, length=old.length or length), names, kva, low)
        links[index] = replace(link, electrical=circuit)
        if link.capacity is None:
            unlimited.append(index)
    return with_standard_ratings(replace(scenario, links=tuple(links)), unlimited)


def _large_enough(circuit: Circuit, names: Collection[str], kva: float, kv: float) -> Circuit:
    """The first type that carries so much, or else several of the last."""
    rating = 1.0
    for name in names:
        circuit = replace(circuit, type=name)
        rating = rated_kva(circuit, kv) or 1.0
        if rating >= kva * (1 - 1e-3):
            return circuit
    return replace(circuit, parallel=min(math.ceil(kva / rating) * circuit.parallel, _MOST_IN_PARALLEL))
