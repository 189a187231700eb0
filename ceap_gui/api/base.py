"""What the public functions share. Each waits for a solver process, which stays warm for the next."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from ceap_gui.jobs.process import Job, borrowed_process
from ceap_gui.markets.monitor import Progress, SolverError
from ceap_gui.markets.spot.clearing import Options, checked_options
from ceap_gui.model import following, released
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import validated

OVERTIME_SECONDS = 5.0
"""How long past its time limit a command waits for an answer that cannot be given in part."""
_SECONDS_PER_PROSUMER = 6e-5  # to send a scenario to the solver, and to print its result

Watcher = Callable[[], AbstractContextManager[Callable[[Progress], None]]]
"""Is entered for each job, and gives what takes its progress."""


def unwatched() -> AbstractContextManager[Callable[[Progress], None]]:
    return nullcontext(lambda progress: None)


class Command:
    """What `ceap` asks of all the work that it runs. Scripts leave it as it is."""

    started: float | None = None
    """If set, a time limit counts from then and bounds all solves together."""

    def __init__(self) -> None:
        self.watching: Watcher = unwatched

    @contextmanager
    def running(self, started: float, watching: Watcher) -> Iterator[None]:
        self.started, self.watching = started, watching
        try:
            yield
        finally:
            self.started, self.watching = None, unwatched


command = Command()


def ready(scenario: Scenario) -> Scenario:
    """Checked, and as the markets take it: with one household each, and every offer filled in."""
    return following.with_offers(released.unified(validated(scenario)))


def options_for(
    scenario: Scenario, solver: str | None, time_limit: float | None, scheduler: str | None
) -> Options:
    """What is not given is as the scenario has saved it."""
    rules = scenario.rules
    limit = rules.time_limit if time_limit is None else time_limit
    options = checked_options(rules.solver if solver is None else solver, limit, scheduler)
    if limit is None or command.started is None:
        return options
    # However long reading the file took, some time is left to solve.
    around = _SECONDS_PER_PROSUMER * len(scenario.prosumers)
    return options._replace(ends_at=max(command.started + limit - around, time.time() + limit / 2))


def finite(values: Sequence[float]) -> list[float]:
    numbers = [float(value) for value in values]
    if not all(abs(number) <= MAX_NUMBER for number in numbers):
        raise ScenarioError(f"Only finite numbers up to {MAX_NUMBER:g} can be used.")
    return numbers


def run(job: Job) -> Any:
    with borrowed_process() as process, command.watching() as on_progress:
        return process.run(job, on_progress)


def run_in_time(job: Job, ends_at: float | None, goal: str = "there was any result") -> Any:
    """For a job that has no answer until its first steps are done. It is given up if they take too long."""
    if ends_at is None:
        return run(job)
    given_up = threading.Event()
    with borrowed_process() as process, command.watching() as on_progress:

        def give_up() -> None:
            given_up.set()
            process.kill()

        timer = threading.Timer(min(ends_at - time.time() + OVERTIME_SECONDS, threading.TIMEOUT_MAX), give_up)
        timer.start()
        try:
            return process.run(job, on_progress)
        except SolverError:
            if given_up.is_set():
                raise SolverError(f"Time ran out before {goal}. Give a longer --time-limit.") from None
            raise
        finally:
            timer.cancel()
            timer.join()
