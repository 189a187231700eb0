"""The CEAP of one island, in plain numbers."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ceap_gui.model.graph import Neighbours, islands, neighbours_of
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
    prosumers, links = scenario.prosumers, scenario.links
    limits = [link.limit for link in links]
    ends = tuple(
        [(link.source, link.target) if limit else None for link, limit in zip(links, limits, strict=True)]
    )
    found = []
    for members, by_id, sources, targets, bundles in _shapes(tuple([each.id for each in prosumers]), ends):
        capacities = [
            limits[bundle[0]] if len(bundle) == 1 else math.fsum([limits[link] for link in bundle])
            for bundle in bundles
        ]
        edges = list(map(Edge._make, zip(sources, targets, capacities, strict=True)))
        offers = [prosumers[member].offer or NO_TRADE for member in members]
        found.append(Island(Problem(offers, edges, by_id), members, bundles))
    return found


class _IslandShape(NamedTuple):
    members: list[int]
    by_id: list[int]
    sources: list[int]
    targets: list[int]
    bundles: list[list[int]]


@lru_cache(maxsize=2)  # most edits leave the shape of the grid as it is
def _shapes(ids: tuple[str, ...], live_ends: tuple[tuple[str, str] | None, ...]) -> list[_IslandShape]:
    by_id = sorted(range(len(ids)), key=lambda index: (natural_key(ids[index]), ids[index]))
    rank_of = {ids[index]: rank for rank, index in enumerate(by_id)}
    live = ((link, rank_of[ends[0]], rank_of[ends[1]]) for link, ends in enumerate(live_ends) if ends)
    neighbours = [sorted(each) for each in neighbours_of(len(ids), live)]
    shapes = []
    for ranks in islands(neighbours):
        node_of = {rank: node for node, rank in enumerate(ranks)}
        bundles: dict[tuple[int, int], list[int]] = {}
        for node, rank in enumerate(ranks):
            for other, link in neighbours[rank]:
                if node < node_of[other]:
                    bundles.setdefault((node, node_of[other]), []).append(link)
        members, in_order = [by_id[rank] for rank in ranks], [node_of[rank] for rank in sorted(ranks)]
        sources, targets = [ends[0] for ends in bundles], [ends[1] for ends in bundles]
        shapes.append(_IslandShape(members, in_order, sources, targets, list(bundles.values())))
    return shapes
