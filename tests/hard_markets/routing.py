"""The best flow for concave offers, in whole numbers, by successive shortest paths."""

import math
from collections import deque
from typing import NamedTuple


class Curve(NamedTuple):
    """A concave offer: its lowest amount, the value there, and (slope, width) steps up, steepest first."""

    low: int
    value: int
    steps: tuple = ()


class Routed(NamedTuple):
    welfare: int
    movement: int


class Stuck(NamedTuple):
    """There is no allocation. If energy could not get out of some places, these are they."""

    places: frozenset = frozenset()


def route(curves, cables):
    """The most welfare, then the least movement. Cables are (source, target, capacity), all finite.

    Everyone starts at their lowest amount. What is sold there goes, path by path, to the best step that it
    can still reach, and to the nearest of equally good ones. A forced purchase is a step of infinite slope.
    """
    arcs = [[] for _ in curves]
    for index, (source, target, capacity) in enumerate(cables):
        arcs[source].append((target, index, 1, capacity))
        arcs[target].append((source, index, -1, capacity))
    wanted = [[list(step) for step in reversed(curve.steps)] for curve in curves]
    for steps, curve in zip(wanted, curves, strict=True):
        if curve.low > 0:
            steps.append([math.inf, curve.low])
    flows, welfare = [0] * len(cables), sum(curve.value for curve in curves)
    for origin, curve in enumerate(curves):
        left = -curve.low
        while left > 0:
            distance, arrival = _shortest_paths(origin, arcs, flows)
            takers = [(wanted[place][-1][0], -far, place) for place, far in distance.items() if wanted[place]]
            if not takers:
                return Stuck(frozenset(distance))
            slope, _, taker = max(takers)
            step, path, place = wanted[taker][-1], [], taker
            amount = min(left, step[1])
            while place != origin:
                place, index, sign, room = arrival[place]
                path.append((index, sign))
                amount = min(amount, room)
            for index, sign in path:
                flows[index] += sign * amount
            left -= amount
            step[1] -= amount
            if step[1] == 0:
                wanted[taker].pop()
            if slope != math.inf:
                welfare += slope * amount
    if any(steps and steps[-1][0] == math.inf for steps in wanted):
        return Stuck()
    return Routed(welfare, sum(map(abs, flows)))


def _shortest_paths(origin, arcs, flows):
    """Bellman and Ford's method: adding to a flow costs 1, and taking from one gives 1 back."""
    distance, arrival, queue = {origin: 0}, {}, deque([origin])
    while queue:
        place = queue.popleft()
        for other, index, sign, capacity in arcs[place]:
            along = sign * flows[index]
            if along < 0:
                far, room = distance[place] - 1, -along
            else:
                far, room = distance[place] + 1, capacity - along
            if room and (other not in distance or far < distance[other]):
                distance[other], arrival[other] = far, (place, index, sign, room)
                queue.append(other)
    return distance, arrival
