"""The year's jobs. Its solver is only loaded in the child process."""

from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.report import Report
from ceap_gui.studies.year.result import YearResult


def year_job(scenario: Scenario) -> Job:
    """Over the period in the scenario's rules."""
    return Job(_study, (scenario,))


def _study(scenario: Scenario, monitor: Monitor) -> YearResult:
    from ceap_gui.studies.year.study import study

    return study(scenario, monitor=monitor)


def report(
    scenario: Scenario, result: YearResult | None, outcome: str, full: bool, monitor: Monitor
) -> Report:
    from ceap_gui.present.year.report import report

    return report(scenario, result or _study(scenario, monitor), outcome)


def member_pages(scenario: Scenario, result: YearResult | None, full: bool, monitor: Monitor) -> Report:
    from ceap_gui.present.year.report import member_pages

    return member_pages(scenario, result or _study(scenario, monitor))
