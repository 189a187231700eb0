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
    neighbours = problem.neighbours()
    nodes = range(len(nets))
    for node in [*reversed(nodes), *nodes]:
        links = [(link, problem.edges[link].target == node) for _, link in neighbours[node]]
        terms = [flows[link] if inward else _negated(flows[link]) for link, inward in links]
        *inflows, outflow = _tightened([*terms, _negated(nets[node])])
        nets[node] = _negated(outflow)
        for (link, inward), inflow in zip(links, inflows, strict=True):
            flows[link] = inflow if inward else _negated(inflow)


def _negated(bounds: Range) -> Range:
    return -bounds[1], -bounds[0]


def _tightened(terms: list[Range]) -> list[Range]:
    """Narrows ranges of terms that sum to 0. A contradiction is left for the solver to find."""
    lows, highs = _sums_of_others([t[0] for t in terms]), _sums_of_others([t[1] for t in terms])
    return [
        (min(max(low, -others_high), high), max(min(high, -others_low), low))
        for (low, high), others_low, others_high in zip(terms, lows, highs, strict=True)
    ]


def _sums_of_others(values: list[float]) -> list[float]:
    # Not total minus own, which loses the small terms beside a huge one.
    before = [0.0, *accumulate(values[:-1])]
    after = [0.0, *accumulate(reversed(values[1:]))]
    return [left + right for left, right in zip(before, reversed(after), strict=True)]


def _cut(offer: Offer, low: float, high: float) -> list[Row]:
    slack = _SLACK * max(abs(low), abs(high))
    rows = []
    for row in offer:
        if row.min <= high + slack and row.max >= low - slack:
            start = min(max(row.min, low), row.max)
            rows.append(row.between(start, max(min(row.max, high), start)))
    return rows
