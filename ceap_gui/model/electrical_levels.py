"""Every prosumer's nominal voltage, from the few that are stated, and the size of a scenario's units."""

from ceap_gui.model import graph, units
from ceap_gui.model.electrical import CABLES, TRANSFORMERS
from ceap_gui.model.scenario import Scenario


def kwh_per_unit(scenario: Scenario) -> float | None:
    """None where the energy unit is not known by name."""
    try:
        return float(units.factor("energy", scenario.units.energy, "kWh"))
    except units.RateNeeded:
        return None


def has_electrical_data(scenario: Scenario) -> bool:
    return any(link.electrical for link in scenario.links)


def voltage_levels(scenario: Scenario) -> list[float | None]:
    """In kV. A level spreads along cables: a stated one first, then a transformer's, then a cable type's."""
    levels = [each.electrical.kv if each.electrical else None for each in scenario.prosumers]
    circuits = [link.electrical for link in scenario.links]
    ends = scenario.link_ends
    cables = (
        (index, *ends[index])
        for index, circuit in enumerate(circuits)
        if not circuit or not (circuit.is_transformer or circuit.dc_line)
    )
    neighbours = graph.neighbours_of(len(levels), cables)

    def spread(reached: list[int]) -> None:
        for node in reached:
            for other, _ in neighbours[node]:
                if levels[other] is None:
                    levels[other] = levels[node]
                    reached.append(other)

    def suggest(node: int, kv: float) -> None:
        if levels[node] is None:
            levels[node] = kv
            spread([node])

    spread([node for node, level in enumerate(levels) if level])
    if None not in levels:
        return levels
    steps = _steps_from_the_grid(scenario)
    standard = [
        (ends[i], TRANSFORMERS[c.type]) for i, c in enumerate(circuits) if c and c.type in TRANSFORMERS
    ]
    for pair, size in sorted(standard, key=lambda each: min(steps[node] for node in each[0])):
        high, low = sorted(pair, key=steps.__getitem__)
        between = (size.high_kv * size.low_kv) ** 0.5
        if (levels[high] or between) < between or (levels[low] or between) > between:
            high, low = low, high
        suggest(high, size.high_kv)
        suggest(low, size.low_kv)
    for (source, _), circuit in zip(ends, circuits, strict=True):
        if circuit and circuit.type in CABLES:
            suggest(source, CABLES[circuit.type].kv)
    return levels


def _steps_from_the_grid(scenario: Scenario) -> list[int]:
    count = len(scenario.prosumers)
    neighbours = graph.neighbours_of(count, ((i, *pair) for i, pair in enumerate(scenario.link_ends)))
    steps = [0 if each.is_grid_connection else count for each in scenario.prosumers]
    reached = [node for node in range(count) if not steps[node]]
    for node in reached:
        for other, _ in neighbours[node]:
            if steps[other] == count:
                steps[other] = steps[node] + 1
                reached.append(other)
    return steps
