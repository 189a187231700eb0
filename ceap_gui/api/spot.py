"""The spot market."""

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from ceap_gui.api.base import finite, options_for, ready, run
from ceap_gui.jobs.process import Job
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.markets.spot.clearing import PHYSICS, checked_band
from ceap_gui.markets.spot.payments.rules import RULES, VCG_RULES, settle
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.model.validation import check_known
from ceap_gui.studies import what_if

if TYPE_CHECKING:
    from ceap_gui.present.spot.explanation import Explanation

_LARGE, _SECONDS_FOR_ONE = 500, 1.0


def solve(
    scenario: Scenario,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    payments: str | None = None,
    physics: str | None = None,
    voltage_band: Sequence[float] | None = None,
) -> Result:
    """Clears the spot market. The time limit, in seconds, holds for each solve."""
    scenario = ready(with_physics(scenario, physics, voltage_band))
    options = options_for(scenario, solver, time_limit, scheduler)
    payments = scenario.rules.payments if payments is None else payments
    if payments is not None:
        check_known("payment rule", payments, RULES)
    result: Result = run(clearing_job(scenario, options.leaving_time() if payments in VCG_RULES else options))
    if not payments:
        return result
    settled: dict[str, Result] = run(Job(settle, (scenario, result, [payments], options.after(result))))
    return settled[payments]


def with_physics(scenario: Scenario, physics: str | None, voltage_band: Sequence[float] | None) -> Scenario:
    given: dict[str, Any] = {}
    if physics is not None:
        check_known("physics", physics, PHYSICS)
        given["physics"] = physics
    if voltage_band is not None:
        given["voltage_band"] = checked_band(voltage_band)
    return replace(scenario, rules=replace(scenario.rules, **given)) if given else scenario


def explain(
    scenario: Scenario,
    *,
    prosumers: Sequence[str] | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> "Explanation":
    """Why the prosumers with these ids (or all) trade what they do, and what congestion costs."""
    from ceap_gui.present.spot import explanation  # a plain solve starts without it

    scenario = ready(scenario)
    options = options_for(scenario, solver, time_limit, scheduler)
    ids = list(scenario.index_of if prosumers is None else prosumers)
    for id in ids:
        check_known("prosumer", id, scenario.index_of)
    result = run(clearing_job(scenario, options.leaving_time()))
    options = options.after(result)
    if prosumers is not None and len(scenario.prosumers) > _LARGE and options.time_limit is None:
        # One asks about a prosumer, and should not wait for a study of the whole grid.
        options = options._replace(
            ends_at=time.time() + max(_SECONDS_FOR_ONE, 0.9 * result.seconds) * len(ids)
        )
    explained: explanation.Explanation = run(Job(explanation.explain, (scenario, result, ids, options)))
    return explained


def sweep(
    scenario: Scenario,
    what: str,
    subject: str | int | None,
    values: Sequence[float],
    *,
    market: str = "spot",
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> what_if.Sweep:
    """Clears at each value of one number: of a link (by index), a prosumer (by id) or the balancing terms."""
    from ceap_gui.jobs import sweeps
    from ceap_gui.studies import sweeping

    scenario = ready(scenario)
    options = options_for(scenario, solver, time_limit, scheduler)
    check_known("market to sweep", market, sweeping.SWEPT)
    check_known("parameter", what, sweeping.SWEPT[market])
    item: str | LinkKey | None = None
    if what == "capacity":
        if subject is None or subject not in range(len(scenario.links)):
            raise ScenarioError(
                f"There is no link {subject}. The {len(scenario.links)} links are counted from 0."
            )
        item = scenario.link_keys[int(subject)]
    elif market != "balancing":
        check_known("prosumer", item := str(subject), scenario.index_of)
    varied = next((each for each in sweeping.available(scenario, market, item) if each.what == what), None)
    if varied is None:
        lack = {
            "spot": f"Prosumer {subject} offers no trade",
            "auction": f"Prosumer {subject} has no household",
            "balancing": "The scenario has no balancing terms",
        }
        raise ScenarioError(f"{lack[market]}, so it has no {what} to vary.")
    swept: what_if.Sweep = run(Job(sweeps.sweep, (scenario, market, varied, finite(values), options)))
    return swept
