"""Shares the time among a scenario's islands, and reports what is known of them meanwhile."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from ceap_gui.markets.monitor import Deadline, Monitor, Progress
from ceap_gui.markets.spot.solvers.exact.digits import ratio
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Island, Problem, Solution
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import value_at

_INSISTENCE = 30
_QUICK_ROUND = 0.25  # of the time limit
_SHORTEST_TURN = 0.1  # in seconds
_LARGE_ISLAND = 0.1  # of the prosumers
_QUIET = 10  # times as long as the last report took


class Pace:
    """A report handles the whole grid, so small islands get one only now and then."""

    def __init__(self, scenario: Scenario, send: Callable[[], None]) -> None:
        self._send, self._large = send, _LARGE_ISLAND * len(scenario.prosumers)
        self._quiet = Deadline(0.0)

    def is_large(self, island: Island) -> bool:
        return len(island.prosumers) >= self._large

    def report(self, island: Island) -> None:
        if self.is_large(island) or self._quiet.remaining <= 0:
            clock = Deadline(None)
            self._send()
            self._quiet = Deadline(_QUIET * clock.elapsed)


def solutions_of(
    scenario: Scenario,
    islands: list[Island],
    solver: str,
    deadline: Deadline,
    monitor: Monitor,
    report_all: Callable[[list[Solution]], None],
) -> list[Solution]:
    """On capacities alone."""
    from ceap_gui.markets.spot.solvers import memory, methods  # only a solver process needs them

    solutions = [_idle(island.problem) for island in islands]
    if any(solution.status == "infeasible" for solution in solutions):
        return solutions
    pace, patience = Pace(scenario, lambda: report_all(solutions)), message_patience(scenario, solver)

    def report(index: int, solution: Solution) -> None:
        solutions[index] = _better(solutions[index], solution)
        while unsketched:  # or they would be shown without any trade
            later = unsketched.pop()
            first = methods.sketch(islands[later].problem, island_key(scenario, islands[later]))
            solutions[later] = _better(solutions[later], first)
        pace.report(islands[index])

    waiting = [index for index, solution in enumerate(solutions) if solution.status != "optimal"]
    waiting.sort(key=lambda index: len(islands[index].prosumers))
    memory.make_room({island_key(scenario, islands[index]) for index in waiting})
    # Under a time limit every island first gets a quick turn, so that a hard one leaves no easy one empty.
    quick = deadline.limited and len(waiting) > 1
    unsketched = {index for index in waiting if not deadline.limited and pace.is_large(islands[index])}
    while waiting:
        turns = _turns([islands[index] for index in waiting], deadline.share(_QUICK_ROUND if quick else 1))
        for done, (index, turn) in enumerate(zip(waiting, turns, strict=True)):
            if deadline.remaining <= 0:
                return solutions
            island = islands[index]
            unsketched.discard(index)
            if deadline.limited:
                pace.report(island)
            monitor.progress(Progress("Solving", done, len(waiting) if len(waiting) > 1 else 0))
            key = island_key(scenario, island)
            found = methods.solve(island.problem, key, patience, turn, partial(report, index))
            solutions[index] = _better(solutions[index], found)
            if found.status == "infeasible":
                return solutions
        unproved = [index for index in waiting if solutions[index].status != "optimal"]
        # Those that have been proved may have left time for the others.
        goes_on = quick or (deadline.limited and unproved != waiting)
        waiting, quick = unproved if goes_on else [], False
    return solutions


def _turns(islands: list[Island], whole: Deadline) -> Iterator[Deadline]:
    """By size. In the first half of the time, none is too short to be of use."""
    first_half, size = whole.share(0.5), sum(len(island.prosumers) for island in islands)
    for island in islands:
        turn, shortest = whole.share(len(island.prosumers) / size), min(_SHORTEST_TURN, first_half.remaining)
        yield Deadline(shortest) if turn.remaining < shortest else turn
        size -= len(island.prosumers)


def message_patience(scenario: Scenario, solver: str) -> int:
    """How many times their usual budget messages may take before CBC is asked; 0 if CBC goes first."""
    if solver == "tree":
        return _INSISTENCE
    return int(solver == "auto" and len(scenario.prosumers) > HAND_DRAWN)


def island_key(scenario: Scenario, island: Island) -> str:
    return scenario.prosumers[island.prosumers[0]].id


def _better(old: Solution, new: Solution) -> Solution:
    if new.status in ("optimal", "infeasible") or old.nets is None:
        return new
    if new.nets is None:
        return old
    kept = new if new.welfare >= old.welfare else old
    return kept._replace(bound=new.bound, methods=new.methods)


def _idle(problem: Problem) -> Solution:
    """What is known without a solver: nobody trades, which is all there is without a buyer and a seller."""
    offers = problem.offers
    buyers = any(row.max > 0 for offer in offers for row in offer)
    sellers = any(row.min < 0 for offer in offers for row in offer)
    settled = not (problem.edges and buyers and sellers)
    at_rest = [value_at(offer, 0.0) for offer in offers]
    if -math.inf in at_rest:
        return Solution("infeasible" if settled else "unknown")
    nets, flows = [0.0] * len(offers), [0.0] * len(problem.edges)
    constants = [ratio(value) for value in at_rest if value]
    welfare = sum((Fraction(each.numerator, each.denominator) for each in constants), Fraction(0))
    return Solution("optimal" if settled else "feasible", nets, flows, welfare=welfare)
