"""Recomputes a result from the scenario alone. It shares no code with the solvers."""

import math

from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.results import Result, Trade
from ceap_gui.model.scenario import Prosumer, Scenario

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
        if flow := cleared.flow:
            if not abs(flow) <= link.limit:
                raise failed_check(f"{scenario.link_label(index)} carries more than it can")
            inflows[link.target].append(flow)
            inflows[link.source].append(-flow)
    for prosumer, trade in zip(scenario.prosumers, result.prosumers, strict=True):
        flows = inflows[prosumer.id]
        error = math.fsum(flows) - trade.net
        if error and not abs(error) <= _TOLERANCE * sum(map(abs, flows)):
            raise failed_check(f"the energy at {prosumer.label} does not balance")
        _check_value(prosumer, trade)
    values = [trade.value for trade in result.prosumers]
    if not abs(math.fsum(values) - result.welfare) <= _TOLERANCE * sum(map(abs, values)):
        raise failed_check("the welfare is not the sum of the values")
    if result.bound is not None and result.bound < result.welfare:
        raise failed_check("the welfare is above its bound")
    if scenario.rules.physics != "none":
        from ceap_gui.markets.spot.check_physics import check_physics  # a plain solve starts without it

        check_physics(scenario, result)


def _check_value(prosumer: Prosumer, trade: Trade) -> None:
    net, value, size = trade.net, -math.inf, 0.0
    if not prosumer.offer and net == 0:
        value = 0.0
    for row in prosumer.offer:
        if row.min <= net <= row.max and (worth := row.slope * net + row.intercept) > value:
            value, size = worth, abs(row.slope * net) + abs(row.intercept)
    if value == -math.inf:
        raise failed_check(f"{prosumer.label} did not offer the amount {net}")
    if not abs(value - trade.value) <= _TOLERANCE * size:
        raise failed_check(f"{prosumer.label}'s value is not what it offered")
