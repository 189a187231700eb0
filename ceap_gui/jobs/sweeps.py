"""Solves any market many times over: at each value of a sweep, or in each variant."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ceap_gui.jobs.markets import MARKETS
from ceap_gui.markets.monitor import Monitor, SolverError
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.outcomes import outcome_of
from ceap_gui.studies import what_if
from ceap_gui.studies.sweeping import Varied
from ceap_gui.studies.what_if import Parameter, Sweep, SweepPoint


def attempt(market: str, options: Options, scenario: Scenario) -> Any:
    """The result, or a sentence that says why there is none."""
    try:
        function, arguments, *_ = MARKETS[market].job(scenario, options)
        return function(*arguments, monitor=Monitor())
    except (ScenarioError, SolverError) as error:
        return str(error)


def sweep(
    scenario: Scenario,
    market: str,
    varied: Varied,
    values: Sequence[float],
    options: Options,
    monitor: Monitor,
) -> Sweep:
    """Outside the spot market, a point's welfare is the negative of the total bill or cost."""
    if market == "spot" and isinstance(varied, Parameter):
        return what_if.sweep(scenario, varied, values, options, monitor)
    point = partial(_point, scenario, market, varied, options)
    points = monitor.map("Sweep point", point, values, options.scheduler, options.ends_at)
    return Sweep(varied.title(scenario), varied.unit(scenario), points)


def _point(scenario: Scenario, market: str, varied: Varied, options: Options, value: float) -> SweepPoint:
    changed = varied.applied(scenario, value)
    result = attempt(market, options, changed)
    outcome = None if isinstance(result, str) else outcome_of(changed, result)
    if outcome is None:
        return SweepPoint(value, "unknown")
    return SweepPoint(value, result.status, outcome.total, outcome.energy)
