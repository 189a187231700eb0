"""Payment rules. Each gives the result back with its payments filled in."""

import contextlib
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from ceap_gui.markets.garbage import without_collection
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, Options, clear
from ceap_gui.markets.spot.payments.nodal import nodal_prices, stand_alone_value
from ceap_gui.markets.spot.solvers.problem import split
from ceap_gui.markets.spot.turns import island_key, message_patience
from ceap_gui.model import edits
from ceap_gui.model.results import Result, Status, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.model.valuation import tidy


class Rule(NamedTuple):
    title: str
    method: str
    gives_up: str


# Myerson and Satterthwaite: no rule is efficient, voluntary, truthful and balanced at once.
RULES = {
    "nodal": Rule(
        "Nodal prices",
        "Everyone trades at the price of their place on the grid.",
        "truthfulness; and a block offer may lose money",
    ),
    "pay-as-bid": Rule(
        "Pay as bid",
        "Everyone pays, or is paid, exactly what they offered.",
        "truthfulness: only a shaded offer gains anything",
    ),
    "vcg": Rule(
        "VCG",
        "Each keeps the welfare that it and its links add.",
        "a balanced budget; it also pays for relaying",
    ),
    "vcg-keep-links": Rule(
        "VCG, links kept",
        "Each keeps the welfare that its trading adds.",
        "a balanced budget: someone must fund any deficit",
    ),
}
VCG_RULES = ("vcg", "vcg-keep-links")

Without = tuple[Status, float | None]
"""The status of the market without one prosumer, and the welfare that it loses."""


def settle(
    scenario: Scenario,
    result: Result,
    rules: Sequence[str],
    options: Options = DEFAULTS,
    monitor: Monitor | None = None,
) -> dict[str, Result]:
    if not result.cleared:
        return {rule: replace(result, rule=rule) for rule in rules}
    absences = _absences(
        scenario, result, [rule for rule in rules if rule in VCG_RULES], options, monitor or Monitor()
    )
    settled = {}
    for rule in rules:
        if rule == "nodal":
            settled[rule] = _nodal(scenario, result)
        elif rule == "pay-as-bid":
            settled[rule] = _totalled(result, rule, [_paying(result, t, t.value) for t in result.prosumers])
        else:
            trades = [_vcg(result, t, absences.get((rule, i))) for i, t in enumerate(result.prosumers)]
            settled[rule] = _totalled(result, rule, trades)
    return settled


def _paying(result: Result, trade: Trade, payment: float, size: float = 0.0) -> Trade:
    size = max(size, abs(trade.value))
    payment = tidy(payment, size)
    return replace(
        trade,
        payment=payment,
        price_per_unit=tidy(payment / trade.net) if trade.net else None,
        gain=tidy(trade.value - payment, size),
        proved=result.status == "optimal",
    )


def _totalled(result: Result, rule: str, trades: list[Trade]) -> Result:
    payments = [trade.payment for trade in trades if trade.payment is not None]
    budget = tidy(math.fsum(payments), 10 * sum(map(abs, payments))) if len(payments) == len(trades) else None
    return replace(result, rule=rule, prosumers=tuple(trades), budget=budget)


def _nodal(scenario: Scenario, result: Result) -> Result:
    trades = []
    for prosumer, trade, price in zip(
        scenario.prosumers, result.prosumers, nodal_prices(scenario, result), strict=True
    ):
        trade = _paying(result, trade, (price or 0.0) * trade.net)
        loss = tidy(stand_alone_value(prosumer.offer) - (trade.gain or 0.0), 1000 * abs(trade.value))
        note = "loses money at this price" if loss > 0 else ""
        trades.append(replace(trade, price=price, make_whole=max(loss, 0.0), note=note))
    settled = _totalled(result, "nodal", trades)
    # What buyers pay above what sellers get is the price difference along the links.
    return replace(
        settled, congestion_rent=settled.budget, make_whole=tidy(sum(t.make_whole or 0 for t in trades))
    )


def _vcg(result: Result, trade: Trade, without: Without | None) -> Trade:
    if without is None:
        return _paying(result, trade, 0.0)
    status, loss = without
    if loss is None:
        known = status == "infeasible"
        note = (
            "undefined: the others are infeasible without it" if known else "not found within the time limit"
        )
        if not known and result.within and result.within.by_ac:
            note = "not found: no allocation without it passed the AC check"
        return replace(trade, note=note, proved=known)
    paid = _paying(result, trade, trade.value - loss, 10 * abs(loss))
    return replace(paid, proved=paid.proved and status == "optimal")


def _absences(
    scenario: Scenario, result: Result, rules: list[str], options: Options, monitor: Monitor
) -> dict[tuple[str, int], Without]:
    """By rule and prosumer. Left out are junctions, and those whose absence would change nothing."""
    carrying = {
        end for ends, link in zip(scenario.link_ends, result.links, strict=True) if link.flow for end in ends
    }
    if result.within:  # even an idle link constrains the angles at its ends
        carrying |= result.within.governed
    wanted = [
        (rule, index)
        for rule in rules
        for index, (prosumer, trade) in enumerate(zip(scenario.prosumers, result.prosumers, strict=True))
        if prosumer.offer and (trade.net or (rule == "vcg" and index in carrying))
    ]
    known = {}
    governed = result.within and result.within.governed
    if wanted and not governed and message_patience(scenario, options.solver):
        known = _from_messages(scenario, result, options)
    if remaining := [absent for absent in wanted if absent not in known]:
        solved = monitor.map(
            "VCG solve",
            partial(_solve_without, scenario, result, options),
            remaining,
            options.scheduler,
            options.ends_at,
        )
        known |= dict(zip(remaining, solved, strict=True))
    return {absent: known[absent] for absent in wanted}


def _from_messages(scenario: Scenario, result: Result, options: Options) -> dict[tuple[str, int], Without]:
    """Both rules for every tree of the grid, from one pass up and one down."""
    from ceap_gui.markets.spot.solvers import memory  # only a solver process needs these
    from ceap_gui.markets.spot.solvers.tree import solver as tree
    from ceap_gui.markets.spot.solvers.tree.messages import OverBudget

    known: dict[tuple[str, int], Without] = {}
    for island in split(scenario) if result.status == "optimal" else ():
        if island.problem.edges and island.problem.is_tree:
            with contextlib.suppress(OverBudget), without_collection():
                kept = memory.of(island_key(scenario, island))
                patience = message_patience(scenario, options.solver)
                losses = tree.losses_without(kept.translator.market(island.problem), kept.work, patience)
                for prosumer, both in zip(island.prosumers, losses, strict=True):
                    for rule, loss in zip(VCG_RULES, both, strict=True):
                        known[rule, prosumer] = "infeasible" if loss is None else "optimal", loss
    return known


def _solve_without(scenario: Scenario, result: Result, options: Options, absent: tuple[str, int]) -> Without:
    if options.seconds == 0:
        return "unknown", None
    without = clear(without_prosumer(scenario, absent[0], scenario.prosumers[absent[1]].id), options)
    return without.status, without.welfare_below(result)


def without_prosumer(scenario: Scenario, rule: str, id: str) -> Scenario:
    """The market that a VCG rule compares with."""
    if rule == "vcg":
        return edits.delete(scenario, Selection.of([id]))
    return edits.set_offers(scenario, {id: ()})
