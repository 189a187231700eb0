"""What the public functions share. Each waits for a solver process, which stays warm for the next."""

from collections.abc import Sequence
from typing import Any

from ceap_gui.jobs.process import Job, borrowed_process
from ceap_gui.markets.spot.clearing import Options, checked_options
from ceap_gui.model import following, released
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import validated


def ready(scenario: Scenario) -> Scenario:
    """Checked, and as the markets take it: with one household each, and every offer filled in."""
    return following.with_offers(released.unified(validated(scenario)))


def options_for(
    scenario: Scenario, solver: str | None, time_limit: float | None, scheduler: str | None
) -> Options:
    """What is not given is as the scenario has saved it."""
    rules = scenario.rules
    limit = rules.time_limit if time_limit is None else time_limit
    return checked_options(rules.solver if solver is None else solver, limit, scheduler)


def finite(values: Sequence[float]) -> list[float]:
    numbers = [float(value) for value in values]
    if not all(abs(number) <= MAX_NUMBER for number in numbers):
        raise ScenarioError(f"Only finite numbers up to {MAX_NUMBER:g} can be used.")
    return numbers


def run(job: Job) -> Any:
    with borrowed_process() as process:
        return process.run(job)
