"""Automatic positions. networkx is imported on use, because it is slow to load."""

import math
from collections.abc import Iterator, Mapping
from itertools import count, product
from statistics import median
from typing import Any, Literal

from ceap_gui.model import edits, variants
from ceap_gui.model.base import MAX_COORDINATE, Point
from ceap_gui.model.edits import SPACING
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Item, Selection

Method = Literal["tree", "force"]
_Places = dict[int, Point]
_Cell = tuple[int, int]

_COLUMN, _ROW = 200.0, 120.0
_MOST_FOR_STRESS = 600  # Kamada-Kawai holds all pairwise distances
_MOST_FOR_QUICK_FORCE = 150


def with_positions(scenario: Scenario) -> Scenario:
    """Lays out the prosumers that have no position, and leaves the others where they are."""
    scenario = _positioned(scenario)
    for number, variant in enumerate(scenario.variants, 1):
        if not all(prosumer.position for prosumer in variant.add_prosumers):
            scenario = variants.fold(scenario, number, _positioned(variants.resolve(scenario, number)))
    return scenario


def _positioned(scenario: Scenario) -> Scenario:
    placed = [prosumer.position for prosumer in scenario.prosumers if prosumer.position]
    if len(placed) == len(scenario.prosumers):
        return _spread(scenario, placed)
    if placed and len(scenario.prosumers) - len(placed) <= 50:
        return _placed_beside_neighbours(_spread(scenario, placed))
    missing = Selection(frozenset(p.id for p in scenario.prosumers if not p.position))
    piece = edits.extract(scenario, missing)
    below = max((y for _, y in placed), default=-2 * _ROW) + 2 * _ROW
    return edits.place(scenario, {id: (x, y + below) for id, (x, y) in arrange(piece).items()})


def from_map(scenario: Scenario, places: Mapping[str, Point]) -> Scenario:
    """From coordinates whose y points north, scaled so that a typical link has room for its label."""
    if len(set(places.values())) < 2:
        return with_positions(scenario)
    xs, ys = zip(*places.values(), strict=True)
    # A small patch far from the equator is taken to be longitudes and latitudes.
    in_degrees = max(map(abs, ys)) < 85 and max(ys) - min(ys) < 5 and min(map(abs, ys)) > 10
    squeeze = math.cos(math.radians(median(ys))) if in_degrees else 1.0
    left, top = min(xs), max(ys)
    flat = {id: ((x - left) * squeeze, top - y) for id, (x, y) in places.items()}
    extent = max(map(max, flat.values()))
    lengths = [
        math.dist(flat[k.source], flat[k.target])
        for k in scenario.links
        if k.source in flat and k.target in flat
    ]
    scale = min(
        _COLUMN / median([length for length in lengths if length] or [extent / 4]),
        MAX_COORDINATE / 10 / extent,
    )
    spread = _apart({scenario.index_of[id]: (x * scale, y * scale) for id, (x, y) in flat.items()})
    return with_positions(
        edits.place(scenario, {scenario.prosumers[n].id: edits.snapped(p) for n, p in spread.items()})
    )


def arrange(scenario: Scenario, method: Method | None = None) -> dict[Item, Point]:
    """A position for every prosumer. Without a method, small meshes get "force" and the rest "tree"."""
    import networkx as nx

    graph = nx.Graph()
    graph.add_nodes_from(range(len(scenario.prosumers)))
    # An open link is a long way round, so that a ring with an open switch is drawn as the tree it runs as.
    for link, ends in sorted(zip(scenario.links, scenario.link_ends, strict=True), key=lambda p: p[0].open):
        if not graph.has_edge(*ends):
            graph.add_edge(*ends, cost=1000 if link.open else 1)
    parts = []
    for members in sorted(nx.connected_components(graph), key=lambda group: (-len(group), min(group))):
        island = graph.subgraph(members).copy()
        places = _tree(island, _root(scenario, members))
        meshed = island.number_of_edges() >= len(members)
        if len(members) > 2 and (
            method == "force" or (not method and meshed and len(members) <= _MOST_FOR_QUICK_FORCE)
        ):
            places = _force(island, places)
        parts.append(places)
    return {scenario.prosumers[node].id: edits.snapped(point) for node, point in _packed(parts).items()}


def _root(scenario: Scenario, members: set[int]) -> int:
    """The grid connection, or else whoever can supply the most."""

    def rank(node: int) -> tuple[bool, float, int]:
        prosumer = scenario.prosumers[node]
        return prosumer.kind != "grid", min((row.min for row in prosumer.offer), default=0.0), node

    return min(members, key=rank)


def _tree(island: Any, root: int) -> _Places:
    """Depth runs to the right and each leaf has its own row; a bushy tree is bent into a disc."""
    import networkx as nx

    parents, distances = nx.dijkstra_predecessor_and_distance(island, root, weight="cost")
    children: dict[int, list[int]] = {node: [] for node in distances}
    depth = {root: 0}
    for node in sorted(distances, key=distances.get)[1:]:
        children[parents[node][0]].append(node)
        depth[node] = depth[parents[node][0]] + 1
    order, stack = [], [root]
    while stack:
        order.append(stack.pop())
        stack.extend(reversed(children[order[-1]]))
    leaves = count()
    rows = {node: float(next(leaves)) for node in order if not children[node]}
    breadth, levels = len(rows), max(depth.values())
    for node in reversed(order):
        if children[node]:
            rows[node] = (rows[children[node][0]] + rows[children[node][-1]]) / 2
    if breadth <= max(9, 1.5 * levels):
        return {node: (depth[node] * _COLUMN, rows[node] * _ROW) for node in order}
    ring = max(_COLUMN, breadth * _ROW / math.tau * len(order) / sum(depth.values()) / 1.2)
    angles = {node: math.tau * row / breadth for node, row in rows.items()}
    return _apart(
        {n: (depth[n] * ring * math.cos(a), depth[n] * ring * math.sin(a)) for n, a in angles.items()}
    )


def _force(island: Any, start: _Places) -> _Places:
    import networkx as nx
    import numpy as np

    # The jitter lets a start that lies on one line unfold.
    jitter = np.random.default_rng(0).normal(size=(len(start), 2)) * _ROW / 4
    seeds = nx.rescale_layout_dict(dict(zip(start, np.array(list(start.values())) + jitter, strict=True)))
    if len(island) <= _MOST_FOR_STRESS:
        found = nx.kamada_kawai_layout(island, pos=seeds, weight=None)
    else:
        found = nx.spring_layout(island, pos=seeds, weight=None, seed=0)
    points = np.array([found[node] for node in start])
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T  # the long way lies across the screen
    length = np.median([math.dist(found[a], found[b]) for a, b in island.edges])
    points *= _COLUMN / max(length, 1e-6)
    return _apart({node: (float(x), float(y)) for node, (x, y) in zip(start, points, strict=True)})


def _apart(places: _Places) -> _Places:
    """Moves each prosumer that would cover another to a free place nearby."""
    cell = SPACING / 4
    taken: set[_Cell] = set()
    searches: dict[tuple[int, _Cell], Iterator[_Cell]] = {}

    def free_near(home: _Cell) -> _Cell:
        # Neighbours share ever wider searches, each going on where it stopped, so a crowd is not searched
        # through again for each of its members.
        size = 1
        while True:
            middle = home[0] // size * size + size // 2, home[1] // size * size + size // 2
            if (size, middle) not in searches:
                searches[size, middle] = _outwards(middle, 2 * size)
            for spot in searches[size, middle]:
                if spot not in taken:
                    return spot
            size *= 4

    spread = {}
    for node, (x, y) in places.items():
        home = round(x / cell), round(y / cell)
        column, row = free_near(home) if home in taken else home
        taken.update((column + i, row + j) for i, j in product((-1, 0, 1), repeat=2))
        spread[node] = (x, y) if (column, row) == home else (column * cell, row * cell)
    return spread


def _outwards(middle: _Cell, rings: int) -> Iterator[_Cell]:
    x, y = middle
    for ring in range(1, rings + 1):
        for step in range(-ring, ring):
            yield from (
                (x - ring, y + step),
                (x + step, y + ring),
                (x + ring, y - step),
                (x - step, y - ring),
            )


def _packed(parts: list[_Places]) -> _Places:
    """Islands side by side, wrapped into rows."""
    boxes = []
    for places in parts:
        xs, ys = zip(*places.values(), strict=True)
        boxes.append((min(xs), min(ys), max(xs) - min(xs) + _COLUMN, max(ys) - min(ys) + _ROW))
    width = 1.5 * math.sqrt(sum(box[2] * box[3] for box in boxes))
    packed: _Places = {}
    left = top = bottom = 0.0
    for places, (x0, y0, box_width, box_height) in zip(parts, boxes, strict=True):
        if left and left + box_width > width:
            left, top = 0.0, bottom
        packed |= {node: (x - x0 + left, y - y0 + top) for node, (x, y) in places.items()}
        left, bottom = left + box_width, max(bottom, top + box_height)
    limit = MAX_COORDINATE / 2
    shrink = limit / max([limit, *map(max, packed.values())])
    return {node: (x * shrink, y * shrink) for node, (x, y) in packed.items()}


def _spread(scenario: Scenario, placed: list[Point]) -> Scenario:
    """Positions typed as [0, 0], [1, 0], [1, 1] mean a lattice, not a heap."""
    distinct = sorted(set(placed))
    if len(distinct) < 3 or max(max(map(abs, point)) for point in distinct) >= edits.GRID_STEP:
        return scenario
    nearest = min(math.dist(a, b) for a in distinct[:200] for b in distinct[:200] if a != b)
    scale = min(_COLUMN / nearest, 1e4)
    places = edits.positions(scenario, Selection(frozenset(scenario.index_of)))
    return edits.place(scenario, {id: (x * scale, y * scale) for id, (x, y) in places.items()})


def _placed_beside_neighbours(scenario: Scenario) -> Scenario:
    for index, prosumer in enumerate(scenario.prosumers):
        if prosumer.position is None:
            linked = (scenario.prosumers[a + b - index] for a, b in scenario.link_ends if index in (a, b))
            near = next(p.position for p in (*linked, *scenario.prosumers) if p.position)
            scenario = edits.place(scenario, {prosumer.id: edits.free_spot(scenario, near)})
    return scenario
