"""The markets for scripts. Each call waits for a solver process, which stays warm for the next."""

import math
from collections.abc import Sequence
from typing import Any

from ceap_gui.jobs.process import Job, borrowed_process
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.markets.spot import explanation
from ceap_gui.markets.spot.clearing import SOLVERS, Options
from ceap_gui.markets.spot.payments import RULES, settle
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known, validated


def solve(
    scenario: Scenario, *, solver: str = "auto", time_limit: float | None = None, payments: str | None = None
) -> Result:
    """Clears the spot market. The time limit, in seconds, holds for each solve."""
    scenario, options = validated(scenario), spot_options(solver, time_limit)
    if payments is not None:
        check_known("payment rule", payments, RULES)
    result: Result = run(clearing_job(scenario, options))
    return run(Job(settle, (scenario, result, [payments], options)))[payments] if payments else result


def explain(
    scenario: Scenario,
    *,
    prosumers: Sequence[str] | None = None,
    solver: str = "auto",
    time_limit: float | None = None,
) -> explanation.Explanation:
    """Why the prosumers with these ids (or all) trade what they do, and what congestion costs."""
    scenario, options = validated(scenario), spot_options(solver, time_limit)
    ids = list(scenario.index_of if prosumers is None else prosumers)
    for id in ids:
        check_known("prosumer", id, scenario.index_of)
    result = run(clearing_job(scenario, options))
    explained: explanation.Explanation = run(Job(explanation.explain, (scenario, result, ids, options)))
    return explained


def run(job: Job) -> Any:
    with borrowed_process() as process:
        return process.run(job)


def spot_options(solver: str, time_limit: float | None) -> Options:
    check_known("solver", solver, SOLVERS)
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise ScenarioError(f"The time limit must be a number of seconds above 0, but is {time_limit}.")
    return Options(solver, time_limit)
