"""One grid and the inputs of every market on it."""

import math
from functools import cached_property
from typing import Annotated, NamedTuple, get_args

from msgspec import Meta, field
from msgspec.structs import force_setattr

from ceap_gui.model.base import (
    MAX_LINKS,
    MAX_PROSUMERS,
    MAX_ROWS,
    MAX_SLOTS,
    MAX_VARIANTS,
    Frozen,
    Id,
    Name,
    NonNegative,
    Point,
    Positive,
    Text,
)
from ceap_gui.model.clock import Clock, parse_time, parse_zone, slots_in_a_day
from ceap_gui.model.electrical import Circuit, Terminal
from ceap_gui.model.fields import (
    ENERGY_PER_SLOT,
    MONEY,
    PLAIN,
    SHARED,
    changing,
)
from ceap_gui.model.market_inputs import AMOUNTS, PRICES, Balancing, Flexibility, Household, Meter, Rules
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, NO_PROFILES, Profiles
from ceap_gui.model.site_plan import SitePlan
from ceap_gui.model.valuation import Offer
from ceap_gui.model.what_ifs import MAX_SWEEPS, Market, MarketOutcome, SavedSweep

USUAL_LIFETIME = 20.0
MAX_LIFETIME = 100


class Units(Frozen, frozen=True, omit_defaults=False):
    """The labels of the numbers. Replacing one converts nothing; `convert` does."""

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
    """A place on the grid. Without an offer, typed or following, it is a junction, which only relays."""

    id: Id
    name: Annotated[Name, SHARED] = ""
    position: Annotated[Point | None, SHARED] = None
    offer: Annotated[Offer, Meta(max_length=MAX_ROWS)] = ()
    household: Household | None = None
    flexibility: Flexibility | None = None
    kind: Name = ""
    meter: Meter | None = None
    grid_connection: bool = False
    follows: bool | None = None
    """Whether its spot offer follows from its household; for a grid connection, from their tariffs."""
    electrical: Terminal | None = None

    def __post_init__(self) -> None:
        if self.follows is None and self.follows_by_default and not len(self.offer):
            force_setattr(self, "follows", True)
        elif self.follows is False and not self.follows_by_default:
            force_setattr(self, "follows", None)  # or the file would need version 2 to say so

    @property
    def follows_by_default(self) -> bool:
        """Version 1 had none of these, and its scripts rely on a household being a junction."""
        household = self.household
        if self.grid_connection or not isinstance(household, Household):
            return self.grid_connection
        return household.demand is not None or household.generation is not None

    @property
    def is_grid_connection(self) -> bool:
        """Version 1 had only the palette's kind to say so."""
        return self.grid_connection or self.kind == "grid"

    @property
    def label(self) -> str:
        return self.name or self.id


class Link(Frozen, frozen=True):
    """A cable with the same capacity in either direction; null is unlimited. Open, it carries nothing."""

    source: Id = field(name="from")
    target: Id = field(name="to")
    capacity: Annotated[NonNegative | None, ENERGY_PER_SLOT]
    open: bool = False
    electrical: Circuit | None = None

    @property
    def limit(self) -> float:
        """The most that the link can carry as it stands."""
        if self.open:
            return 0.0
        return math.inf if self.capacity is None else self.capacity


class Note(Frozen, frozen=True):
    """Text on the canvas. The position is its top left corner."""

    text: Text
    position: Point


class LinkKey(NamedTuple):
    """Names a link across edits, which shift its index. `nth` tells parallel links apart."""

    source: str
    target: str
    nth: int = 0


@changing(Prosumer)
class ProsumerChange(Frozen, frozen=True):
    """What a variant changes of a prosumer. An absent key stays as it is in the base."""

    id: Id
    removed: bool = False


@changing(Link)
class LinkChange(Frozen, frozen=True):
    """What a variant changes of a link. `nth` counts parallel links from 0."""

    source: Id = field(name="from")
    target: Id = field(name="to")
    nth: Annotated[int, Meta(ge=0), PLAIN] = 0
    removed: bool = False

    @property
    def key(self) -> LinkKey:
        return LinkKey(self.source, self.target, self.nth)


class Scenario(Frozen, frozen=True, kw_only=True, dict=True):
    """A grid of prosumers and links. Energy is per time slot."""

    name: Annotated[Name, SHARED] = ""
    caption: Text = ""
    units: Annotated[Units, SHARED] = Units()
    slot_hours: Annotated[Positive, PLAIN, SHARED] = 1.0
    start: Annotated[Name, SHARED] = ""
    time_zone: Annotated[Name, SHARED] = ""
    now: Annotated[Annotated[int, Meta(ge=0, le=MAX_PROFILE_SLOTS)] | None, PLAIN, SHARED] = None
    """The slot that the markets show, counted from 0."""
    rules: Rules = Rules()
    prosumers: Annotated[tuple[Prosumer, ...], Meta(max_length=MAX_PROSUMERS)] = ()
    links: Annotated[tuple[Link, ...], Meta(max_length=MAX_LINKS)] = ()
    balancing: Balancing | None = None
    notes: Annotated[tuple[Note, ...], Meta(max_length=MAX_ROWS), SHARED] = ()
    base_name: Annotated[Id, SHARED] = "Base"
    variants: Annotated[tuple["Variant", ...], Meta(max_length=MAX_VARIANTS), SHARED] = ()
    profiles: Annotated[Profiles, SHARED] = NO_PROFILES
    discount_rate: Annotated[float, Meta(ge=0, le=1), PLAIN, SHARED] = 0.04
    """A year, as a share. Investments' later savings count for that much less."""
    baselines: Annotated[tuple[MarketOutcome, ...], Meta(max_length=len(get_args(Market))), SHARED] = ()
    """The result that is pinned in each market."""
    sweeps: Annotated[tuple[SavedSweep, ...], Meta(max_length=MAX_SWEEPS), SHARED] = ()
    site_plan: Annotated[SitePlan | None, SHARED] = None

    def length_of(self, series: object) -> int:
        """The slots that a series is given for; 0 for a constant."""
        if isinstance(series, dict):
            return min((len(self.profiles[name]) for name in series), default=0)
        return len(series) if isinstance(series, tuple) else 0

    @cached_property
    def clock(self) -> Clock:
        """The period is as long as the longest demand or generation, or else the longest price, or a day."""
        households = [prosumer.household for prosumer in self.prosumers if prosumer.household]
        longest = (
            max((self.length_of(getattr(each, name)) for each in households for name in names), default=0)
            for names in (AMOUNTS, PRICES[:3])
        )
        slots = next(filter(None, longest), max(round(min(24 / self.slot_hours, MAX_SLOTS)), 1))
        if not self.start:
            return Clock(self.slot_hours, slots, chosen=self.now)
        if slots == slots_in_a_day(self.slot_hours):  # a typical day repeats for as long as there are prices
            slots = max(
                [slots, *(self.length_of(getattr(h, name)) for h in households for name in PRICES[:3])]
            )
        slots = max([slots, *map(len, self.profiles.values())]) if not households else slots
        zone = parse_zone(self.time_zone) if self.time_zone else None
        return Clock(self.slot_hours, slots, parse_time(self.start), zone, self.now)

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {prosumer.id: index for index, prosumer in enumerate(self.prosumers)}

    @cached_property
    def link_keys(self) -> tuple[LinkKey, ...]:
        seen: dict[tuple[str, str], int] = {}
        keys = []
        for link in self.links:
            ends = link.source, link.target
            nth = seen[ends] = seen.get(ends, -1) + 1
            keys.append(LinkKey(link.source, link.target, nth))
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


@changing(Scenario)
class Variant(Frozen, frozen=True):
    """A named set of changes to the base scenario."""

    name: Id
    caption: Text = ""
    prosumers: tuple[ProsumerChange, ...] = ()
    links: tuple[LinkChange, ...] = ()
    add_prosumers: Annotated[tuple[Prosumer, ...], Meta(max_length=MAX_PROSUMERS)] = ()
    add_links: Annotated[tuple[Link, ...], Meta(max_length=MAX_LINKS)] = ()
    cost: Annotated[NonNegative | None, MONEY] = None
    """Paid once, to get from the base to the variant."""
    lifetime: Annotated[float, Meta(gt=0, le=MAX_LIFETIME), PLAIN] = USUAL_LIFETIME
    """In years."""
    upkeep: Annotated[NonNegative | None, MONEY] = None
    """Paid every year."""
