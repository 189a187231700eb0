"""The spot market's jobs."""

import math
from typing import TYPE_CHECKING

from msgspec.structs import replace

from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.markets.spot.clearing import DEFAULTS, Options, clear
from ceap_gui.model import following
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario

if TYPE_CHECKING:
    from ceap_gui.present.report import Report


def clearing_job(scenario: Scenario, options: Options = DEFAULTS) -> Job:
    nothing_found = Result(status="unknown", solver=options.solver, seconds=options.time_limit or 0.0)
    return Job(clear_and_diagnose, (scenario, options), options.seconds, nothing_found)


def clear_and_diagnose(scenario: Scenario, options: Options, monitor: Monitor) -> Result:
    following.check_readings(scenario)
    result = clear(scenario, options, monitor)
    if result.cleared:
        return result
    from ceap_gui.markets.spot.analysis import diagnosis  # most solves need neither
    from ceap_gui.present.spot import fault_wording

    if result.within and result.within.broken:
        cause = fault_wording.beyond_physics(scenario, result)
    elif result.status == "infeasible":
        cause = fault_wording.unexplained(scenario)
    else:
        return result
    monitor.interim(replace(result, causes=(cause,)))
    monitor.progress(Progress("Looking for the cause"))
    seconds = diagnosis.SECONDS if options.time_limit is None else options.time_limit - result.seconds
    seconds = min(seconds, math.inf if options.seconds is None else options.seconds)
    return diagnosis.diagnose(scenario, result, fault_wording, seconds)


def _load_cbc(monitor: Monitor) -> None:
    import ceap_gui.markets.spot.analysis.diagnosis
    import ceap_gui.markets.spot.solvers.methods
    import ceap_gui.markets.spot.solvers.mip.cbc
    import ceap_gui.present.spot.fault_wording  # noqa: F401


WARM_UP = Job(_load_cbc)


def report(
    scenario: Scenario, result: Result | None, options: Options, full: bool, monitor: Monitor
) -> "Report":
    """Clears the market first if there is no result yet."""
    from ceap_gui.present.spot.report import brief_report, full_report  # a plain solve starts without them

    result = result or clear_and_diagnose(scenario, options, monitor)
    return full_report(scenario, result, options, monitor) if full else brief_report(scenario, result)
