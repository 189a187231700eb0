"""Experiments on the spot market."""

from ceap_gui.api.base import options_for, ready, run
from ceap_gui.jobs.process import Job
from ceap_gui.model import following
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known
from ceap_gui.studies import discrete, misreporting


def misreport(
    scenario: Scenario,
    prosumer: str,
    *,
    price: float | None = None,
    volume: float | None = None,
    points: int = misreporting.USUAL_POINTS,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> misreporting.Misreports:
    """A prosumer's true gain under each payment rule, if it states another price or amount."""
    scenario = ready(scenario)
    check_known("prosumer", prosumer, scenario.index_of)
    following.check_readings(scenario)
    options = options_for(scenario, solver, time_limit, scheduler)
    found: misreporting.Misreports = run(
        Job(misreporting.misreports, (scenario, prosumer, price, volume, points, options))
    )
    return found


def whole_units(
    scenario: Scenario, unit: float = 1.0, *, solver: str | None = None, time_limit: float | None = None
) -> discrete.WholeUnits:
    """Clears the spot market in multiples of the unit, and with continuous amounts."""
    scenario = ready(scenario)
    following.check_readings(scenario)
    options = options_for(scenario, solver, time_limit, None)
    found: discrete.WholeUnits = run(Job(discrete.whole_units, (scenario, float(unit), options)))
    return found
