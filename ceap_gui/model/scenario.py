"""One grid and the inputs of every market on it."""

from collections import Counter
from functools import cached_property
from typing import Annotated, NamedTuple

from msgspec import UNSET, Meta, UnsetType, field

from ceap_gui.model.base import (
    MAX_LINKS,
    MAX_PROSUMERS,
    MAX_ROWS,
    MAX_VARIANTS,
    Frozen,
    Id,
    Name,
    NonNegative,
    Point,
    Positive,
    Text,
)
from ceap_gui.model.market_inputs import Balancing, Flexibility, Household, Meter
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.valuation import Offer


class Units(Frozen, frozen=True, omit_defaults=False):
    """Labels only: nothing is converted."""

    energy: Name = "kWh"
    money: Name = "c€"

    def of_energy(self, amount: float) -> str:
        return f"{rounded(amount)} {self.energy}"

    def of_money(self, amount: float) -> str:
        return f"{money(amount)} {self.money}"

    def of_price(self, price: float) -> str:
        return f"{rounded(price)} {self.price}"

    @property
    def price(self) -> str:
        return f"{self.money}/{self.energy}"

    @property
    def power(self) -> str:
        return self.energy[:-1] if self.energy.endswith("Wh") else f"{self.energy}/h"


class Prosumer(Frozen, frozen=True):
    """A place on the grid. Without an offer it is a junction, which relays and never trades."""

    id: Id
    name: Name = ""
    position: Point | None = None
    offer: Annotated[Offer, Meta(max_length=MAX_ROWS)] = ()
    household: Household | None = None
    flexibility: Flexibility | None = None
    kind: Name = ""
    meter: Meter | None = None

    @property
    def label(self) -> str:
        return self.name or self.id


class Link(Frozen, frozen=True):
    """A cable with the same capacity in either direction; null is unlimited. Open, it carries nothing."""

    source: Id = field(name="from")
    target: Id = field(name="to")
    capacity: NonNegative | None
    open: bool = False

    @property
    def limit(self) -> float:
        """The most that the link can carry as it stands."""
        if self.open:
            return 0.0
        return float("inf") if self.capacity is None else self.capacity


class Note(Frozen, frozen=True):
    """Text on the canvas. The position is its top left corner."""

    text: Text
    position: Point


class LinkKey(NamedTuple):
    """Names a link across edits, which shift its index. `nth` tells parallel links apart."""

    source: str
    target: str
    nth: int = 0


class ProsumerChange(Frozen, frozen=True):
    """What a variant changes of a prosumer. An absent key stays as it is in the base."""

    id: Id
    removed: bool = False
    offer: Annotated[Offer, Meta(max_length=MAX_ROWS)] | UnsetType = UNSET
    kind: Name | UnsetType = UNSET
    household: Household | UnsetType | None = UNSET
    flexibility: Flexibility | UnsetType | None = UNSET
    meter: Meter | UnsetType | None = UNSET


class LinkChange(Frozen, frozen=True):
    """What a variant changes of a link. `nth` counts parallel links from 0."""

    source: Id = field(name="from")
    target: Id = field(name="to")
    nth: Annotated[int, Meta(ge=0)] = 0
    removed: bool = False
    capacity: NonNegative | UnsetType | None = UNSET
    open: bool | UnsetType = UNSET

    @property
    def key(self) -> LinkKey:
        return LinkKey(self.source, self.target, self.nth)


class Variant(Frozen, frozen=True):
    """A named set of changes to the base scenario."""

    name: Id
    caption: Text = ""
    prosumers: tuple[ProsumerChange, ...] = ()
    links: tuple[LinkChange, ...] = ()
    add_prosumers: Annotated[tuple[Prosumer, ...], Meta(max_length=MAX_PROSUMERS)] = ()
    add_links: Annotated[tuple[Link, ...], Meta(max_length=MAX_LINKS)] = ()
    balancing: Balancing | UnsetType | None = UNSET


class Scenario(Frozen, frozen=True, kw_only=True, dict=True):
    """A grid of prosumers and links. Energy is per time slot."""

    name: Name = ""
    caption: Text = ""
    units: Units = Units()
    slot_hours: Positive = 1.0
    prosumers: Annotated[tuple[Prosumer, ...], Meta(max_length=MAX_PROSUMERS)] = ()
    links: Annotated[tuple[Link, ...], Meta(max_length=MAX_LINKS)] = ()
    balancing: Balancing | None = None
    notes: Annotated[tuple[Note, ...], Meta(max_length=MAX_ROWS)] = ()
    base_name: Id = "Base"
    variants: Annotated[tuple[Variant, ...], Meta(max_length=MAX_VARIANTS)] = ()

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {prosumer.id: index for index, prosumer in enumerate(self.prosumers)}

    @cached_property
    def link_keys(self) -> tuple[LinkKey, ...]:
        seen: Counter[tuple[str, str]] = Counter()
        keys = []
        for link in self.links:
            ends = link.source, link.target
            keys.append(LinkKey(*ends, seen[ends]))
            seen[ends] += 1
        return tuple(keys)

    @cached_property
    def link_index_of(self) -> dict[LinkKey, int]:
        return {key: index for index, key in enumerate(self.link_keys)}

    @cached_property
    def link_ends(self) -> list[tuple[int, int]]:
        """Each link's two prosumers, by index."""
        index_of = self.index_of
        return [(index_of[link.source], index_of[link.target]) for link in self.links]

    def prosumer(self, id: str) -> Prosumer:
        return self.prosumers[self.index_of[id]]

    def link_label(self, index: int) -> str:
        source, target, nth = self.link_keys[index]
        label = f"{self.prosumer(source).label}–{self.prosumer(target).label}"
        return f"{label} ({nth + 1})" if nth else label
