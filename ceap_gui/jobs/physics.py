"""The power flow's jobs."""

from typing import TYPE_CHECKING

from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck


def flow_job(scenario: Scenario, result: Result) -> Job:
    """Checks the spot market's allocation."""
    return Job(_check, (scenario, result))


def _check(scenario: Scenario, result: Result, monitor: Monitor) -> "GridCheck":
    from ceap_gui.physics.check import check_result  # a plain solve starts without scipy

    return check_result(scenario, result)
