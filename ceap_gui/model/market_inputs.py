"""What a scenario file holds for the day-ahead, household and balancing markets."""

from typing import Annotated

from msgspec import Meta

from ceap_gui.model.base import Frozen, NonNegative, Number

Series = tuple[Number, ...]


class Battery(Frozen, frozen=True):
    """A household's battery. Power is energy per hour at the meter; efficiency applies each way."""

    capacity: NonNegative
    initial: NonNegative
    final: NonNegative | None = None
    reserve: NonNegative = 0.0
    power: NonNegative | None = None
    efficiency: Annotated[float, Meta(gt=0, le=1)] = 1.0


class Household(Frozen, frozen=True):
    """Demand and tariffs over the slots of a day."""

    net_demand: Series
    buy_price: Number | Series
    sell_price: Number | Series
    import_fee: Number | Series = 0.0
    market_price: Number | tuple[Number | Series, ...] | None = None
    demand_scenarios: tuple[Series, ...] | None = None
    battery: Battery | None = None


class Flexibility(Frozen, frozen=True):
    """What a prosumer offers to the balancing market."""

    discomfort: Number
    unit_cost: Number
    max: NonNegative


class Balancing(Frozen, frozen=True):
    """The aggregator's imbalance and the system operator's price."""

    imbalance: Number
    price: Number
