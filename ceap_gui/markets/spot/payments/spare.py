"""Where a cleared market still has room for more energy."""

from collections.abc import Iterable

from ceap_gui.model.graph import islands, live_neighbours
from ceap_gui.model.results import Result, is_full
from ceap_gui.model.scenario import Scenario


def receiver(ends: tuple[int, int], flow: float) -> int:
    """The end of a link that the flow arrives at."""
    source, target = ends
    return target if flow > 0 else source


class SpareCapacity:
    def __init__(self, scenario: Scenario, result: Result) -> None:
        self.neighbours = live_neighbours(scenario)
        # For each full link, the prosumer that it cannot bring any more to.
        self._blocked_towards = {
            index: receiver(ends, cleared.flow)
            for index, (link, ends, cleared) in enumerate(
                zip(scenario.links, scenario.link_ends, result.links, strict=True)
            )
            if is_full(link.limit, cleared.flow)
        }

    def has_room(self, link: int, towards: int) -> bool:
        return self._blocked_towards.get(link) != towards

    def zones(self) -> list[int]:
        """For each prosumer, the first of those joined to it by links that are not full."""
        roomy = [
            [pair for pair in around if pair[1] not in self._blocked_towards] for around in self.neighbours
        ]
        first_of = {node: group[0] for group in islands(roomy) for node in group}
        return [first_of[node] for node in range(len(roomy))]

    def reach(self, starts: Iterable[int], inward: bool, seen: set[int] | None = None) -> list[int]:
        """Who could send more to the starts (`inward`), or receive more from them. Adds to `seen`."""
        seen = set() if seen is None else seen
        found = [start for start in starts if start not in seen]
        seen.update(found)
        for node in found:
            for other, link in self.neighbours[node]:
                if other not in seen and self.has_room(link, node if inward else other):
                    seen.add(other)
                    found.append(other)
        return found

    def boundary(self, group: Iterable[int]) -> list[int]:
        """The live links that leave a group."""
        members = set(group)
        return sorted(
            link for node in members for other, link in self.neighbours[node] if other not in members
        )
