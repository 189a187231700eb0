"""The CEAP of one island, in plain numbers."""

from typing import NamedTuple

from ceap_gui.model.graph import Neighbours, islands, live_neighbours, neighbours_of
from ceap_gui.model.results import Status
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import NO_TRADE, Offer

# Up to this many prosumers CBC is quick, even with a second MIP to break ties, and best without its cuts.
HAND_DRAWN = 40


class Edge(NamedTuple):
    """All live links between two prosumers, as one. The capacity may be infinite."""

    source: int
    target: int
    capacity: float


class Problem(NamedTuple):
    offers: list[Offer]
    edges: list[Edge]

    def neighbours(self) -> Neighbours:
        return neighbours_of(len(self.offers), ((k, u, v) for k, (u, v, _) in enumerate(self.edges)))


class Solution(NamedTuple):
    status: Status
    nets: list[float] | None = None
    flows: list[float] | None = None
    bound: float | None = None
    """An upper bound on the welfare, where the allocation is not proved optimal."""


class Island(NamedTuple):
    """A problem, and where its nodes and edges are in the scenario."""

    problem: Problem
    prosumers: list[int]
    links: list[list[int]]


def split(scenario: Scenario) -> list[Island]:
    """The independent problems of a scenario, with nodes in breadth-first order."""
    neighbours = live_neighbours(scenario)
    found = []
    for members in islands(neighbours):
        node_of = {prosumer: node for node, prosumer in enumerate(members)}
        bundles: dict[tuple[int, int], list[int]] = {}
        for node, prosumer in enumerate(members):
            for other, link in neighbours[prosumer]:
                if node < node_of[other]:
                    bundles.setdefault((node, node_of[other]), []).append(link)
        edges = [Edge(*ends, sum(scenario.links[k].limit for k in links)) for ends, links in bundles.items()]
        offers = [scenario.prosumers[prosumer].offer or NO_TRADE for prosumer in members]
        found.append(Island(Problem(offers, edges), members, list(bundles.values())))
    return found
