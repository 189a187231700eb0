"""An island in whole numbers."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, count
from operator import ne
from typing import NamedTuple

from msgspec import Struct, field

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import holder
from ceap_gui.markets.spot.solvers.exact.digits import Digits
from ceap_gui.markets.spot.solvers.exact.lattice import Lattice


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

    def edited(self, bids: list[Bid], edges: list[tuple[int, int, int]]) -> "Market":
        """With other bids at the same nodes, or other capacities on the same edges."""
        market = Market(self.lattice, bids, edges)
        market.arms = self.arms
        if bids is self.bids:
            market.choosers, market._last = self.choosers, self._last
        return market

    def is_edit_of(self, other: "Market") -> bool:
        return self.arms is other.arms and self.lattice == other.lattice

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
