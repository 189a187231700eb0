"""The most energy that the grid could bring to one prosumer, or take from it: a maximum flow."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ceap_gui.model.graph import Neighbours
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy


class Bottleneck(NamedTuple):
    links: tuple[int, ...]
    nearby: float
    """What the others on its side of the links offer."""
    most: float


def bottleneck(
    scenario: Scenario, neighbours: Neighbours, offered: Sequence[float], node: int, needed: float
) -> Bottleneck | None:
    """None if the amount needed gets through. Links are the same both ways, so this serves sellers too."""
    taken: defaultdict[int, float] = defaultdict(float)
    carried: defaultdict[tuple[int, int], float] = defaultdict(float)  # by link and receiving end
    missing, noise = needed, 1e-12 * needed

    def room(link: int, receiver: int) -> float:
        return scenario.links[link].limit - carried[link, receiver]

    while True:
        before, found = missing, [node]
        paths: dict[int, tuple[int, int]] = {node: (node, -1)}
        for here in found:
            if here != node and (amount := min(offered[here] - taken[here], missing)) > noise:
                hops, sender = [], here
                while sender != node and amount > noise:
                    receiver, link = paths[sender]
                    hops.append((sender, receiver, link))
                    amount, sender = min(amount, room(link, receiver)), receiver
                if amount > noise:
                    for sender, receiver, link in hops:
                        carried[link, receiver] += amount
                        carried[link, sender] -= amount
                    taken[here] += amount
                    missing -= amount
                    if missing <= noise:
                        return None
            for other, link in neighbours[here]:
                if other not in paths and room(link, here) > noise:
                    paths[other] = here, link
                    found.append(other)
        if missing == before:
            break
    links = sorted(link for here in found for other, link in neighbours[here] if other not in paths)
    nearby = tidy(sum(offered[other] for other in found[1:]))
    most = tidy(nearby + sum(scenario.links[link].limit for link in links))
    return Bottleneck(tuple(links), nearby, most) if most < needed else None
