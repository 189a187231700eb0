"""Turns plans into a result: shares the gain, and puts the scenario's units back."""

import math

import numpy as np

from ceap_gui.markets.auction.check import check
from ceap_gui.markets.auction.community import Array, Community, Plan
from ceap_gui.markets.auction.result import AuctionResult, DayFlow, Outcome, Schedule
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy

_TRADES = 1e-7


def settled(
    scenario: Scenario, c: Community, rules: Rules, plans: dict[str, Plan], gap: float, seconds: float
) -> AuctionResult:
    alone, plan = plans["alone"], plans["auction"]
    volumes = np.abs(plan.market).sum(axis=1)
    trades = volumes > _TRADES
    # Whoever does not trade keeps its own best plan, and neither pays nor is paid.
    plan = plan._replace(
        battery=np.where(trades[:, None], plan.battery, alone.battery), market=plan.market * trades[:, None]
    )
    bills, alone_bills = c.bills(plan), c.bills(alone)
    weights = volumes * trades if rules.sharing == "energy" else trades * 1.0
    utilities = -alone_bills + max((alone_bills - bills).sum(), 0.0) * weights / (weights.sum() or 1)
    digits = 11 - math.floor(math.log10(c.energy))

    def energy(amounts: Array) -> list[float]:
        return [round(amount, digits) + 0.0 for amount in (amounts * c.energy).tolist()]

    def cash(amount: float) -> float:
        return tidy(float(amount) * c.energy * c.price, 1000 * c.energy * c.price)

    def outcome(each: Plan) -> Outcome:
        surplus, local = np.maximum(-c.demand, 0).sum(), np.maximum(each.market, 0).sum()
        exported = np.maximum(-c.retail(each), 0).sum()
        share = tidy(max(1 - float(exported / surplus), 0.0), 1e4) if surplus > _TRADES else None
        draw = energy(np.maximum(c.retail(each), 0).sum(axis=0))
        return Outcome(cash(-c.bills(each).sum()), tidy(float(local) * c.energy, 1e3 * c.energy), draw, share)

    nothing = [0.0] * c.slots
    schedules = [Schedule(p.id, nothing, nothing, nothing, 0.0, 0.0, 0.0) for p in scenario.prosumers]
    for row, (node, retail) in enumerate(zip(c.nodes, c.retail(plan), strict=True)):
        sums = cash(-bills[row] - utilities[row]), cash(utilities[row]), cash(-alone_bills[row])
        schedules[node] = Schedule(
            schedules[node].id, energy(plan.battery[row]), energy(plan.market[row]), energy(retail), *sums
        )
    flows = [nothing] * len(scenario.links)
    if not c.ignore_links:
        flows = [
            [math.copysign(link.limit, x) if abs(x) >= link.limit * (1 - 1e-9) else x for x in energy(day)]
            for link, day in zip(scenario.links, plan.flows, strict=True)
        ]
    outcomes = {name: outcome(each) for name, each in (plans | {"auction": plan}).items()}
    traded_value = cash(c.at_tariff(plan.market).sum())
    reached = outcomes["auction"].utility if rules.objective == "welfare" else traded_value
    gained = float(c.bills(plans["auction"]).sum() - bills.sum()) * (rules.objective == "welfare")
    known_gap = cash(max(gap - gained, 0.0)) if math.isfinite(gap) else None
    result = AuctionResult(
        status="optimal" if gap == 0 else "feasible",
        objective=rules.objective,
        seconds=seconds,
        total_utility=outcomes["auction"].utility,
        bound=None if known_gap is None else reached + known_gap,
        gap=known_gap,
        alone_utility=outcomes["alone"].utility,
        sequential_utility=outcomes["sequential"].utility,
        traded_value=traded_value,
        prosumers=schedules,
        links=[
            DayFlow(link.source, link.target, flow) for link, flow in zip(scenario.links, flows, strict=True)
        ],
        outcomes=outcomes,
    )
    check(scenario, rules, result)
    return result
