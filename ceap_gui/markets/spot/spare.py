"""Where a cleared market still has room for more energy."""

from collections.abc import Iterable

from ceap_gui.model.graph import live_neighbours
from ceap_gui.model.results import Result, is_full
from ceap_gui.model.scenario import Scenario


class SpareCapacity:
    def __init__(self, scenario: Scenario, result: Result) -> None:
        self.neighbours = live_neighbours(scenario)
        # For each full link, the prosumer that it cannot bring any more to.
        self._blocked_towards = {
            index: ends[cleared.flow > 0]
            for index, (link, ends, cleared) in enumerate(
                zip(scenario.links, scenario.link_ends, result.links, strict=True)
            )
            if is_full(link.limit, cleared.flow)
        }

    def reach(self, starts: Iterable[int], inward: bool, seen: set[int] | None = None) -> list[int]:
        """Who could send more to the starts (`inward`), or receive more from them. Adds to `seen`."""
        seen = set() if seen is None else seen
        found = [start for start in starts if start not in seen]
        seen.update(found)
        for node in found:
            for other, link in self.neighbours[node]:
                if other not in seen and self._blocked_towards.get(link) != (node if inward else other):
                    seen.add(other)
                    found.append(other)
        return found

    def boundary(self, group: Iterable[int]) -> list[int]:
        """The live links that leave a group."""
        members = set(group)
        return sorted(
            link for node in members for other, link in self.neighbours[node] if other not in members
        )
