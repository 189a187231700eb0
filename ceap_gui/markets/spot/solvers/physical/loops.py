"""An island with one edge for each link, and Kirchhoff's voltage law round each of its loops."""

import heapq
import math
from collections.abc import Mapping, Sequence

from ceap_gui.markets.spot.solvers.physical.program import Grid, Law
from ceap_gui.markets.spot.solvers.problem import Edge, Island
from ceap_gui.model.graph import Neighbours
from ceap_gui.physics.network import Network

Loop = dict[int, int]
"""Its edges, with 1 where it runs along one and -1 where against."""


def link_by_link(network: Network, island: Island, limits: Sequence[float]) -> Island:
    """Parallel links go in the order of their data, so that the file's order has no say."""
    edges, links = [], []
    for edge, bundle in zip(island.problem.edges, island.links, strict=True):
        for link in sorted(bundle, key=lambda k: (limits[k], repr(network.scenario.links[k].electrical))):
            edges.append(Edge(edge.source, edge.target, limits[link]))
            links.append([link])
    return Island(island.problem._replace(edges=edges), island.prosumers, links)


def lightest_tree(
    root: int, neighbours: Neighbours, weights: Mapping[int, float], seen: set[int]
) -> list[tuple[int, int, int]]:
    """Over the edges with a weight: (node, parent, edge), parents first. Adds its nodes to `seen`."""
    tree, waiting = [], [(0.0, -1, -1, root)]
    while waiting:
        _, edge, parent, node = heapq.heappop(waiting)
        if node not in seen:
            seen.add(node)
            tree.append((node, parent, edge))
            for other, onward in neighbours[node]:
                if other not in seen and onward in weights:
                    heapq.heappush(waiting, (weights[onward], onward, node, other))
    return tree


def loops_of(network: Network, island: Island, weights: Sequence[float]) -> list[Loop]:
    """One for each edge outside a spanning forest. A DC line is part of none.

    That edge has the largest reactance of its loop, which keeps the equations apart however much they differ.
    """
    edges, neighbours = island.problem.edges, island.problem.neighbours()
    lawful = {k: abs(weights[link]) for k, (link,) in enumerate(island.links) if network.closed[link]}
    lawful = {k: math.inf if math.isnan(weight) else weight for k, weight in lawful.items()}
    depth, upward, seen = [0] * len(neighbours), {}, set[int]()
    for root in range(len(neighbours)):
        for node, parent, edge in lightest_tree(root, neighbours, lawful, seen)[1:]:
            depth[node], upward[node] = depth[parent] + 1, (parent, edge)
    loops = []
    for chord in sorted(set(lawful) - {edge for _, edge in upward.values()}):
        loop, ahead, behind = {chord: 1}, edges[chord].target, edges[chord].source
        while ahead != behind:
            if depth[ahead] >= depth[behind]:
                ahead, edge = upward[ahead]
                loop[edge] = 1 if edges[edge].target == ahead else -1
            else:
                behind, edge = upward[behind]
                loop[edge] = 1 if edges[edge].source == behind else -1
        loops.append(loop)
    return loops


def with_voltage_law(network: Network, island: Island, loops: list[Loop], weights: Sequence[float]) -> Grid:
    """Round a loop, weight × flow and the phase shifts add up to nothing."""
    laws = []
    for loop in loops:
        terms, shifts = {}, []
        for edge, sign in loop.items():
            link, source = island.links[edge][0], island.prosumers[island.problem.edges[edge].source]
            along = 1 if network.source[link] == source else -1
            shifts.append(sign * along * float(network.shift[link]))
            if weights[link]:
                terms[edge] = sign * weights[link]
        shift = math.fsum(shifts)
        if abs(shift) < 1e-14 * sum(map(abs, shifts)):
            shift = 0.0
        if not terms:  # a ring of couplers, which could carry anything: they share as equal links do
            terms, shift = {edge: float(sign) for edge, sign in loop.items()}, 0.0
        laws.append(Law(terms, -shift))
    return Grid(island.problem, laws)
