"""The day-ahead and balancing markets."""

from datetime import date

from msgspec.structs import replace

from ceap_gui.api.base import options_for, ready, run, run_in_time
from ceap_gui.api.scenarios import at
from ceap_gui.jobs.auction import auction_job
from ceap_gui.jobs.balancing import balance_job
from ceap_gui.markets.auction.result import OBJECTIVES, SHARINGS, AuctionResult
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known


def auction(
    scenario: Scenario,
    *,
    objective: str | None = None,
    sharing: str | None = None,
    ignore_links: bool | None = None,
    time_limit: float | None = None,
    day: date | str | None = None,
) -> AuctionResult:
    """Clears one day of the day-ahead market, within 10 seconds unless another limit is given or saved."""
    scenario = with_rules(scenario if day is None else at(scenario, day), objective, sharing, ignore_links)
    options = options_for(scenario, None, time_limit, None)
    job = auction_job(scenario, scenario.rules, options.seconds)
    result: AuctionResult = run_in_time(job, options.ends_at if time_limit else None)
    return result


def with_rules(
    scenario: Scenario, objective: str | None, sharing: str | None, ignore_links: bool | None
) -> Scenario:
    scenario, given = ready(scenario), {}
    for key, value, what, known in (
        ("objective", objective, "objective", OBJECTIVES),
        ("sharing", sharing, "way of sharing", SHARINGS),
    ):
        if value is not None:
            check_known(what, value, known)
            given[key] = value
    rules = replace(scenario.rules, **given)
    return replace(
        scenario, rules=rules if ignore_links is None else replace(rules, ignore_links=bool(ignore_links))
    )


def balance(scenario: Scenario) -> BalanceResult:
    """Clears the balancing market on the scenario's `balancing` terms."""
    result: BalanceResult = run(balance_job(ready(scenario)))
    return result
