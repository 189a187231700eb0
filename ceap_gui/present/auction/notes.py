"""What must be said beside a day-ahead result: overloads, what is left out, and doubtful tariffs."""

from collections.abc import Sequence

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.model import series
from ceap_gui.model.numbers import counted, rounded
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.units import link_unit
from ceap_gui.present.auction.times import slot_name, when
from ceap_gui.present.money import said

RETAIL_NOT_COUNTED = "Without a grid connection, retail energy is not counted against the links."
LINKS_IGNORED = "Links are ignored."
_MOST_NAMED = 3


def remarks(scenario: Scenario, result: AuctionResult) -> list[str]:
    """The gravest comes first."""
    return [
        *_overloads(scenario, result),
        *_relief_cost(scenario, result),
        *_money_pumps(scenario),
        *_left_out(scenario, result),
    ]


def money_pump(scenario: Scenario, prosumer: Prosumer) -> str | None:
    """A warning if, on the day shown, its battery can sell for more than it buys. It needs no result."""
    slots = _pump_slots(scenario, prosumer)
    return _pump_sentence(scenario, [prosumer.label], slots) if slots else None


def _pump_slots(scenario: Scenario, prosumer: Prosumer) -> tuple[int, ...]:
    household, today = prosumer.household, scenario.clock.today
    if not household or not household.battery or not household.battery.capacity:
        return ()
    buy, sell = series.tariff(scenario, household, today)
    fee = series.values(scenario, household.import_fee, today)
    return tuple(slot for slot in range(len(today)) if sell[slot] - buy[slot] - fee[slot] > 1e-12)


def _pump_sentence(scenario: Scenario, names: Sequence[str], slots: Sequence[int]) -> str:
    return (
        f"The selling price of {_listed(names)} is above the buying price {when(scenario, slots)}, "
        "so a battery can earn money just by buying and selling back. Check the tariff."
    )


def _money_pumps(scenario: Scenario) -> list[str]:
    names: dict[tuple[int, ...], list[str]] = {}
    for prosumer in scenario.prosumers:
        if slots := _pump_slots(scenario, prosumer):
            names.setdefault(slots, []).append(prosumer.label)
    groups = list(names.items())
    sentences = [_pump_sentence(scenario, group, slots) for slots, group in groups[:_MOST_NAMED]]
    if others := [name for _, group in groups[_MOST_NAMED:] for name in group]:
        sentences.append(f"At other times, the same holds for {_listed(others)}.")
    return sentences


def _overloads(scenario: Scenario, result: AuctionResult) -> list[str]:
    overloaded = [index for index, day in enumerate(result.links) if any(day.overload)]
    overloaded.sort(key=lambda index: -max(result.links[index].overload))
    sentences = []
    for index in overloaded[:_MOST_NAMED]:
        day, limit = result.links[index], scenario.links[index].limit
        slots = [slot for slot, amount in enumerate(day.overload) if amount]
        worst = day.overload.index(max(day.overload))
        at_worst = f"at worst ({slot_name(scenario, worst)}) " if len(slots) > 1 else ""
        sentences.append(
            f"{scenario.link_label(index)} is overloaded {when(scenario, slots)}: {at_worst}it carries "
            f"{_rate(scenario, day.flow[worst])}, and can take {_rate(scenario, limit)}."
        )
    if others := overloaded[_MOST_NAMED:]:
        sentences.append(f"Also overloaded: {_listed([scenario.link_label(index) for index in others])}.")
    if sentences:
        sentences[-1] += " No plan fits without shedding demand; this one overloads the least."
    return sentences


def _rate(scenario: Scenario, flow: float) -> str:
    return f"{rounded(abs(flow) / scenario.slot_hours)} {link_unit(scenario)}"


def _relief_cost(scenario: Scenario, result: AuctionResult) -> list[str]:
    if not result.relief_cost:
        return []
    payers = [
        prosumer.label
        for prosumer, schedule in zip(scenario.prosumers, result.prosumers, strict=True)
        if schedule.utility < schedule.alone_utility
    ]
    return [
        "The plans that the households make alone do not fit the links. In this plan, relief costs "
        f"{said(scenario.units, result.relief_cost)} more than trading gains, paid by {_listed(payers)}."
    ]


def _left_out(scenario: Scenario, result: AuctionResult) -> list[str]:
    if result.ignore_links:
        return [LINKS_IGNORED]
    if not any(prosumer.is_grid_connection for prosumer in scenario.prosumers):
        return [RETAIL_NOT_COUNTED]
    if names := [scenario.prosumer(id).label for id in result.retail_not_counted]:
        return [f"No grid connection reaches {_listed(names)}. {RETAIL_NOT_COUNTED}"]
    return []


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[:_MOST_NAMED], counted(len(names) - _MOST_NAMED, "other")]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
