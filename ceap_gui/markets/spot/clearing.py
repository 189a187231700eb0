"""Clears a scenario: each island on its own, then one checked result."""

import math
from functools import partial
from typing import NamedTuple

from ceap_gui.markets.monitor import Deadline, Monitor, Progress
from ceap_gui.markets.spot.check import check
from ceap_gui.markets.spot.problem import Island, Problem, Solution, split
from ceap_gui.model.results import Flow, Result, Status, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import must_trade, tidy, value_at

SOLVERS = ("auto", "cbc")


class Options(NamedTuple):
    solver: str = "auto"
    time_limit: float | None = None
    """In seconds, for each solve."""


_WORST_FIRST: tuple[Status, ...] = ("infeasible", "unknown", "feasible", "optimal")


DEFAULTS = Options()


def clear(scenario: Scenario, options: Options = DEFAULTS, monitor: Monitor | None = None) -> Result:
    monitor = monitor or Monitor()
    deadline = Deadline(options.time_limit)
    islands = split(scenario)
    solutions = [_idle(island.problem) for island in islands]

    def report(index: int, solution: Solution) -> None:
        if deadline.limited:
            solutions[index] = solution if solution.nets else solutions[index]
            monitor.interim(_result(scenario, islands, solutions, "cbc", deadline))

    if islands:
        report(0, solutions[0])
    for index, island in enumerate(islands):
        if solutions[index].status in ("feasible", "unknown") and deadline.remaining > 0:
            from ceap_gui.markets.spot import cbc  # loading CBC takes a while, and may not be needed

            monitor.progress(Progress("Solving", index, len(islands) if len(islands) > 1 else 0))
            solution = cbc.solve(island.problem, deadline, partial(report, index))
            if solution.status != "unknown" or solutions[index].nets is None:
                solutions[index] = solution
        if solutions[index].status == "infeasible":
            break
    return _result(scenario, islands, solutions, "cbc", deadline)


def _idle(problem: Problem) -> Solution:
    """What is known without a solver: nobody trades, which is all there is without a buyer and a seller."""
    offers = problem.offers
    buyers = any(row.max > 0 for offer in offers for row in offer)
    sellers = any(row.min < 0 for offer in offers for row in offer)
    settled = not (problem.edges and buyers and sellers)
    if any(map(must_trade, offers)):
        return Solution("infeasible" if settled else "unknown")
    nets, flows = [0.0] * len(offers), [0.0] * len(problem.edges)
    if settled:
        return Solution("optimal", nets, flows)
    return Solution("feasible", nets, flows)


def _result(
    scenario: Scenario, islands: list[Island], solutions: list[Solution], solver: str, deadline: Deadline
) -> Result:
    reached = {"optimal"} | {solution.status for solution in solutions}
    status = next(status for status in _WORST_FIRST if status in reached)
    if status in ("infeasible", "unknown"):
        return Result(status=status, solver=solver, seconds=deadline.elapsed)
    nets, flows = [0.0] * len(scenario.prosumers), [0.0] * len(scenario.links)
    gap = 0.0
    for island, solution in zip(islands, solutions, strict=True):
        assert solution.nets is not None and solution.flows is not None
        for prosumer, net in zip(island.prosumers, solution.nets, strict=True):
            nets[prosumer] = net
        for edge, links, flow in zip(island.problem.edges, island.links, solution.flows, strict=True):
            _share_flow(scenario, links, island.prosumers[edge.source], flow, flows)
        if solution.status != "optimal":
            gap += _gap(island.problem, solution.nets, solution.bound)
    trades = tuple(
        Trade(prosumer.id, net, tidy(value_at(prosumer.offer, net)) if prosumer.offer else 0.0)
        for prosumer, net in zip(scenario.prosumers, nets, strict=True)
    )
    largest = max((abs(trade.value) for trade in trades), default=0.0)
    welfare = tidy(math.fsum(trade.value for trade in trades), 10 * largest)
    result = Result(
        status=status,
        solver=solver,
        seconds=deadline.elapsed,
        welfare=welfare,
        bound=welfare + gap,
        prosumers=trades,
        links=tuple(Flow(k.source, k.target, f) for k, f in zip(scenario.links, flows, strict=True)),
    )
    check(scenario, result)
    return result


def _gap(problem: Problem, nets: list[float], bound: float | None) -> float:
    if bound is None:  # everyone at the top of their offer
        bound = sum(max(max(r.at(r.min), r.at(r.max)) for r in offer) for offer in problem.offers)
    return max(bound - sum(map(value_at, problem.offers, nets)), 0.0)


def _share_flow(scenario: Scenario, links: list[int], origin: int, flow: float, flows: list[float]) -> None:
    """Loads parallel links in proportion to their capacities, so that none is full before all are."""
    if flow == 0:
        return
    limits = [scenario.links[link].limit for link in links]
    weights = [float(math.isinf(limit)) for limit in limits] if math.inf in limits else limits
    total = sum(weights)
    for link, limit, weight in zip(links, limits, weights, strict=True):
        amount = abs(flow) if len(links) == 1 else tidy(abs(flow) * weight / total)
        amount = limit if amount >= limit * (1 - 1e-10) else amount
        along = (scenario.link_ends[link][0] == origin) == (flow > 0)
        flows[link] = (amount if along else -amount) + 0.0
