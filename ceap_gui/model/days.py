"""Some slots of a household, or one day of a scenario, written out as plain lists."""

import math
from typing import NamedTuple

from ceap_gui.model import series
from ceap_gui.model.base import MAX_SLOTS, ScenarioError
from ceap_gui.model.households import NO_BATTERY, battery_problem
from ceap_gui.model.market_inputs import Battery, Household
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Prosumer, Scenario

Numbers = tuple[float, ...]


class HouseholdDay(NamedTuple):
    """Prices include their margins."""

    net_demand: Numbers
    generation: Numbers
    """The part of the net demand that could be curtailed."""
    buy_price: Numbers
    sell_price: Numbers
    import_fee: Numbers
    battery: Battery | None
    demand_scenarios: tuple[Numbers, ...] = ()
    market_prices: tuple[Numbers, ...] = ()
    """One list for all scenarios, or one for each; none if the household expects no particular price."""


def household_day(scenario: Scenario, prosumer: Prosumer, slots: range) -> HouseholdDay:
    """Raises ScenarioError, naming the household, if it cannot be planned over these slots."""
    household = prosumer.household
    if household is None:
        raise ScenarioError(f"{prosumer.label} has no household, with a demand profile and a tariff.")
    problem = _length_problem(scenario, household, slots)
    if not problem:
        day = written_out(scenario, household, slots)
        problem = gap_in(scenario, day, slots)
        problem = problem or battery_problem(day.battery or NO_BATTERY, len(slots), scenario.slot_hours)
    if problem:
        raise ScenarioError(f"Household {prosumer.label}: {problem}.")
    return day


def written_out(scenario: Scenario, household: Household, slots: range) -> HouseholdDay:
    """Unchecked: NaN stands where a series has no value."""
    buy, sell = series.tariff(scenario, household, slots)
    local = [each for name, each in series.series_of(household) if name.startswith("market_price")]
    return HouseholdDay(
        tuple(series.net_demand(scenario, household, slots)),
        tuple(series.generation(scenario, household, slots)),
        tuple(buy),
        tuple(sell),
        tuple(series.values(scenario, household.import_fee, slots)),
        household.battery,
        tuple(tuple(series.values(scenario, each, slots)) for each in household.demand_scenarios or ()),
        tuple(tuple(series.values(scenario, each, slots)) for each in local),
    )


def households_today(scenario: Scenario) -> dict[int, HouseholdDay]:
    """Every household on the day that is shown, by its prosumer's index."""
    members = {index: prosumer for index, prosumer in enumerate(scenario.prosumers) if prosumer.household}
    if not members:
        raise ScenarioError("No prosumer has a household, with a demand profile and a tariff.")
    if not scenario.start:
        _check_equal_lengths(scenario, list(members.values()))
    today = scenario.clock.today
    return {index: household_day(scenario, prosumer, today) for index, prosumer in members.items()}


def own_length(scenario: Scenario, household: Household) -> int:
    """The slots that its amounts are given for; 0 if they are constant."""
    amounts = household.net_demand, household.demand, household.generation
    return max(map(scenario.length_of, amounts))


def _check_equal_lengths(scenario: Scenario, members: list[Prosumer]) -> None:
    lengths = {p.label: own_length(scenario, p.household) for p in members if p.household}
    counts = [length for length in lengths.values() if length]
    usual = max(counts, key=counts.count, default=0) if len(set(counts)) > 1 else None
    for name, length in lengths.items():
        if usual and length not in (0, usual):
            other = next(other for other in lengths if lengths[other] == usual)
            raise ScenarioError(
                f"Household {name}: its profile has {counted(length, 'slot')}, "
                f"but that of {other} has {usual}."
            )


def _length_problem(scenario: Scenario, household: Household, slots: range) -> str | None:
    if household.net_demand == () and household.demand is None and household.generation is None:
        return f"its profile has 0 slots, and needs from 1 to {MAX_SLOTS}"
    if len(slots) > MAX_SLOTS:
        advice = "" if scenario.start else ". Give the scenario a start, so that it has days"
        return f"its profile has {len(slots)} slots, and needs from 1 to {MAX_SLOTS}{advice}"
    named = dict(series.series_of(household))
    price_lists, scenarios = sum("market_price " in name for name in named), household.demand_scenarios or ()
    if price_lists and price_lists != len(scenarios):
        return f"market_price has {price_lists} lists, but there are {len(scenarios)} demand scenarios"
    expected = own_length(scenario, household) or scenario.clock.slots
    for name, each in named.items():
        length = scenario.length_of(each)
        if not scenario.start and length not in (0, expected):
            return f"{name} has {length} values, but its profile has {expected}"
    return None


def gap_in(scenario: Scenario, day: HouseholdDay, slots: range) -> str | None:
    named = [
        ("reading", day.net_demand),
        ("buying price", day.buy_price),
        ("selling price", day.sell_price),
        ("import fee", day.import_fee),
        *(("demand scenario", each) for each in day.demand_scenarios),
        *(("expected local price", each) for each in day.market_prices),
    ]
    for name, numbers in named:
        if math.isnan(sum(numbers)):
            slot = slots[[math.isnan(number) for number in numbers].index(True)]
            return f"it has no {name} for {scenario.clock.moment_name(slot)}"
    return None
