"""The CEAP of one island, in plain numbers."""

import math
from fractions import Fraction
from typing import NamedTuple

from ceap_gui.model.graph import Neighbours, islands, live_neighbours, neighbours_of
from ceap_gui.model.natural_order import natural_key
from ceap_gui.model.results import Status
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import NO_TRADE, Offer

# Up to this many prosumers, a second method confirms every proof.
HAND_DRAWN = 40


class Edge(NamedTuple):
    """All live links between two prosumers, as one. The capacity may be infinite."""

    source: int
    target: int
    capacity: float


class Problem(NamedTuple):
    offers: list[Offer]
    edges: list[Edge]
    by_id: list[int]
    """The nodes in the order of their ids, which settles ties between blocks."""

    @property
    def is_tree(self) -> bool:
        return len(self.edges) == len(self.offers) - 1

    def neighbours(self) -> Neighbours:
        return neighbours_of(len(self.offers), ((k, u, v) for k, (u, v, _) in enumerate(self.edges)))


class Solution(NamedTuple):
    status: Status
    nets: list[float] | None = None
    flows: list[float] | None = None
    bound: float | None = None
    """An upper bound on the welfare, where the allocation is not proved optimal."""
    methods: tuple[str, ...] = ()
    welfare: Fraction = Fraction(0)


class Island(NamedTuple):
    """A problem, and where its nodes and edges are in the scenario."""

    problem: Problem
    prosumers: list[int]
    links: list[list[int]]


def split(scenario: Scenario) -> list[Island]:
    """The independent problems of a scenario, with nodes in breadth-first order.

    They are the same whatever the order of the file, so that no solver can be swayed by it.
    """
    prosumers = scenario.prosumers
    by_id = sorted(range(len(prosumers)), key=lambda i: (natural_key(prosumers[i].id), prosumers[i].id))
    rank_of = {prosumer: rank for rank, prosumer in enumerate(by_id)}
    unranked = live_neighbours(scenario)
    neighbours = [sorted([(rank_of[other], link) for other, link in unranked[each]]) for each in by_id]
    found = []
    for ranks in islands(neighbours):
        node_of = {rank: node for node, rank in enumerate(ranks)}
        bundles: dict[tuple[int, int], list[int]] = {}
        for node, rank in enumerate(ranks):
            for other, link in neighbours[rank]:
                if node < node_of[other]:
                    bundles.setdefault((node, node_of[other]), []).append(link)
        edges = [
            Edge(*ends, math.fsum([scenario.links[link].limit for link in links]))
            for ends, links in bundles.items()
        ]
        members = [by_id[rank] for rank in ranks]
        offers = [prosumers[member].offer or NO_TRADE for member in members]
        problem = Problem(offers, edges, [node_of[rank] for rank in sorted(ranks)])
        found.append(Island(problem, members, list(bundles.values())))
    return found
