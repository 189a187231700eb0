"""The balancing market's jobs. Its numerics are only loaded in the child process."""

from ceap_gui.jobs.grids import Opened
from ceap_gui.jobs.process import Job
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.report import Report
from ceap_gui.samples import portfolios


def balance_job(scenario: Scenario) -> Job:
    return Job(_balance, (scenario,))


def _balance(scenario: Scenario, monitor: Monitor) -> BalanceResult:
    from ceap_gui.markets.balancing.clearing import balance

    return balance(scenario, monitor)


def report(scenario: Scenario, result: BalanceResult | None, full: bool, monitor: Monitor) -> Report:
    from ceap_gui.present.balancing.report import report

    return report(scenario, result or _balance(scenario, monitor))


def portfolio_job(prosumers: int, seed: int) -> Job:
    portfolios.check_size(prosumers)
    return Job(_portfolio, (prosumers, seed))


def _portfolio(prosumers: int, seed: int, monitor: Monitor) -> Opened:
    return Opened(portfolios.generate_portfolio(prosumers, seed=seed))
