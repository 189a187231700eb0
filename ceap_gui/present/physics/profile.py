"""The voltage along the feeder."""

import heapq
import math

from ceap_gui.model.graph import live_neighbours
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart, Line, Points, Series
from ceap_gui.present.physics.reading import GridReading, Values, voltage_text

_MOST_DOTS = 300


def voltage_chart(scenario: Scenario, reading: GridReading) -> Chart:
    """Each prosumer at its distance from the nearest grid connection. The reading must have voltages."""
    lengths, x_label = _lengths(scenario)
    distance, parent = _paths(scenario, lengths)
    known = {node: x for node, x in distance.items() if reading.lowest[node] is not None}
    low, high = scenario.rules.voltage_band
    reach = max(known.values(), default=0.0) or 1.0
    series: list[Series] = [
        Line([0, reach, math.nan, 0, reach], [low, low, math.nan, high, high], "error", "limits", "dashed")
    ]
    curves: list[tuple[Values, str, str]] = [(reading.lowest, "buys", "")]
    if reading.summed:
        curves = [(reading.highest, "sells", "highest"), (reading.lowest, "buys", "lowest")]
    spots: list[tuple[float, float, int]] = []
    for voltages, colour, name in curves:
        level = {node: voltages[node] or 0.0 for node in known}
        steps = [(parent[node], node) for node in known if parent.get(node) in known]
        xs = [x for start, stop in steps for x in (known[start], known[stop], math.nan)]
        ys = [y for start, stop in steps for y in (level[start], level[stop], math.nan)]
        series.append(Line(xs, ys, colour, name))
        if len(known) <= _MOST_DOTS:
            series.append(Points(list(known.values()), list(level.values()), colour))
        spots += [(known[node], level[node], node) for node in known]

    def readout(x: float, y: float) -> str:
        _, value, node = min(spots, key=lambda s: math.hypot((s[0] - x) / reach, (s[1] - y) / (high - low)))
        return f"{scenario.prosumers[node].label}: {voltage_text(value)}"

    return Chart(
        "Voltage along the feeder", x_label, "Voltage (p.u.)", series, from_zero=False, point_readout=readout
    )


def _lengths(scenario: Scenario) -> tuple[list[float], str]:
    """In metres if every cable has a length, and otherwise 1 for each link."""
    circuits = [link.electrical for link in scenario.links]
    cables = [
        each for each in circuits if each and not each.is_transformer and (each.type or each.r or each.x)
    ]
    if not cables or any(each.length is None for each in cables):
        return [1.0] * len(circuits), "Links from the grid connection"
    metres = [1000 * (each.length or 0.0) if each else 0.0 for each in circuits]
    return metres, "Distance from the grid connection (m)"


def _paths(scenario: Scenario, lengths: list[float]) -> tuple[dict[int, float], dict[int, int]]:
    neighbours = live_neighbours(scenario)
    distance: dict[int, float] = {}
    parent: dict[int, int] = {}
    waiting = [(0.0, node, -1) for node, each in enumerate(scenario.prosumers) if each.is_grid_connection]
    while waiting:
        so_far, node, before = heapq.heappop(waiting)
        if node not in distance:
            distance[node], parent[node] = so_far, before
            for other, link in neighbours[node]:
                heapq.heappush(waiting, (so_far + lengths[link], other, node))
    return distance, parent
