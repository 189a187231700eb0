"""The search for the best switch settings, as a job."""

from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, Options
from ceap_gui.model import following
from ceap_gui.model.scenario import Scenario
from ceap_gui.studies.switching import Switching, best_switches, seconds_for

_GRACE_SECONDS = 2.0  # to clear the last setting that the search proposes


def switching_job(scenario: Scenario, options: Options = DEFAULTS) -> Job:
    """Gives a `Switching`."""
    seconds = seconds_for(options) + _GRACE_SECONDS
    return Job(_search, (scenario, options), seconds, Switching(status="unknown"))


def _search(scenario: Scenario, options: Options, monitor: Monitor) -> Switching:
    following.check_readings(scenario)
    return best_switches(scenario, options, monitor)
