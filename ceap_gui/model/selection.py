"""Some of the things on the canvas."""

from collections.abc import Iterable
from typing import NamedTuple

from ceap_gui.model.scenario import LinkKey, Scenario

Item = str | LinkKey | int
"""A prosumer's id, a link's key or a note's index."""


class Selection(NamedTuple):
    prosumers: frozenset[str] = frozenset()
    links: frozenset[LinkKey] = frozenset()
    notes: frozenset[int] = frozenset()

    @staticmethod
    def of(items: Iterable[Item]) -> "Selection":
        items = list(items)
        return Selection(
            frozenset(item for item in items if isinstance(item, str)),
            frozenset(item for item in items if isinstance(item, LinkKey)),
            frozenset(item for item in items if isinstance(item, int)),
        )

    @property
    def items(self) -> frozenset[Item]:
        return self.prosumers | self.links | self.notes

    @property
    def size(self) -> int:
        return len(self.prosumers) + len(self.links) + len(self.notes)

    @property
    def single(self) -> Item | None:
        return next(iter(self.items)) if self.size == 1 else None

    def within(self, scenario: Scenario) -> "Selection":
        return Selection(
            frozenset(id for id in self.prosumers if id in scenario.index_of),
            frozenset(key for key in self.links if key in scenario.link_index_of),
            frozenset(index for index in self.notes if index < len(scenario.notes)),
        )


def all_items(scenario: Scenario) -> list[Item]:
    return [*scenario.index_of, *scenario.link_keys, *range(len(scenario.notes))]
