"""The day-ahead auction's jobs. Its solver is only loaded in the child process."""

from msgspec.structs import replace

from ceap_gui.jobs.process import Job
from ceap_gui.markets.auction.result import DEFAULT_SECONDS, AuctionResult
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.auction.notes import remarks
from ceap_gui.present.report import Report


def auction_job(scenario: Scenario, rules: Rules, time_limit: float | None) -> Job:
    return Job(_clear, (scenario, rules, time_limit), time_limit or DEFAULT_SECONDS)


def _clear(scenario: Scenario, rules: Rules, time_limit: float | None, monitor: Monitor) -> AuctionResult:
    from ceap_gui.markets.auction.clearing import clear_day

    def with_notes(result: AuctionResult) -> AuctionResult:
        return replace(result, notes=remarks(scenario, result))

    return clear_day(scenario, rules, time_limit, monitor, with_notes)


def report(
    scenario: Scenario, result: AuctionResult | None, rules: Rules, full: bool, monitor: Monitor
) -> Report:
    from ceap_gui.present.auction.report import report

    return report(scenario, result or _clear(scenario, rules, None, monitor), rules)
