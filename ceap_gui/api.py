"""The markets for scripts. Each call waits for a solver process, which stays warm for the next."""

import math

from ceap_gui.jobs.process import borrowed_process
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.markets.spot.clearing import SOLVERS
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import validated


def solve(scenario: Scenario, *, solver: str = "auto", time_limit: float | None = None) -> Result:
    """Clears the spot market. With a time limit in seconds, the result may be unproved."""
    _check_choice("solver", solver, SOLVERS)
    _check_time_limit(time_limit)
    with borrowed_process() as process:
        result: Result = process.run(clearing_job(validated(scenario), solver, time_limit))
    return result


def _check_choice(what: str, choice: str, known: tuple[str, ...]) -> None:
    if choice not in known:
        raise ScenarioError(f"Unknown {what} {choice!r}; choose from {', '.join(known)}.")


def _check_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise ScenarioError(f"The time limit must be a number of seconds above 0, but is {seconds}.")
