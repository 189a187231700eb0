"""Checks a result against the scenario's physics. It shares no code with the solvers."""

import math

from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.graph import neighbours_of
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.physics.check import check_result
from ceap_gui.physics.network import build_network

_TOLERANCE = 1e-9  # of the angle that the island's largest flow would make over its largest reactance


def check_physics(scenario: Scenario, result: Result) -> None:
    if scenario.rules.physics == "dc":
        _check_voltage_law(scenario, result)
    elif not check_result(scenario, result).holds:
        raise failed_check("its power flow is out of limits")


def _check_voltage_law(scenario: Scenario, result: Result) -> None:
    """Each prosumer must have one angle, whichever way it is reached."""
    network, ends = build_network(scenario), scenario.link_ends
    reactances, shifts = network.reactance.tolist(), network.shift.tolist()
    lawful = [k for k in range(len(ends)) if network.closed[k] and not math.isnan(reactances[k])]
    neighbours = neighbours_of(len(scenario.prosumers), ((k, *ends[k]) for k in lawful))
    drops = {k: reactances[k] * result.links[k].flow + shifts[k] for k in lawful}
    offered = {network.island[i] for i, prosumer in enumerate(scenario.prosumers) if prosumer.offer}
    angles: dict[int, float] = {}
    for start in range(len(neighbours)):
        if start in angles or network.island[start] not in offered:
            continue
        angles[start], group = 0.0, [start]
        for node in group:
            for other, link in neighbours[node]:
                if other not in angles:
                    angles[other] = angles[node] + (drops[link] if ends[link][0] == other else -drops[link])
                    group.append(other)
        links = {link for node in group for _, link in neighbours[node]}
        flow = max((abs(result.links[link].flow) for link in links), default=0.0)
        largest = max((abs(reactances[link]) * flow + abs(shifts[link]) for link in links), default=0.0)
        for link in links:
            if not abs(angles[ends[link][0]] - angles[ends[link][1]] - drops[link]) <= _TOLERANCE * largest:
                raise failed_check(f"the flow on {scenario.link_label(link)} breaks Kirchhoff's voltage law")
