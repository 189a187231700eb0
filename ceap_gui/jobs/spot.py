"""The spot market's jobs."""

from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import clear
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario


def clearing_job(scenario: Scenario, solver: str = "auto", time_limit: float | None = None) -> Job:
    nothing_found = Result(status="unknown", solver=solver, seconds=time_limit or 0.0)
    return Job(clear, (scenario, solver, time_limit), time_limit, nothing_found)


def load_cbc(monitor: Monitor) -> None:
    import ceap_gui.markets.spot.cbc  # noqa: F401


WARM_UP = Job(load_cbc)
