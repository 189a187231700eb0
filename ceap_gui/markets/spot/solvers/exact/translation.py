"""Makes markets of an island as it is edited, and translates only the offers that have changed."""

import math
from operator import itemgetter
from typing import NamedTuple

from ceap_gui.markets.spot.solvers.exact.digits import Digits, digits_of, ratio
from ceap_gui.markets.spot.solvers.exact.lattice import Lattice
from ceap_gui.markets.spot.solvers.exact.market import Bid, Market, differing
from ceap_gui.markets.spot.solvers.problem import Problem
from ceap_gui.model.valuation import Offer

# Up to this many offers with blocks, an earlier id outweighs all later ones together.
_STRICTLY_RANKED = 64
_SPARE_BIDS = 500
"""How many may pile up from earlier edits before a fresh start drops them."""


class _Translation(NamedTuple):
    problem: Problem
    market: Market
    digits: list[Digits]
    weights: dict[int, int]
    kinds_of_capacity: set[tuple[int, bool]]


class Translator:
    def __init__(self) -> None:
        self._digits: dict[Offer, Digits] = {}
        self._bids: dict[tuple[Digits, int], Bid] = {}
        self._last: _Translation | None = None

    def market(self, problem: Problem) -> Market:
        self._last = (self._last and self._edited(self._last, problem)) or self._afresh(problem)
        return self._last.market

    def _edited(self, last: _Translation, problem: Problem) -> _Translation | None:
        """The quick way, for when the grid has kept its shape and its lattice."""
        market, capacities = last.market, _capacities(problem)
        if (last.problem.by_id, len(last.problem.edges)) != (problem.by_id, len(problem.edges)):
            return None
        if _kinds_of_capacity(capacities) != last.kinds_of_capacity:
            return None
        edges = market.edges[:]
        for edge in differing(last.problem.edges, problem.edges):
            source, target, capacity = problem.edges[edge]
            if (source, target) != edges[edge][:2]:
                return None
            edges[edge] = source, target, market.lattice.capacity(capacity)
        if last.problem.offers == problem.offers:
            return last._replace(problem=problem, market=market.edited(market.bids, edges))
        digits, bids = last.digits[:], market.bids[:]
        changed = set(differing(last.problem.offers, problem.offers))
        for node in changed:
            offer = problem.offers[node]
            digits[node] = self._digits[offer] = self._digits.get(offer) or digits_of(offer)
        weights = _weights(digits, problem.by_id)
        piled_up = len(self._bids) > len(bids) + _SPARE_BIDS
        if piled_up or _lattice(digits, weights, capacities) != market.lattice:
            return None
        changed.update(node for node, _ in weights.items() ^ last.weights.items())
        for node in changed:
            key = digits[node], weights.get(node, 0)
            bids[node] = self._bids[key] = self._bids.get(key) or Bid(market.lattice.stretches(*key), key[0])
        return _Translation(problem, market.edited(bids, edges), digits, weights, last.kinds_of_capacity)

    def _afresh(self, problem: Problem) -> _Translation:
        known: dict[Offer, Digits] = {}
        digits = []
        for offer in problem.offers:
            digits.append(found := self._digits.get(offer) or known.get(offer) or digits_of(offer))
            known[offer] = found
        last, weights, capacities = self._last, _weights(digits, problem.by_id), _capacities(problem)
        lattice = _lattice(digits, weights, capacities)
        kept = self._bids if last and last.market.lattice == lattice else {}
        keys = [(each, weights.get(node, 0)) for node, each in enumerate(digits)]
        bids = {key: kept.get(key) or Bid(lattice.stretches(*key), key[0]) for key in dict.fromkeys(keys)}
        self._digits, self._bids = known, bids
        market = Market(lattice, [bids[key] for key in keys], _whole_edges(problem, lattice))
        if last and _joins_the_same(last.problem, problem):
            market.arms = last.market.arms
        return _Translation(problem, market, digits, weights, _kinds_of_capacity(capacities))


def _lattice(digits: list[Digits], weights: dict[int, int], capacities: set[float]) -> Lattice:
    most_bonus = sum([weight * len(digits[node].runs) for node, weight in weights.items()])
    return Lattice.fitting(digits, capacities, most_bonus)


def _joins_the_same(old: Problem, new: Problem) -> bool:
    ends = itemgetter(0, 1)
    return list(map(ends, old.edges)) == list(map(ends, new.edges))


def _capacities(problem: Problem) -> set[float]:
    return set(map(itemgetter(2), problem.edges))


def _whole_edges(problem: Problem, lattice: Lattice) -> list[tuple[int, int, int]]:
    whole = {capacity: lattice.capacity(capacity) for capacity in _capacities(problem)}
    return [(source, target, whole[capacity]) for source, target, capacity in problem.edges]


def _kinds_of_capacity(capacities: set[float]) -> set[tuple[int, bool]]:
    """All that the lattice takes from them."""
    return {(each.denominator, each.typed) for each in map(ratio, capacities - {math.inf})}


def _weights(digits: list[Digits], by_id: list[int]) -> dict[int, int]:
    """What each node with blocks earns for taking its next stretch."""
    latest_first = [
        (place, node) for place, node in enumerate(reversed(by_id), 1) if len(digits[node].runs) > 1
    ]
    if len(latest_first) > _STRICTLY_RANKED:
        return {node: place for place, node in latest_first}
    weights, weight = {}, 1
    for _, node in latest_first:
        weights[node] = weight
        weight *= len(digits[node].runs)
    return weights
