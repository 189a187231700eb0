"""Turns a solver's floats into amounts and flows that balance at every place, however little passes it."""

import math

from ceap_gui.markets.spot.solvers.physical.loops import lightest_tree
from ceap_gui.markets.spot.solvers.physical.program import Grid
from ceap_gui.model.valuation import Stretch, tidy

Amounts = tuple[list[float], list[float]]
"""Nets and flows."""

_NOISE = (1e-11, 1e-13, 1e-15, 0.0)  # of the largest amount, tried in turn
_BALANCE, _LOOP = 5e-13, 1e-10


def settled(grid: Grid, stretches: list[Stretch], nets: list[float], flows: list[float]) -> Amounts | None:
    """None if the solver's answer holds only within its own tolerance."""
    largest = max(map(abs, nets + flows))
    for noise in _NOISE:
        amounts = _rebalanced(grid, stretches, nets, flows, noise * largest)
        if _holds(grid, *amounts):
            return amounts
    return None


def _snapped(number: float, marks: list[float], noise: float) -> float:
    nearest = min(marks, key=lambda mark: abs(mark - number))
    return nearest + 0.0 if abs(nearest - number) <= noise else tidy(number)


def _rebalanced(
    grid: Grid, stretches: list[Stretch], nets: list[float], flows: list[float], noise: float
) -> Amounts:
    """What is at a limit stays there. The rest is summed along trees, each to a root that can give way."""
    edges, neighbours = grid.problem.edges, grid.problem.neighbours()
    corners = [[x for row in stretch for x in (row.min, row.max)] for stretch in stretches]
    corners = [[*each, 0.0] if each[0] < 0 < each[-1] else each for each in corners]
    nets = [_snapped(net, marks, noise) for net, marks in zip(nets, corners, strict=True)]
    flows = [_snapped(f, [-e.capacity, 0.0, e.capacity], noise) for f, e in zip(flows, edges, strict=True)]
    passing = [sum(abs(flows[edge]) for _, edge in around) for around in neighbours]

    def inflow(node: int, without: int = -1) -> list[float]:
        return [
            flows[k] if edges[k].target == node else -flows[k] for _, k in neighbours[node] if k != without
        ]

    # A correction disturbs the voltage law least where the reactance is small.
    reactances = {edge: abs(factor) for loop in grid.loops for edge, factor in loop.terms.items()}
    adjustable = {
        k: reactances.get(k, 0.0) for k, edge in enumerate(edges) if 0 < abs(flows[k]) < edge.capacity
    }
    seen: set[int] = set()
    for root in sorted(range(len(nets)), key=lambda node: (nets[node] in corners[node], -passing[node])):
        if root in seen:
            continue
        for node, _, edge in reversed(lightest_tree(root, neighbours, adjustable, seen)[1:]):
            needed = tidy(nets[node] - math.fsum(inflow(node, edge)))
            needed = min(max(needed, -edges[edge].capacity), edges[edge].capacity)
            flows[edge] = needed if edges[edge].target == node else 0.0 - needed
        if nets[root] not in corners[root]:
            net = tidy(math.fsum(inflow(root)))
            nets[root] = min(max(net, stretches[root][0].min), stretches[root][-1].max)
    return nets, flows


def _holds(grid: Grid, nets: list[float], flows: list[float]) -> bool:
    inflows: list[list[float]] = [[] for _ in nets]
    for edge, flow in zip(grid.problem.edges, flows, strict=True):
        if abs(flow) > edge.capacity:
            return False
        inflows[edge.target].append(flow)
        inflows[edge.source].append(-flow)
    for net, each in zip(nets, inflows, strict=True):
        if abs(math.fsum(each) - net) > _BALANCE * sum(map(abs, each)):
            return False
    largest = max(map(abs, flows), default=0.0)
    for loop in grid.loops:
        error = math.fsum([factor * flows[edge] for edge, factor in loop.terms.items()]) - loop.right
        if abs(error) > _LOOP * largest * max(map(abs, loop.terms.values())):
            return False
    return True
