"""Of equally short ways round a loop, picks one that does not depend on how the flow was found.

The edge that comes last carries as little as it can, then the one before it, and so on.
"""

from collections.abc import Mapping
from fractions import Fraction

from ceap_gui.markets.spot.solvers.exact.market import Market


def settle_routes(market: Market, ranges: Mapping[int, tuple[int, int]], flows: list[int | Fraction]) -> None:
    """`ranges` has the edges whose flow can change at no loss. Changes the flows in place."""
    arms: dict[int, dict[int, tuple[int, int]]] = {}
    for edge in ranges:
        source, target, _ = market.edges[edge]
        arms.setdefault(source, {})[edge] = target, 1
        arms.setdefault(target, {})[edge] = source, -1

    def drop_dead_ends(nodes: list[int]) -> None:
        for node in nodes:
            if len(arms[node]) == 1:
                edge, (other, _) = arms[node].popitem()
                del arms[other][edge]
                nodes.append(other)

    def room(edge: int, direction: int) -> int | Fraction:
        low, high = ranges[edge]
        return high - flows[edge] if direction > 0 else flows[edge] - low

    def detour(start: int, end: int) -> list[tuple[int, int]]:
        came_by: dict[int, tuple[int, int, int]] = {}
        queue, path = [start], []
        for node in queue:
            for edge, (other, direction) in arms[node].items():
                if other != start and other not in came_by and room(edge, direction):
                    came_by[other] = node, edge, direction
                    queue.append(other)
            if end in came_by:
                break
        while end in came_by:
            end, edge, direction = came_by[end]
            path.append((edge, direction))
        return path

    drop_dead_ends(list(arms))
    for edge in sorted({edge for each in arms.values() for edge in each}, reverse=True):
        source, target, _ = market.edges[edge]
        if arms[source].pop(edge, None):
            del arms[target][edge]
            sign = 1 if flows[edge] > 0 else -1
            while flows[edge] and (path := detour(source, target) if sign > 0 else detour(target, source)):
                amount = min([sign * flows[edge], *(room(*step) for step in path)])
                flows[edge] -= sign * amount
                for other, direction in path:
                    flows[other] += direction * amount
            drop_dead_ends([source, target])
