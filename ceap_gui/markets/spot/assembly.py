"""Puts the solutions of a scenario's islands together into one checked result."""

import math
from fractions import Fraction
from functools import lru_cache

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.check import check
from ceap_gui.markets.spot.solvers.problem import Island, Problem, Solution
from ceap_gui.model.results import Flow, Result, Status, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, tidy, value_at

_WORST_FIRST: tuple[Status, ...] = ("infeasible", "unknown", "feasible", "optimal")
_tidied = lru_cache(maxsize=2**13)(tidy)  # an edit leaves most values as they were


def assembled(
    scenario: Scenario, islands: list[Island], solutions: list[Solution], solver: str, deadline: Deadline
) -> Result:
    reached = {"optimal"} | {solution.status for solution in solutions}
    status = next(status for status in _WORST_FIRST if status in reached)
    used = tuple(dict.fromkeys(method for solution in solutions for method in solution.methods))
    solver = "tree" if solver == "tree" or used == ("tree",) else "cbc"
    if status in ("infeasible", "unknown"):
        return Result(status=status, solver=solver, methods=used, seconds=deadline.elapsed)
    nets, flows = [0.0] * len(scenario.prosumers), [0.0] * len(scenario.links)
    ids, gap = [prosumer.id for prosumer in scenario.prosumers], 0.0
    for island, solution in zip(islands, solutions, strict=True):
        assert solution.nets is not None and solution.flows is not None
        for prosumer, net in zip(island.prosumers, solution.nets, strict=True):
            nets[prosumer] = net
        for edge, links, flow in zip(island.problem.edges, island.links, solution.flows, strict=True):
            if flow:
                _share_flow(scenario, links, ids[island.prosumers[edge.source]], flow, flows)
        if solution.status != "optimal":
            gap += _gap(island.problem, solution.nets, solution.bound)
    values = [_value(prosumer.offer, net) for prosumer, net in zip(scenario.prosumers, nets, strict=True)]
    largest, total = max(map(abs, values), default=0.0), math.fsum(values)
    welfare = tidy(total, 10 * largest)
    result = Result(
        status=status,
        solver=solver,
        methods=used,
        seconds=deadline.elapsed,
        welfare=welfare,
        residue=float(sum(solution.welfare for solution in solutions) - Fraction(welfare)),
        bound=max(tidy(total + gap, 10 * (largest + abs(total) + gap)), welfare) if gap else welfare,
        prosumers=tuple(map(Trade, ids, nets, values)),
        links=tuple([Flow(k.source, k.target, f) for k, f in zip(scenario.links, flows, strict=True)]),
    )
    check(scenario, result)
    return result


def _value(offer: Offer, net: float) -> float:
    value = value_at(offer, net) if offer else 0.0
    return _tidied(value) if value else 0.0


def _gap(problem: Problem, nets: list[float], bound: float | None) -> float:
    if bound is None or bound == math.inf:  # everyone at the top of their offer
        bound = sum(max(max(r.at(r.min), r.at(r.max)) for r in offer) for offer in problem.offers)
    return max(bound - sum(map(value_at, problem.offers, nets)), 0.0)


def _share_flow(scenario: Scenario, links: list[int], origin: str, flow: float, flows: list[float]) -> None:
    """Loads parallel links in proportion to their capacities, so that none is full before all are."""
    first = scenario.links[links[0]]
    if len(links) == 1 and (abs(flow) == first.capacity or abs(flow) < first.limit * (1 - 1e-13)):
        flows[links[0]] = flow if first.source == origin else -flow
        return
    limits = [scenario.links[link].limit for link in links]
    weights = [float(math.isinf(limit)) for limit in limits] if math.inf in limits else limits
    total = math.fsum(weights)
    for link, limit, weight in zip(links, limits, weights, strict=True):
        amount = abs(flow) if len(links) == 1 else tidy(abs(flow) * weight / total)
        amount = limit if amount >= limit * (1 - 1e-13) else amount
        along = (scenario.links[link].source == origin) == (flow > 0)
        flows[link] = (amount if along else -amount) + 0.0
