"""Recomputes a day's schedule from the scenario alone, one slot at a time."""

from collections.abc import Sequence

from ceap_gui.markets.auction.result import AuctionResult, Schedule
from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.days import HouseholdDay, household_day
from ceap_gui.model.graph import islands, live_neighbours
from ceap_gui.model.households import NO_BATTERY, levels
from ceap_gui.model.market_inputs import Battery, Rules
from ceap_gui.model.scenario import Scenario


def check(scenario: Scenario, rules: Rules, result: AuctionResult) -> None:
    schedules = result.prosumers
    amounts = [x for s in schedules for x in (*s.battery, *s.market, *s.retailer, *s.curtailed)]
    slack = 1e-6 * max(map(abs, amounts)) + 1e-300
    money_slack = 1e-6 * sum(abs(s.utility) + abs(s.payment) + abs(s.alone_utility) for s in schedules) + 1e-9
    groups = [list(range(len(schedules)))] if rules.ignore_links else islands(live_neighbours(scenario))
    fed: set[int] = set()
    for island in groups:
        if not rules.ignore_links and any(scenario.prosumers[index].is_grid_connection for index in island):
            fed.update(island)

    for index, (prosumer, schedule) in enumerate(zip(scenario.prosumers, schedules, strict=True)):
        bill = 0.0
        if prosumer.household:
            day = household_day(scenario, prosumer, scenario.clock.today)
            if not _keeps_limits(day.battery or NO_BATTERY, schedule.battery, scenario.slot_hours, slack):
                raise failed_check(f"{prosumer.label}'s battery leaves its limits")
            _check_meter(prosumer.label, day, schedule, index in fed, slack)
            bill = _bill(day, schedule)
        if abs(bill + schedule.payment + schedule.utility) > money_slack:
            raise failed_check(f"{prosumer.label}'s utility is not its bill and payment")
    relief_cost = sum(
        _check_island(scenario, result, island, island[0] in fed, slack, money_slack) for island in groups
    )
    if abs(relief_cost - result.relief_cost) > money_slack:
        raise failed_check("the cost of relieving the links is not the one reported")
    if abs(sum(each.utility for each in schedules) - result.total_utility) > money_slack:
        raise failed_check("the utilities do not add up")
    if not rules.ignore_links:
        for slot in range(len(schedules[0].market)):
            _check_links(scenario, result, slot, fed, slack)


def _keeps_limits(battery: Battery, plan: Sequence[float], slot_hours: float, slack: float) -> bool:
    charges = levels(battery, plan)
    if battery.power is not None and max(map(abs, plan)) > battery.power * slot_hours + slack:
        return False
    if battery.final is not None and abs(charges[-1] - battery.final) > slack:
        return False
    return battery.reserve - slack <= min(charges) and max(charges) <= battery.capacity + slack


def _check_meter(name: str, day: HouseholdDay, schedule: Schedule, fed: bool, slack: float) -> None:
    for slot, demand in enumerate(day.net_demand):
        local, retail, curtailed = schedule.market[slot], schedule.retailer[slot], schedule.curtailed[slot]
        curtailable = max(day.generation[slot], -demand, 0.0) if fed else 0.0
        if not -slack <= curtailed <= curtailable + slack:
            raise failed_check(f"{name} curtails more than it may")
        resells = local * retail < 0 and min(abs(local), abs(retail)) > slack
        if resells or abs(local + retail - demand - schedule.battery[slot] - curtailed) > slack:
            raise failed_check(f"{name} trades something other than its own energy")


def _bill(day: HouseholdDay, schedule: Schedule) -> float:
    bill = 0.0
    for slot, (local, retail) in enumerate(zip(schedule.market, schedule.retailer, strict=True)):
        price = day.buy_price[slot] if retail > 0 else day.sell_price[slot]
        bill += retail * price + day.import_fee[slot] * max(local + retail, 0)
    return bill


def _check_island(
    scenario: Scenario, result: AuctionResult, island: list[int], fed: bool, slack: float, money_slack: float
) -> float:
    """Gives what the island pays more than alone."""
    schedules = [result.prosumers[index] for index in island]
    if abs(sum(each.payment for each in schedules)) > money_slack:
        raise failed_check("the payments of an island do not add up to 0")
    for slot, trades in enumerate(zip(*(each.market for each in schedules), strict=True)):
        if abs(sum(trades)) > slack:
            raise failed_check(f"the local trades do not balance at {_time(scenario, slot)}")
    loss = sum(each.alone_utility - each.utility for each in schedules)
    alone = result.outcomes["alone"]
    relieves_links = fed and loss > 0 and (alone.overload > 0 or alone.curtailed > 0)
    for index, each in zip(island, schedules, strict=True):
        if each.utility < each.alone_utility - money_slack and not relieves_links:
            raise failed_check(f"{scenario.prosumers[index].label} would do better alone")
    return max(loss, 0.0)


def _check_links(scenario: Scenario, result: AuctionResult, slot: int, fed: set[int], slack: float) -> None:
    missing = [schedule.market[slot] for schedule in result.prosumers]
    for index in fed:
        missing[index] += result.prosumers[index].retailer[slot]
    for link, (source, target), day in zip(scenario.links, scenario.link_ends, result.links, strict=True):
        overload = max(abs(day.flow[slot]) - link.limit, 0.0)
        may_overload = source in fed and link.limit > 0
        if abs(overload - day.overload[slot]) > slack or (overload > slack and not may_overload):
            raise failed_check(f"a link carries more than it can at {_time(scenario, slot)}")
        missing[source] += day.flow[slot]
        missing[target] -= day.flow[slot]
    for prosumer, amount in zip(scenario.prosumers, missing, strict=True):
        if abs(amount) > slack and not prosumer.is_grid_connection:
            raise failed_check(f"the energy at {prosumer.label} does not balance at {_time(scenario, slot)}")


def _time(scenario: Scenario, slot: int) -> str:
    return scenario.clock.moment_name(scenario.clock.today[slot])
