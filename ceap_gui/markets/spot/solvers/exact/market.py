"""An island in whole numbers."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, count
from operator import itemgetter, ne
from typing import NamedTuple

from msgspec import Struct, field

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import holder
from ceap_gui.markets.spot.solvers.exact.digits import Digits, digits_of, ratio
from ceap_gui.markets.spot.solvers.exact.lattice import Lattice
from ceap_gui.markets.spot.solvers.problem import Problem
from ceap_gui.model.valuation import Offer

# Up to this many offers with blocks, an earlier id outweighs all later ones together.
_STRICTLY_RANKED = 64


class Standing(Struct, gc=False):
    """An offer at one amount: its stretch, its value, and its slopes on either side."""

    stretch: Stretch
    value: int
    below: int | None
    above: int | None


def _standing(stretch: Stretch, amount: int) -> Standing:
    x, _, value, segments = stretch
    below = None
    for slope, width in segments:
        if amount < x + width:
            return Standing(stretch, value + slope * (amount - x), slope if amount > x else below, slope)
        if width:
            x, value, below = x + width, value + slope * width, slope
    return Standing(stretch, value, below, None)


class Bid(Struct, eq=False):
    """An offer on the lattice. An unchanged offer keeps its bid from one solve to the next."""

    stretches: list[Stretch]
    digits: Digits | None = None
    standings: dict[int, Standing] = field(default_factory=dict)

    def at(self, amount: int) -> Standing:
        if (known := self.standings.get(amount)) is None:
            stretch = holder(self.stretches, amount)
            assert stretch is not None
            known = _standing(stretch, amount)
            if len(self.standings) > 4:
                self.standings.clear()
            self.standings[amount] = known
        return known


class Allocation(NamedTuple):
    nets: list[int]
    flows: list[int]


def differing(old: Sequence[object], new: Sequence[object]) -> Iterator[int]:
    """The places at which two lists of one length differ."""
    return compress(count(), map(ne, old, new))


class Market:
    def __init__(self, lattice: Lattice, bids: list[Bid], edges: list[tuple[int, int, int]]) -> None:
        self.lattice, self.bids, self.edges = lattice, bids, edges
        self._last: tuple[list[int], list[Standing]] = [], []

    @cached_property
    def arms(self) -> list[list[tuple[int, int, int]]]:
        """For each node: its neighbour, their edge, and the sign of a flow towards the neighbour."""
        arms: list[list[tuple[int, int, int]]] = [[] for _ in self.bids]
        for edge, (source, target, _) in enumerate(self.edges):
            arms[source].append((target, edge, 1))
            arms[target].append((source, edge, -1))
        return arms

    @cached_property
    def choosers(self) -> list[int]:
        """The nodes whose offers are not concave."""
        return [node for node, bid in enumerate(self.bids) if len(bid.stretches) > 1]

    @property
    def is_tree(self) -> bool:
        return len(self.edges) == len(self.bids) - 1

    def edited(self, edges: list[tuple[int, int, int]]) -> "Market":
        """With other capacities on the same edges."""
        market = Market(self.lattice, self.bids, edges)
        market.arms, market.choosers, market._last = self.arms, self.choosers, self._last
        return market

    def standings(self, nets: list[int]) -> list[Standing]:
        """Most nets are as they were last time, so only the others are looked up."""
        old_nets, standings = self._last
        if old_nets:
            standings = standings[:]
            for node in differing(old_nets, nets):
                standings[node] = self.bids[node].at(nets[node])
        else:
            standings = list(map(Bid.at, self.bids, nets))
        self._last = nets[:], standings
        return standings

    def chosen(self, nets: list[int]) -> list[Stretch]:
        """The stretch that each node trades on."""
        return [standing.stretch for standing in self.standings(nets)]

    def objective(self, allocation: Allocation) -> int:
        values = sum([standing.value for standing in self.standings(allocation.nets)])
        return values - self.lattice.toll * sum(map(abs, allocation.flows))


class Translator:
    """Makes markets of an island as it is edited, and translates only the offers that have changed."""

    def __init__(self) -> None:
        self._digits: dict[Offer, Digits] = {}
        self._bids: dict[tuple[Digits, int], Bid] = {}
        self._lattice: Lattice | None = None
        self._kinds: set[tuple[int, bool]] = set()
        self._last: tuple[Problem, Market] | None = None

    def market(self, problem: Problem) -> Market:
        market = self._with_other_capacities(problem)
        if market is None:
            market = self._afresh(problem)
            if self._last and _joins_the_same(self._last[0], problem):
                market.arms = self._last[1].arms
        self._last = problem, market
        return market

    def _with_other_capacities(self, problem: Problem) -> Market | None:
        """The quick way, for when only capacities have changed and the lattice still fits."""
        if self._last is None:
            return None
        old, market = self._last
        if (old.offers, old.by_id, len(old.edges)) != (problem.offers, problem.by_id, len(problem.edges)):
            return None
        if _kinds_of_capacity(_capacities(problem)) != self._kinds:
            return None
        edges = market.edges[:]
        for edge in differing(old.edges, problem.edges):
            source, target, capacity = problem.edges[edge]
            if (source, target) != edges[edge][:2]:
                return None
            edges[edge] = source, target, market.lattice.capacity(capacity)
        return market.edited(edges)

    def _afresh(self, problem: Problem) -> Market:
        known: dict[Offer, Digits] = {}
        digits = []
        for offer in problem.offers:
            digits.append(found := self._digits.get(offer) or known.get(offer) or digits_of(offer))
            known[offer] = found
        weights = _weights(digits, problem.by_id)
        most_bonus = sum([weight * len(digits[node].runs) for node, weight in weights.items()])
        capacities = _capacities(problem)
        lattice = Lattice.fitting(digits, capacities, most_bonus)
        kept = self._bids if lattice == self._lattice else {}
        keys = [(each, weights.get(node, 0)) for node, each in enumerate(digits)]
        bids = {key: kept.get(key) or Bid(lattice.stretches(*key), key[0]) for key in dict.fromkeys(keys)}
        self._digits, self._bids, self._lattice = known, bids, lattice
        self._kinds = _kinds_of_capacity(capacities)
        return Market(lattice, [bids[key] for key in keys], _whole_edges(problem, lattice))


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
