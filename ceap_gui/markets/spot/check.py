"""Recomputes a result from the scenario alone. It shares no code with the solvers."""

import math

from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario

# Of the energy that passes a place. A large neighbour does not widen it.
_TOLERANCE = 1e-12


def check(scenario: Scenario, result: Result) -> None:
    """Raises SolverError unless the allocation balances, keeps every limit and is worth its welfare."""
    if result.welfare is None:
        return
    if [trade.id for trade in result.prosumers] != [prosumer.id for prosumer in scenario.prosumers]:
        raise failed_check("it lists other prosumers")
    inflows: dict[str, list[float]] = {prosumer.id: [] for prosumer in scenario.prosumers}
    for index, (link, cleared) in enumerate(zip(scenario.links, result.links, strict=True)):
        if not abs(cleared.flow) <= link.limit:
            raise failed_check(f"{scenario.link_label(index)} carries more than it can")
        inflows[link.target].append(cleared.flow)
        inflows[link.source].append(-cleared.flow)
    for prosumer, trade in zip(scenario.prosumers, result.prosumers, strict=True):
        net, flows = trade.net, inflows[prosumer.id]
        if not abs(math.fsum(flows) - net) <= _TOLERANCE * sum(map(abs, flows)):
            raise failed_check(f"the energy at {prosumer.label} does not balance")
        values = [(row.slope * net, row.intercept) for row in prosumer.offer if row.min <= net <= row.max]
        if not values and (prosumer.offer or net != 0):
            raise failed_check(f"{prosumer.label} did not offer the amount {net}")
        scaled, constant = max(values, key=sum, default=(0.0, 0.0))
        if not abs(scaled + constant - trade.value) <= _TOLERANCE * (abs(scaled) + abs(constant)):
            raise failed_check(f"{prosumer.label}'s value is not what it offered")
    size = sum(abs(trade.value) for trade in result.prosumers)
    if not abs(math.fsum(trade.value for trade in result.prosumers) - result.welfare) <= _TOLERANCE * size:
        raise failed_check("the welfare is not the sum of the values")
    if result.bound is not None and result.bound < result.welfare:
        raise failed_check("the welfare is above its bound")
    if scenario.rules.physics != "none":
        from ceap_gui.markets.spot.check_physics import check_physics  # a plain solve starts without it

        check_physics(scenario, result)
