"""Cuts offers and capacities down to what can reach them.

An offer 1e9 wide makes CBC's integer tolerance worth whole kilowatt-hours. Every optimum that moves the
least energy survives these cuts.
"""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

from ceap_gui.markets.spot.solvers.problem import Problem
from ceap_gui.model.valuation import Offer, Row, Stretch, canonical, concave_stretches, extent

Range = tuple[float, float]

_SLACK = 1e-10  # relative; 0.1 + 0.2 must reach 0.3


class Clipped(NamedTuple):
    stretches: list[list[Stretch]]
    flow_ranges: list[Range]


def clip(problem: Problem) -> Clipped | None:
    """None if the cuts leave some prosumer no amount at all."""
    offers = [canonical(offer) for offer in problem.offers]
    mirrored = [tuple(Row(-row.max, -row.min, -row.slope) for row in reversed(offer)) for offer in offers]
    most_bought, most_sold = _worth_buying(offers), _worth_buying(mirrored)
    nets = [(-sold, bought) for sold, bought in zip(most_sold, most_bought, strict=True)]
    volume = min(sum(max(x, 0) for x in most_bought), sum(max(x, 0) for x in most_sold))
    flows = [(-min(edge.capacity, volume), min(edge.capacity, volume)) for edge in problem.edges]
    _propagate(problem, nets, flows)
    stretches = [concave_stretches(_cut(offer, *net)) for offer, net in zip(offers, nets, strict=True)]
    return Clipped(stretches, flows) if all(stretches) else None


def reachable(problem: Problem) -> list[list[Stretch]] | None:
    """The cuts that follow from balances and capacities alone, and so hold under any physics."""
    offers = [canonical(offer) for offer in problem.offers]
    nets = _tightened([extent(offer) for offer in offers])
    _propagate(problem, nets, [(-edge.capacity, edge.capacity) for edge in problem.edges])
    stretches = [concave_stretches(_cut(offer, *net)) for offer, net in zip(offers, nets, strict=True)]
    return stretches if all(stretches) else None


def _worth_buying(offers: list[Offer]) -> list[float]:
    """The most that each prosumer buys.

    A buyer in its last row takes nothing from a seller in its outermost row who asks as much or more:
    undoing that trade loses nothing. This keeps two wide grid connections from sizing each other.
    """
    sellers = sorted((offer[0] for offer in offers if offer[0].min < 0), key=lambda row: row.slope)
    asks = [row.slope for row in sellers]
    cheaper = [0.0, *accumulate(-row.min for row in sellers)]
    dearer = [*reversed([0.0, *accumulate(max(-row.max, 0.0) for row in reversed(sellers))])]
    limits = []
    for offer in offers:
        last = offer[-1]
        rank = bisect_left(asks, last.slope)
        limits.append(min(last.max, max(last.min, cheaper[rank] + dearer[rank])))
    return limits


def _propagate(problem: Problem, nets: list[Range], flows: list[Range]) -> None:
    """Bounds each term of each balance by the others: from the leaves inwards, and back."""
    arms: list[list[tuple[int, bool]]] = [[] for _ in nets]
    for link, (source, target, _) in enumerate(problem.edges):
        arms[source].append((link, False))
        arms[target].append((link, True))
    nodes = range(len(nets))
    for node in [*reversed(nodes), *nodes]:
        terms = []
        for link, inward in arms[node]:
            low, high = flows[link]
            terms.append((low, high) if inward else (-high, -low))
        terms.append((-nets[node][1], -nets[node][0]))
        terms = _tightened(terms)
        low, high = terms.pop()
        nets[node] = -high, -low
        for (link, inward), (low, high) in zip(arms[node], terms, strict=True):
            flows[link] = (low, high) if inward else (-high, -low)


def _tightened(terms: list[Range]) -> list[Range]:
    """Narrows ranges of terms that sum to 0. A contradiction is left for the solver to find."""
    # The others are those before and those after. Total minus own would lose small terms beside a huge one.
    after, lows, highs = [], 0.0, 0.0
    for low, high in reversed(terms):
        after.append((lows, highs))
        lows, highs = lows + low, highs + high
    narrowed, lows, highs = [], 0.0, 0.0
    for low, high in terms:
        lows_after, highs_after = after.pop()
        least, most = -(highs + highs_after), -(lows + lows_after)
        narrowed.append((min(least, high) if least > low else low, max(most, low) if most < high else high))
        lows, highs = lows + low, highs + high
    return narrowed


def _cut(offer: Offer, low: float, high: float) -> list[Row]:
    slack = _SLACK * max(abs(low), abs(high))
    rows = []
    for row in offer:
        if low <= row.min and row.max <= high:
            rows.append(row)
        elif row.min <= high + slack and row.max >= low - slack:
            start = min(max(row.min, low), row.max)
            rows.append(row.between(start, max(min(row.max, high), start)))
    return rows
