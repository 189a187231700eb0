"""Recomputes a day's schedule from the scenario alone, one slot at a time."""

from ceap_gui.markets.auction.result import AuctionResult, Schedule
from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.days import household_day
from ceap_gui.model.households import NO_BATTERY, levels
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Prosumer, Scenario


def check(scenario: Scenario, rules: Rules, result: AuctionResult) -> None:
    amounts = [abs(x) for each in result.prosumers for x in (*each.battery, *each.market, *each.retailer)]
    slack = 1e-6 * max(amounts) + 1e-300
    money_slack = 1e-6 * sum(abs(each.utility) + abs(each.payment) for each in result.prosumers) + 1e-9
    for prosumer, schedule in zip(scenario.prosumers, result.prosumers, strict=True):
        if (
            abs(_bill(scenario, prosumer, schedule, slack) + schedule.payment + schedule.utility)
            > money_slack
        ):
            raise failed_check(f"{prosumer.label}'s utility is not its bill and payment")
        if schedule.utility < schedule.alone_utility - money_slack:
            raise failed_check(f"{prosumer.label} would do better alone")
    if abs(sum(each.payment for each in result.prosumers)) > money_slack:
        raise failed_check("the payments do not add up to 0")
    if abs(sum(each.utility for each in result.prosumers) - result.total_utility) > money_slack:
        raise failed_check("the utilities do not add up")
    for slot in range(len(result.prosumers[0].market)):
        missing = [schedule.market[slot] for schedule in result.prosumers]
        for link, (source, target), cleared in zip(
            scenario.links, scenario.link_ends, result.links, strict=True
        ):
            if abs(cleared.flow[slot]) > link.limit + slack:
                raise failed_check(f"a link carries more than it can in slot {slot + 1}")
            missing[source] += cleared.flow[slot]
            missing[target] -= cleared.flow[slot]
        if (abs(sum(missing)) if rules.ignore_links else max(map(abs, missing))) > slack:
            raise failed_check(f"the local trades do not balance in slot {slot + 1}")


def _bill(scenario: Scenario, prosumer: Prosumer, schedule: Schedule, slack: float) -> float:
    if prosumer.household is None:
        return 0.0
    household = household_day(scenario, prosumer, scenario.clock.today)
    battery, slot_hours = household.battery or NO_BATTERY, scenario.slot_hours
    charges = levels(battery, schedule.battery)
    too_fast = (
        battery.power is not None and max(map(abs, schedule.battery)) > battery.power * slot_hours + slack
    )
    off_target = battery.final is not None and abs(charges[-1] - battery.final) > slack
    if (
        too_fast
        or off_target
        or min(charges) < battery.reserve - slack
        or max(charges) > battery.capacity + slack
    ):
        raise failed_check(f"{prosumer.label}'s battery leaves its limits")
    prices = household.buy_price, household.sell_price, household.import_fee
    bill = 0.0
    for demand, charge, local, retail, buy, sell, fee in zip(
        household.net_demand, schedule.battery, schedule.market, schedule.retailer, *prices, strict=True
    ):
        resells = local * retail < 0 and min(abs(local), abs(retail)) > slack
        if resells or abs(local + retail - demand - charge) > slack:
            raise failed_check(f"{prosumer.label} trades something other than its own energy")
        bill += retail * (buy if retail > 0 else sell) + fee * max(local + retail, 0)
    return bill
