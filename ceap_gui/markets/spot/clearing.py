"""Clears a scenario: each island on its own, then one checked result."""

import logging
import math
import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from ceap_gui.markets.garbage import without_collection
from ceap_gui.markets.monitor import Deadline, Monitor, Progress
from ceap_gui.markets.spot.assembly import assembled
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Island, Solution, split
from ceap_gui.markets.spot.turns import Pace, solutions_of
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.graph import loop_link
from ceap_gui.model.results import Result, Within
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known
from ceap_gui.model.valuation import tidy

SOLVERS = ("auto", "cbc", "tree")
PHYSICS = ("none", "dc", "ac")
_LONGEST_START = 1.0  # in seconds
_FREE_SHARE = 0.4  # of it, for the allocation on capacities alone where the physics is still to come
_log = logging.getLogger(__name__)


class Options(NamedTuple):
    solver: str = "auto"
    time_limit: float | None = None
    """In seconds, for each solve."""
    scheduler: str | None = None
    """The address of a Dask cluster for independent solves."""
    ends_at: float | None = None
    """When all solves of a command must have ended, in seconds since the epoch."""
    least_seconds: float = 0.0
    """With less than this left before `ends_at`, a solve is not begun."""

    @property
    def seconds(self) -> float | None:
        """For a solve that starts now."""
        if self.ends_at is None:
            return self.time_limit
        left = self.ends_at - time.time()
        return min(left, self.time_limit or math.inf) if left > self.least_seconds else 0.0

    def after(self, first: Result) -> "Options":
        """For solves like one that is done. A large grid's first steps cannot be cut short."""
        return self._replace(least_seconds=min(first.seconds / 2, _LONGEST_START))

    def sparing(self, seconds: float) -> "Options":
        """For a command that has other work after its solves. They keep at least half of the time left."""
        if self.ends_at is None:
            return self
        return self._replace(ends_at=self.ends_at - min(seconds, (self.ends_at - time.time()) / 2))

    def leaving_time(self) -> "Options":
        """For a first solve that others will follow."""
        return self if self.ends_at is None else self._replace(time_limit=max((self.seconds or 0) / 2, 1e-3))


DEFAULTS = Options()


def checked_options(solver: str, time_limit: float | None, scheduler: str | None = None) -> Options:
    check_known("solver", solver, SOLVERS)
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise ScenarioError(f"The time limit must be a number of seconds above 0, but is {time_limit:g}.")
    return Options(solver, time_limit, scheduler)


def checked_band(band: Sequence[float]) -> tuple[float, float]:
    try:
        low, high = map(float, band)
    except (TypeError, ValueError):
        low = high = math.nan
    if not 0 <= low < high <= 2:
        raise ScenarioError(
            "The voltage band takes a lower and a higher voltage per unit, such as 0.95,1.05."
        )
    return low, high


def clear(scenario: Scenario, options: Options = DEFAULTS, monitor: Monitor | None = None) -> Result:
    """Within the physics that the scenario's rules name."""
    if scenario.rules.physics != "none":
        return _clear(scenario, options, monitor or Monitor())
    with without_collection():
        return _clear(scenario, options, monitor or Monitor())


def _clear(scenario: Scenario, options: Options, monitor: Monitor) -> Result:
    deadline = Deadline(options.seconds)
    if deadline.remaining <= 0 and options.ends_at:
        return Result(status="unknown", solver="tree" if options.solver == "tree" else "cbc")
    islands = split(scenario)
    if options.solver == "tree" and not all(island.problem.is_tree for island in islands):
        raise ScenarioError(
            "The tree solver needs a grid without loops, "
            f"but {scenario.link_label(loop_link(scenario) or 0)} "
            "closes one. Open a switch on that loop, or choose another solver."
        )
    if scenario.rules.physics != "none":
        result = _clear_within(scenario, islands, options, deadline, monitor)
    else:
        result = _clear_on_capacities(scenario, islands, options, deadline, monitor)
    _log.info(
        "%d prosumers, %d links, physics %s: %s in %.3f s, by %s",
        len(scenario.prosumers),
        len(scenario.links),
        scenario.rules.physics,
        result.status,
        deadline.elapsed,
        ", ".join(result.methods) or "no solver",
    )
    return result


def on_capacities_alone(scenario: Scenario) -> Scenario:
    return replace(scenario, rules=replace(scenario.rules, physics="none"))


def _clear_on_capacities(
    scenario: Scenario, islands: list[Island], options: Options, deadline: Deadline, monitor: Monitor
) -> Result:
    def result(solutions: list[Solution]) -> Result:
        return assembled(scenario, islands, solutions, options.solver, deadline)

    def report(solutions: list[Solution]) -> None:
        so_far = result(solutions)
        if deadline.limited:
            monitor.interim(replace(so_far, seconds=options.time_limit or 0.0))  # when it would be used
        if so_far.traded and len(scenario.prosumers) > HAND_DRAWN:
            doing = "Settling ties" if so_far.status == "optimal" else "Looking for the proof"
            monitor.progress(Progress(doing, so_far=so_far))

    return result(solutions_of(scenario, islands, options.solver, deadline, monitor, report))


def _clear_within(
    scenario: Scenario, islands: list[Island], options: Options, deadline: Deadline, monitor: Monitor
) -> Result:
    from ceap_gui.markets.spot.solvers.physical.islands import IslandOutcome, Physics  # loads NumPy

    physics = Physics(scenario)
    tasks = {index: task for index, island in enumerate(islands) if (task := physics.task(island))}
    if not tasks:
        plain = _clear_on_capacities(scenario, islands, options, deadline, monitor)
        within = Within(scenario.rules.physics, 0.0 if plain.cleared else None, proved=True)
        return replace(plain, within=within)
    early = deadline.share(_FREE_SHARE)
    free = solutions_of(scenario, islands, options.solver, early, monitor, lambda _: None)
    outcomes = [IslandOutcome(*pair) for pair in zip(islands, free, strict=True)]
    for index, task in tasks.items():
        if free[index].status != "infeasible":
            outcomes[index] = (
                task.idle() if deadline.limited else IslandOutcome(task.island, Solution("unknown"))
            )

    def result() -> Result:
        solutions = [each.solution for each in outcomes]
        found = assembled(scenario, [each.island for each in outcomes], solutions, options.solver, deadline)
        lost = float(sum(old.welfare - new.welfare for old, new in zip(free, solutions, strict=True)))
        places = (zip(each.island.prosumers, each.places, strict=False) for each in outcomes)
        within = Within(
            scenario.rules.physics,
            None if found.welfare is None else max(tidy(lost, 100 * abs(found.welfare)), 0.0),
            all(each.status == "optimal" for each in free + solutions),
            tuple(limit for each in outcomes for limit in each.broken),
            {prosumer: place for each in places for prosumer, place in each if found.cleared},
            frozenset(prosumer for index in tasks for prosumer in islands[index].prosumers),
            any(task.gauge for task in tasks.values()),
        )
        return replace(found, within=within)

    pace = Pace(scenario, lambda: monitor.interim(replace(result(), seconds=options.time_limit or 0.0)))

    def report(index: int, outcome: IslandOutcome) -> None:
        outcomes[index] = outcome
        if deadline.limited:
            pace.report(islands[index])

    for done, index in enumerate(sorted(tasks, key=lambda index: len(islands[index].prosumers))):
        if any(each.solution.status == "infeasible" for each in outcomes):
            break
        report(index, outcomes[index])
        monitor.progress(Progress("Solving within the physics", done, len(tasks) if len(tasks) > 1 else 0))
        turn = deadline.share(1 / (len(tasks) - done))
        outcomes[index] = tasks[index].solve(free[index], turn, partial(report, index))
    return result()
