"""The markets by name, for whatever treats them alike."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ceap_gui.jobs import auction, balancing, spot
from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, Options
from ceap_gui.model import following
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.report import Report


class MarketEntry(NamedTuple):
    input: str
    """The field of a prosumer that takes part."""
    job: Callable[[Scenario, Options], Job]
    reporter: Callable[[Scenario, Any, Options], Callable[[bool, Monitor], Report]]


MARKETS = {
    "spot": MarketEntry(
        "offer",
        spot.clearing_job,
        lambda scenario, result, options: partial(spot.report, scenario, result, options),
    ),
    "auction": MarketEntry(
        "household",
        lambda scenario, options: auction.auction_job(scenario, scenario.rules, options.time_limit),
        lambda scenario, result, _: partial(auction.report, scenario, result, scenario.rules),
    ),
    "balancing": MarketEntry(
        "flexibility",
        lambda scenario, _: balancing.balance_job(scenario),
        lambda scenario, result, _: partial(balancing.report, scenario, result),
    ),
}


def usual_market(scenario: Scenario) -> str:
    """The first that the scenario has inputs of its own for. Offers that only follow do not count."""
    scenario = following.typed_only(scenario)
    if any(p.follows and p.household and p.household.forecast for p in scenario.prosumers):
        return "spot"
    found = (
        name for name, market in MARKETS.items() if any(getattr(p, market.input) for p in scenario.prosumers)
    )
    return next(found, "spot")


def overlays(scenarios: list[Scenario], monitor: Monitor) -> list[Overlay]:
    return [
        MARKETS[usual_market(each)].reporter(each, None, DEFAULTS)(False, monitor).overlay
        for each in map(following.with_offers, scenarios)
    ]
