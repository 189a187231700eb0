"""The one list of markets, from which the window, the command and the exports learn of them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ceap_gui.jobs import auction, balancing, investments, spot, year
from ceap_gui.jobs.process import Job
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, Options
from ceap_gui.model import following
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.report import Report


class MarketEntry(NamedTuple):
    title: str
    view: str
    """Its view in the window, as "module:class" within `ui`. Named, so that it loads only when wanted."""
    commands: tuple[str, ...]
    """Its modules within `cli`."""
    input: str
    """The field of a prosumer that takes part."""
    job: Callable[[Scenario, Options], Job]
    reporter: Callable[[Scenario, Any, Options], Callable[[bool, Monitor], Report]]


MARKETS = {
    "spot": MarketEntry(
        title="Spot",
        view="spot.view:SpotView",
        commands=("solve", "flow", "explain", "sweep", "switches", "experiments"),
        input="offer",
        job=spot.clearing_job,
        reporter=lambda scenario, result, options: partial(spot.report, scenario, result, options),
    ),
    "auction": MarketEntry(
        title="Day-ahead",
        view="auction.view:AuctionView",
        commands=("auction",),
        input="household",
        job=lambda scenario, options: auction.auction_job(scenario, scenario.rules, options.seconds),
        reporter=lambda scenario, result, _: partial(auction.report, scenario, result, scenario.rules),
    ),
    "balancing": MarketEntry(
        title="Balancing",
        view="balancing.view:BalancingView",
        commands=("balance",),
        input="flexibility",
        job=lambda scenario, _: balancing.balance_job(scenario),
        reporter=lambda scenario, result, _: partial(balancing.report, scenario, result),
    ),
    "year": MarketEntry(
        title="Year",
        view="year.view:YearView",
        commands=("year", "invest"),
        input="household",
        job=lambda scenario, _: year.year_job(scenario),
        reporter=lambda scenario, result, _: partial(
            investments.added_to,
            partial(year.report, scenario, result, "auction"),
            investments.Findings(scenario),
        ),
    ),
}


def usual_market(scenario: Scenario) -> str:
    """The first that the scenario has inputs of its own for. Offers that only follow do not count."""
    scenario = following.typed_only(scenario)
    if any(p.follows and p.household and p.household.forecast for p in scenario.prosumers):
        return "spot"
    if scenario.start and scenario.clock.slots * scenario.slot_hours >= 364 * 24:
        return "year"
    found = (
        name for name, market in MARKETS.items() if any(getattr(p, market.input) for p in scenario.prosumers)
    )
    return next(found, "spot")


def overlays(scenarios: list[Scenario], monitor: Monitor) -> list[Overlay]:
    def pictured(scenario: Scenario) -> str:
        """A whole year would keep all the gallery's pictures waiting."""
        market = usual_market(scenario)
        return "spot" if market == "year" else market

    return [
        MARKETS[pictured(each)].reporter(each, None, DEFAULTS)(False, monitor).overlay
        for each in map(following.with_offers, scenarios)
    ]
