"""What must be said of the data behind a year's bills, or a payback time."""

import re

from ceap_gui.model.market_inputs import Household
from ceap_gui.model.numbers import counted, listed
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import repeats_daily
from ceap_gui.samples.typical import blank_household

_MADE_UP = re.compile(r"made[- ]up|standard profile", re.IGNORECASE)


def on_the_data(scenario: Scenario, days: int, with_names: bool = True) -> list[str]:
    members = [(each.label, each.household) for each in scenario.prosumers if each.household]
    made_up, typical = [], []
    for name, household in members:
        amounts = household.net_demand, household.demand, household.generation
        series = [each for each in amounts if isinstance(each, tuple | dict) and each]
        if _MADE_UP.search(household.source):
            made_up.append(name)
        elif (
            days > 1
            and any(amounts)
            and all(isinstance(each, tuple) and repeats_daily(scenario, each) for each in series)
        ):
            typical.append(name)

    def whose(names: list[str]) -> str:
        if len(names) == len(members):
            return "every member"
        return listed(names) if with_names else counted(len(names), "member")

    notes = []
    if made_up:
        notes.append(f"The data of {whose(made_up)} is made up, wholly or in part.")
    if typical:
        notes.append(f"One day repeats for {whose(typical)}, without seasons.")
    return notes


def _tariff(household: Household) -> tuple[object, ...]:
    return household.buy_price, household.buy_margin, household.sell_price, household.sell_margin


def on_the_tariff(scenario: Scenario) -> list[str]:
    """Readings bring no prices, so measured data may still be billed at the default."""
    default = blank_household(scenario)
    tariffs = [_tariff(each.household) for each in scenario.prosumers if each.household]
    count = tariffs.count(_tariff(default))
    if not count:
        return []
    assert isinstance(default.buy_price, float) and isinstance(default.sell_price, float)
    whose = "every member" if count == len(tariffs) else counted(count, "member")
    price = scenario.units.of_price
    return [
        f"The tariff of {whose} is the made-up one that new households start with: "
        f"buying at {price(default.buy_price)} and selling at {price(default.sell_price)}."
    ]
