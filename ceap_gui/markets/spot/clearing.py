"""Clears a scenario: each island on its own, then one checked result."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ceap_gui.markets.monitor import Deadline, Monitor, Progress, SolverError
from ceap_gui.markets.spot.check import check
from ceap_gui.markets.spot.problem import HAND_DRAWN, Island, Problem, Solution, split
from ceap_gui.markets.spot.tree import solver as tree
from ceap_gui.markets.spot.tree.messages import OverBudget
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.graph import loop_link
from ceap_gui.model.results import Flow, Result, Status, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known
from ceap_gui.model.valuation import concave_stretches, must_trade, tidy, value_at

SOLVERS = ("auto", "cbc", "tree")


class Options(NamedTuple):
    solver: str = "auto"
    time_limit: float | None = None
    """In seconds, for each solve."""
    scheduler: str | None = None
    """The address of a Dask cluster for independent solves."""


_WORST_FIRST: tuple[Status, ...] = ("infeasible", "unknown", "feasible", "optimal")


DEFAULTS = Options()


def checked_options(solver: str, time_limit: float | None, scheduler: str | None = None) -> Options:
    check_known("solver", solver, SOLVERS)
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise ScenarioError(f"The time limit must be a number of seconds above 0, but is {time_limit:g}.")
    return Options(solver, time_limit, scheduler)


def clear(scenario: Scenario, options: Options = DEFAULTS, monitor: Monitor | None = None) -> Result:
    monitor = monitor or Monitor()
    deadline = Deadline(options.time_limit)
    islands = split(scenario)
    if options.solver == "tree" and not all(tree.is_tree(island.problem) for island in islands):
        raise ScenarioError(
            "The tree solver needs a grid without loops, "
            f"but {scenario.link_label(loop_link(scenario) or 0)} "
            "closes one. Open a switch on that loop, or choose another solver."
        )
    solutions = [_idle(island.problem) for island in islands]
    used: set[str] = set()

    def result() -> Result:
        name = "tree" if options.solver == "tree" or used == {"tree"} else "cbc"
        return _result(scenario, islands, solutions, name, deadline)

    def report(index: int, solution: Solution) -> None:
        if deadline.limited:
            solutions[index] = solution if solution.nets else solutions[index]
            monitor.interim(result())

    if islands:
        report(0, solutions[0])
    for index, island in enumerate(islands):
        if solutions[index].status in ("feasible", "unknown") and deadline.remaining > 0:
            monitor.progress(Progress("Solving", index, len(islands) if len(islands) > 1 else 0))
            name, solution = _solve(scenario, island, options.solver, deadline, partial(report, index))
            used.add(name)
            if solution.status != "unknown" or solutions[index].nets is None:
                solutions[index] = solution
        if solutions[index].status == "infeasible":
            break
    return result()


def passes_messages(scenario: Scenario, solver: str) -> bool:
    return solver == "tree" or (solver == "auto" and len(scenario.prosumers) > HAND_DRAWN)


def island_key(scenario: Scenario, island: Island) -> str:
    return scenario.prosumers[island.prosumers[0]].id


def _solve(
    scenario: Scenario, island: Island, solver: str, deadline: Deadline, report: Callable[[Solution], None]
) -> tuple[str, Solution]:
    problem, key = island.problem, island_key(scenario, island)

    def with_cbc(
        problem: Problem, unfold: Callable[[Solution], Solution] = lambda solution: solution
    ) -> Solution:
        from ceap_gui.markets.spot import cbc  # loading CBC takes a while, and may not be needed

        with cbc.LOCK:
            return cbc.solve(
                problem, deadline, lambda solution: report(unfold(solution)) if deadline.limited else None
            )

    try:
        if passes_messages(scenario, solver) and tree.is_tree(problem):
            return "tree", tree.solve_tree(problem, deadline, solver == "tree", key)
        if (
            solver == "auto"
            and len(problem.offers) > HAND_DRAWN
            and any(len(concave_stretches(o)) > 1 for o in problem.offers)
        ):
            return "cbc", tree.solve_folded(problem, deadline, key, with_cbc)
    except OverBudget:
        if deadline.remaining <= 0:
            return "tree", Solution("unknown")
        if solver == "tree":
            raise SolverError(
                "The tree solver's messages outgrew their budget, as many block offers can make them. "
                "Choose CBC."
            ) from None
    return "cbc", with_cbc(problem)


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
