"""Turns plans into a result, in the scenario's order and units."""

import math

import numpy as np
from msgspec.structs import replace

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.check import check
from ceap_gui.markets.auction.community import NEGLIGIBLE, Community, Plan
from ceap_gui.markets.auction.layout import GridLayout
from ceap_gui.markets.auction.planning import Plans
from ceap_gui.markets.auction.result import AuctionResult, DayFlow, Outcome, Schedule
from ceap_gui.markets.auction.sharing import evened, gains
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Link, Scenario
from ceap_gui.model.valuation import tidy


def settled(
    scenario: Scenario, layout: GridLayout, c: Community, rules: Rules, plans: Plans, seconds: float
) -> AuctionResult:
    plan = evened(c, plans.auction, plans.alone)
    saved = gains(c, plan, plans.alone, rules.sharing)
    named = {"alone": plans.alone, "sequential": plans.sequential, "auction": plan}
    outcomes = {name: _outcome(c, each, scenario.slot_hours) for name, each in named.items()}
    traded_value = _cash(c, c.at_tariff(plan.market).sum())
    reached, gap = traded_value, plans.gap
    if rules.objective == "welfare":
        reached = outcomes["auction"].utility
        gap -= float(c.bills(plans.auction).sum() - c.bills(plan).sum())
    known_gap = _cash(c, max(gap, 0.0) if plans.gap else 0.0) if math.isfinite(gap) else None
    flows = layout.in_file_order(c.flows(plan))
    unfed = sorted(index for index, fed in zip(layout.members, c.network.fed, strict=True) if not fed)
    result = AuctionResult(
        status="optimal" if plans.gap == 0 else "feasible",
        objective=rules.objective,
        seconds=seconds,
        total_utility=outcomes["auction"].utility,
        bound=None if known_gap is None else reached + known_gap,
        gap=known_gap,
        alone_utility=outcomes["alone"].utility,
        sequential_utility=outcomes["sequential"].utility,
        traded_value=traded_value,
        prosumers=_schedules(scenario, layout, c, plan, c.bills(plans.alone), saved),
        links=[_day_flow(c, link, day) for link, day in zip(scenario.links, flows, strict=True)],
        outcomes=outcomes,
        ignore_links=rules.ignore_links,
        retail_not_counted=[scenario.prosumers[index].id for index in unfed],
        relief_cost=_cash(c, np.maximum(-saved, 0).sum()),
    )
    check(scenario, rules, result)
    return _with_power_flows(result, scenario, layout, c, named) if has_electrical_data(scenario) else result


def _with_power_flows(
    result: AuctionResult, scenario: Scenario, layout: GridLayout, c: Community, plans: dict[str, Plan]
) -> AuctionResult:
    from ceap_gui.physics.period import PeriodChecker

    checker = PeriodChecker.of(scenario, layout.members, result.ignore_links)
    if checker is None:
        return result
    today = scenario.clock.today
    amounts = {name: (c.meters(plan) * c.energy, plan.market * c.energy) for name, plan in plans.items()}
    grid = {name: checker.check(today, *each) for name, each in amounts.items()}
    return replace(result, grid=grid, grid_slots=checker.states(today, *amounts["auction"]))


def _energies(c: Community, amounts: Floats) -> list[float]:
    digits = 11 - math.floor(math.log10(c.energy))
    return [round(amount, digits) + 0.0 for amount in (amounts * c.energy).tolist()]


def _total(c: Community, amounts: Floats) -> float:
    return tidy(float(amounts.sum()) * c.energy, 1000 * c.energy)


def _cash(c: Community, amount: float) -> float:
    return tidy(float(amount) * c.energy * c.price, 1000 * c.energy * c.price)


def _outcome(c: Community, plan: Plan, slot_hours: float) -> Outcome:
    retail, overloads = c.retail(plan), c.overloads(plan)
    surplus = np.maximum(-c.demand, 0).sum()
    lost = np.maximum(-retail, 0).sum() + plan.curtailed.sum()
    return Outcome(
        utility=_cash(c, -c.bills(plan).sum()),
        traded=_total(c, np.maximum(plan.market, 0)),
        retail_draw=_energies(c, np.maximum(retail, 0).sum(axis=0)),
        kept_local=tidy(max(1 - float(lost / surplus), 0.0), 1e4) if surplus > NEGLIGIBLE else None,
        curtailed=_total(c, plan.curtailed),
        overload=_total(c, overloads),
        overloaded_hours=tidy(int(overloads.any(axis=0).sum()) * slot_hours),
    )


def _schedules(
    scenario: Scenario, layout: GridLayout, c: Community, plan: Plan, alone_bills: Floats, saved: Floats
) -> list[Schedule]:
    nothing = [0.0] * c.slots
    schedules = [
        Schedule(p.id, nothing, nothing, nothing, nothing, 0.0, 0.0, 0.0) for p in scenario.prosumers
    ]
    retail, utilities = c.retail(plan), saved - alone_bills
    payments = -c.bills(plan) - utilities
    most = payments + saved
    island_gain = c.by_island(saved)[c.network.island]
    for row, index in enumerate(layout.members):
        willing = island_gain[row] >= 0
        schedules[index] = Schedule(
            id=scenario.prosumers[index].id,
            battery=_energies(c, plan.battery[row]),
            market=_energies(c, plan.market[row]),
            retailer=_energies(c, retail[row]),
            curtailed=_energies(c, plan.curtailed[row]),
            payment=_cash(c, payments[row]),
            utility=_cash(c, utilities[row]),
            alone_utility=_cash(c, -alone_bills[row]),
            least_payment=_cash(c, most[row] - island_gain[row]) if willing else None,
            most_payment=_cash(c, most[row]) if willing else None,
        )
    return schedules


def _day_flow(c: Community, link: Link, day: Floats) -> DayFlow:
    """A flow that is a rounding error off the limit is put onto it."""
    flows = _energies(c, day)
    for slot, flow in enumerate(flows):
        if flow and math.isclose(abs(flow), link.limit, rel_tol=1e-8):
            flows[slot] = math.copysign(link.limit, flow)
    overload = [tidy(max(abs(flow) - link.limit, 0.0), abs(flow)) for flow in flows]
    return DayFlow(link.source, link.target, flows, overload)
