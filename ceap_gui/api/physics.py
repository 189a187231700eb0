"""Power flows and switches."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec.structs import replace

from ceap_gui.api.base import options_for, ready, run
from ceap_gui.api.spot import with_physics
from ceap_gui.jobs.physics import flow_job
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.jobs.switching import switching_job
from ceap_gui.model import electrical_edits
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import validated
from ceap_gui.present.physics import words as flow_words
from ceap_gui.studies.switching import Switching

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck


def best_switches(
    scenario: Scenario,
    *,
    physics: str | None = None,
    voltage_band: Sequence[float] | None = None,
    time_limit: float | None = None,
) -> Switching:
    """The links to open and close for the radial grid of most welfare. The limit is for the search."""
    scenario = ready(with_physics(scenario, physics, voltage_band))
    found: Switching = run(switching_job(scenario, options_for(scenario, None, time_limit, None)))
    return found


def flow(
    scenario: Scenario,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> "GridCheck":
    """Clears the spot market, and checks the allocation by power flow."""
    scenario = ready(scenario)
    result = run(clearing_job(scenario, options_for(scenario, solver, time_limit, scheduler)))
    check: GridCheck = run(flow_job(scenario, result))
    sentences = [flow_words.verdict(scenario, check), *(cause.message for cause in result.causes)]
    return replace(check, message=" ".join(sentences))


def with_typical_cables(scenario: Scenario) -> Scenario:
    """Every link without electrical data gets a typical cable. Capacities that were given stay."""
    return electrical_edits.with_typical_cables(validated(scenario))
