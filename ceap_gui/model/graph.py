"""Walks over a grid's live links. Plain lists, because the solver process must start quickly."""

from collections.abc import Iterable

from ceap_gui.model.scenario import Scenario

Neighbours = list[list[tuple[int, int]]]
"""For each prosumer, its (neighbour, link) pairs, all by index."""


def neighbours_of(count: int, links: Iterable[tuple[int, int, int]]) -> Neighbours:
    """From (link, one end, other end) triples."""
    neighbours: Neighbours = [[] for _ in range(count)]
    for link, source, target in links:
        neighbours[source].append((target, link))
        neighbours[target].append((source, link))
    return neighbours


def live_neighbours(scenario: Scenario) -> Neighbours:
    """Over the links that can carry something."""
    ends = scenario.link_ends
    live = ((index, *ends[index]) for index, link in enumerate(scenario.links) if link.limit > 0)
    return neighbours_of(len(scenario.prosumers), live)


def islands(neighbours: Neighbours) -> list[list[int]]:
    """The connected groups, each in breadth-first order."""
    seen = [False] * len(neighbours)
    groups = []
    for start in range(len(neighbours)):
        if seen[start]:
            continue
        seen[start] = True
        group = [start]
        for node in group:
            for other, _ in neighbours[node]:
                if not seen[other]:
                    seen[other] = True
                    group.append(other)
        groups.append(group)
    return groups


def loop_link(scenario: Scenario) -> int | None:
    """The first live link that closes a loop, if any. Parallel links between one pair are no loop here."""
    leader = list(range(len(scenario.prosumers)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = node = leader[leader[node]]
        return node

    pairs = set()
    for index, (source, target) in enumerate(scenario.link_ends):
        pair = min(source, target), max(source, target)
        if scenario.links[index].limit > 0 and pair not in pairs:
            pairs.add(pair)
            first, second = find(source), find(target)
            if first == second:
                return index
            leader[first] = second
    return None
