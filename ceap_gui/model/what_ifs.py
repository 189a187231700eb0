"""The baselines and sweeps that a scenario keeps."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from msgspec import Meta, field
from msgspec.structs import replace

from ceap_gui.model.base import MAX_LINKS, MAX_PROSUMERS, Frozen, Id, Name, NonNegative, Number, Positive
from ceap_gui.model.fields import ENERGY, ENERGY_PER_SLOT, MONEY, PLAIN, POWER, PRICE, Dimension

Market = Literal["spot", "auction", "balancing", "year"]
MAX_SWEEPS = 50
MAX_POINTS = 500
Nth = Annotated[int, Meta(ge=0), PLAIN]
# A result is a product of inputs, so it may pass their limit.
Cash = Annotated[float, Meta(ge=-1e100, le=1e100), MONEY]
Amount = Annotated[float, Meta(ge=-1e100, le=1e100), ENERGY]

_DIMENSIONS = {
    "capacity": ENERGY_PER_SLOT,
    "volume": ENERGY_PER_SLOT,
    "price": PRICE,
    "battery": ENERGY,
    "roof": PLAIN,
    "link": POWER,
    "imbalance": ENERGY,
    "operator-price": PRICE,
}


class MemberOutcome(Frozen, frozen=True):
    """More gain is better; a bill is a negative gain. The energy is what it buys, or gives as flexibility."""

    id: Id
    name: Name
    gain: Cash
    energy: Amount
    short: Amount = 0.0
    """The demand that the spot market leaves unmet."""


class LinkOutcome(Frozen, frozen=True):
    """A link's flow in the spot market."""

    source: Id = field(name="from")
    target: Id = field(name="to")
    flow: Amount


class MarketOutcome(Frozen, frozen=True):
    """A result in terms that all markets share. More total is better; a bill or a cost is negative."""

    market: Market
    label: Annotated[str, Meta(max_length=400)]
    hours: Annotated[Positive, PLAIN]
    """The length of time that it covers."""
    total: Cash
    energy: Amount
    proved: bool = True
    members: Annotated[tuple[MemberOutcome, ...], Meta(max_length=MAX_PROSUMERS)] = ()
    unused: Amount = 0.0
    """The solar energy that the spot market leaves unsold."""
    links: Annotated[tuple[LinkOutcome, ...], Meta(max_length=MAX_LINKS)] = ()


class SavedSweep(Frozen, frozen=True):
    """One number varied over a range. The costs are those of a year's size sweep."""

    market: Market
    what: Literal["capacity", "price", "volume", "battery", "roof", "link", "imbalance", "operator-price"]
    start: Annotated[Number, PLAIN]
    stop: Annotated[Number, PLAIN]
    points: Annotated[int, Meta(ge=2, le=MAX_POINTS), PLAIN]
    prosumer: Id | None = None
    link: tuple[Id, Id] | None = None
    nth: Nth = 0
    unit_cost: Annotated[NonNegative | None, PLAIN] = None
    fixed_cost: Annotated[NonNegative, MONEY] = 0.0
    lifetime: Annotated[float, Meta(gt=0, le=100), PLAIN] = 20.0
    upkeep_share: Annotated[float, Meta(ge=0, le=1), PLAIN] = 0.0
    kwp: Annotated[Positive | None, PLAIN] = None

    @property
    def key(self) -> tuple[object, ...]:
        return self.market, self.what, self.prosumer, self.link, self.nth

    def with_quantities(self, change: Callable[[Any, Dimension], Any]) -> "SavedSweep":
        """The dimension of its range depends on what it varies."""
        size, cost = _DIMENSIONS[self.what], self.unit_cost
        return replace(
            self,
            start=change(self.start, size),
            stop=change(self.stop, size),
            unit_cost=cost and change(cost, Dimension(energy=-size.energy, money=1)),
            fixed_cost=change(self.fixed_cost, MONEY),
        )
