"""Clears one seeded market with the product, and judges the result against the exact answer."""

import math
import random
import time
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from ceap_gui.markets.spot.clearing import Options, clear
from tests.hard_markets import exact
from tests.hard_markets.families import FAMILIES
from tests.hard_markets.market import IDLE, shuffled

# Each is a share of the absolute terms of its own sum, so a small place is held to its own size.
_WELFARE_TOLERANCE = 1e-13
_TOLERANCE = 1e-12


class Verdict(NamedTuple):
    outcome: str
    """Right, wrong, withheld or unproved."""
    check: str = ""
    """One word for the check that failed."""
    detail: str = ""
    seconds: float = 0.0
    """Of the first solve alone."""


class Fault(Exception):
    def __init__(self, check, detail, outcome="wrong"):
        super().__init__(detail)
        self.verdict = Verdict(outcome, check, detail)


def judge(name, seed, solver="auto"):
    family = FAMILIES[name]
    market = family.market(seed)
    answer, scenario = exact.solve(market), market.scenario()
    start = time.perf_counter()
    try:
        try:
            result = _cleared(scenario, solver)
        finally:
            seconds = time.perf_counter() - start
        check_result(market, answer, result)
        if answer and seed % family.again == 0:
            _check_shuffled(market, result, solver, random.Random(seed))
            _check_both_solvers(market, answer)
    except Fault as fault:
        return fault.verdict._replace(seconds=seconds)
    return Verdict("right", seconds=seconds)


def _cleared(scenario, solver, occasion=""):
    try:
        result = clear(scenario, Options(solver))
    except Exception as error:
        raise Fault("error", f"{occasion}{type(error).__name__}: {error}", "withheld") from error
    if result.status not in ("optimal", "infeasible"):
        raise Fault("status", f"{occasion}the status is {result.status}", "unproved")
    return result


def check_result(market, answer, result):
    """Raises Fault unless the result is a valid optimum that moves the least and breaks ties by the rule."""
    status = "optimal" if answer else "infeasible"
    if result.status != status:
        raise Fault("status", f"said to be {result.status}, but is {status}")
    if answer is None:
        return
    if [trade.id for trade in result.prosumers] != [market.id(place) for place in range(len(market.offers))]:
        raise Fault("ids", "the result lists other prosumers")
    nets = [trade.net for trade in result.prosumers]
    _check_grid(market, nets, [link.flow for link in result.links])
    _check_welfare(market, answer, result)
    movement = math.fsum(abs(link.flow) for link in result.links)
    if answer.movement is not None and movement > answer.movement * (1 + _TOLERANCE):
        raise Fault("movement", f"moves {movement!r}, but {float(answer.movement)!r} is enough")
    _check_ties(market, nets)


def _check_grid(market, nets, flows):
    terms = [[-net] for net in nets]
    for index, (cable, flow) in enumerate(zip(market.cables, flows, strict=True)):
        limit = math.inf if cable.capacity is None else float(cable.capacity)
        if not abs(flow) <= limit or (cable.open and flow):
            raise Fault("capacity", f"link {index} cannot carry {flow!r}")
        terms[cable.source].append(-flow)
        terms[cable.target].append(flow)
    for place, own in enumerate(terms):
        if not abs(math.fsum(own)) <= _TOLERANCE * sum(map(abs, own)):
            raise Fault("balance", f"{market.id(place)} is out of balance by {math.fsum(own)!r}")


def _check_welfare(market, answer, result):
    """Values the nets exactly, so that neither rounding nor a constant under an offer hides a lost bid."""
    welfare, deciding, printed = Fraction(0), 0.0, 0.0
    for offer, trade in zip(market.offers, result.prosumers, strict=True):
        offer = offer or [IDLE]
        holders = [piece for piece in offer if float(piece.low) <= trade.net <= float(piece.high)]
        if not holders:
            raise Fault("offer", f"{trade.id} did not offer {trade.net!r}")
        value, piece = max((piece.at(Fraction(trade.net)), piece) for piece in holders)
        constant = min((each.intercept for each in offer), key=abs)
        # Where rows meet, rounding in the steeper one can make it the best.
        size = max(abs(each.slope * trade.net) + abs(each.intercept) for each in holders)
        if not abs(trade.value - value) <= _TOLERANCE * size:
            raise Fault("value", f"{trade.id} is said to get {trade.value!r}, but gets {float(value)!r}")
        welfare += value
        deciding += abs(piece.slope * trade.net) + abs(piece.intercept - constant)
        printed += size
    if abs(welfare - answer.welfare) > _WELFARE_TOLERANCE * deciding:
        off = float(welfare - answer.welfare)
        raise Fault("welfare", f"the allocation is {off:+.3g} off the optimum of {float(answer.welfare)!r}")
    if not abs(result.welfare - welfare) <= _TOLERANCE * printed:
        raise Fault("value", f"the welfare is said to be {result.welfare!r}, but is {float(welfare)!r}")


def _check_ties(market, nets):
    """On a star, among those whose cable cannot bind: equal bids share, and equal blocks go by id."""
    leaves = [cable.source + cable.target for cable in market.cables if 0 in cable[:2]]
    if not len(set(leaves)) == len(market.cables) == len(market.offers) - 1:
        return
    shares, blocks = defaultdict(list), defaultdict(list)
    for place, cable in zip(leaves, market.cables, strict=True):
        offer = market.offers[place]
        pieces = [piece for piece in offer if piece != IDLE]
        if len(pieces) != 1 or cable.open:
            continue
        low, high, price, intercept = pieces[0]
        if intercept or (cable.capacity is not None and cable.capacity < max(-low, high)):
            continue
        if low == high and IDLE in offer:
            blocks[low, price].append((market.numbers[place], nets[place] != 0))
        elif low < high and 0 in (low, high):
            shares[price, high > 0].append(nets[place] / (low + high))
    for (price, _), own in shares.items():
        if max(own) - min(own) > _TOLERANCE:
            raise Fault("shares", f"equal bids at {float(price)!r} get the shares {own}")
    for own in blocks.values():
        taken = [is_taken for _, is_taken in sorted(own)]
        if taken != sorted(taken, reverse=True):
            raise Fault("by-id", f"equal blocks are taken as {sorted(own)}")


def _check_shuffled(market, result, solver, rng):
    other_market, origins = shuffled(market, rng)
    other = _cleared(other_market.scenario(), solver, "shuffled: ")
    if other.status != result.status:
        raise Fault("order", f"shuffled, it is said to be {other.status}")
    nets = {trade.id: trade.net for trade in result.prosumers}
    for trade in other.prosumers:
        if trade.net != nets[trade.id]:
            raise Fault("order", f"{trade.id} trades {nets[trade.id]!r}, but shuffled {trade.net!r}")
    for link, (index, direction) in zip(other.links, origins, strict=True):
        flow = result.links[index].flow
        if direction * link.flow != flow:
            raise Fault("order", f"link {index} carries {flow!r}, but shuffled {direction * link.flow!r}")


def _check_both_solvers(market, answer):
    # The tree solver may refuse many blocks, and says so.
    blocks = sum(any(piece.low == piece.high != 0 for piece in offer) for offer in market.offers)
    if blocks > 12 or _has_loop(market):
        return
    scenario, results = market.scenario(), []
    for solver in ("tree", "cbc"):
        results.append(_cleared(scenario, solver, f"with {solver}: "))
        try:
            check_result(market, answer, results[-1])
        except Fault as fault:
            raise Fault(fault.verdict.check, f"with {solver}: {fault}") from None
    for tree, cbc in zip(results[0].prosumers, results[1].prosumers, strict=True):
        if not math.isclose(tree.net, cbc.net, rel_tol=_TOLERANCE):
            raise Fault("solvers", f"{tree.id} trades {tree.net!r} with tree, but {cbc.net!r} with cbc")


def _has_loop(market):
    """Parallel links count as one."""
    island = list(range(len(market.offers)))
    for source, target in {tuple(sorted(cable[:2])) for cable in market.cables if not cable.open}:
        kept, merged = island[source], island[target]
        if kept == merged:
            return True
        island = [kept if each == merged else each for each in island]
    return False
