"""From a scenario to the result of its day."""

from collections.abc import Callable

from ceap_gui.markets.auction.community import Community
from ceap_gui.markets.auction.layout import GridLayout
from ceap_gui.markets.auction.planning import Plans, plan_together
from ceap_gui.markets.auction.result import DEFAULT_SECONDS, AuctionResult
from ceap_gui.markets.auction.settlement import settled
from ceap_gui.markets.monitor import Deadline, Monitor
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import households_today
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Scenario

MAX_HOUSEHOLD_SLOTS = 200_000


def clear_day(
    scenario: Scenario,
    rules: Rules,
    time_limit: float | None = None,
    monitor: Monitor | None = None,
    worded: Callable[[AuctionResult], AuctionResult] = lambda result: result,
) -> AuctionResult:
    """`worded` may add sentences to each result, the interim ones included."""
    deadline, watcher = Deadline(time_limit or DEFAULT_SECONDS), monitor or Monitor()
    days = households_today(scenario)
    if (len(scenario.prosumers) + len(scenario.links)) * len(scenario.clock.today) > 2 * MAX_HOUSEHOLD_SLOTS:
        raise ScenarioError(f"The auction takes about {MAX_HOUSEHOLD_SLOTS:,} prosumers × slots at most.")
    layout = GridLayout(scenario, rules.ignore_links)
    community = Community([days[index] for index in layout.members], scenario.slot_hours, layout.network)

    def result(plans: Plans) -> AuctionResult:
        return worded(settled(scenario, layout, community, rules, plans, deadline.elapsed))

    def interim(plans: Plans) -> None:
        watcher.interim(result(plans))

    return result(plan_together(community, rules.objective, deadline, watcher, interim))
