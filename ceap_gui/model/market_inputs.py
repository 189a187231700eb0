"""What a scenario file holds for the day-ahead, household and balancing markets."""

from typing import Annotated, Literal

from msgspec import Meta

from ceap_gui.model.base import MAX_READINGS, MAX_SCENARIOS, Frozen, Name, NonNegative, Number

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


class Device(Frozen, frozen=True):
    """A heat pump or a micro-CHP that runs at `power`. A micro-CHP burns `gas_input` at its rating."""

    type: Literal["heat-pump", "micro-chp"]
    rating: NonNegative
    power: NonNegative
    gas_input: NonNegative = 0.0


class Flexibility(Frozen, frozen=True):
    """What a prosumer offers to the balancing market: a unit cost and a maximum, or else a device."""

    discomfort: Number
    unit_cost: Number | None = None
    max: NonNegative | None = None
    device: Device | None = None


class Balancing(Frozen, frozen=True):
    """The aggregator's imbalance and the system operator's price."""

    imbalance: Number
    price: Number
    aggregator: Literal["surplus", "shortage"] = "surplus"
    operator: Literal["surplus", "shortage"] | None = None
    beyond_imbalance: bool = False
    min_price: NonNegative = 0.0
    electricity_price: Number = 17.07
    gas_price: Number = 8.61
    seconds: NonNegative = 300.0

    @property
    def helps_operator(self) -> bool:
        """The paper's cases 2 and 4."""
        return self.operator not in (None, self.aggregator)


class SettledSlot(Frozen, frozen=True):
    """One past slot of a metered household: traded + retailer = demand + battery."""

    time: Name
    demand: Number
    traded: Number
    battery: Number
    retailer: Number
    cost: Number


class Meter(Frozen, frozen=True, kw_only=True):
    """All that is needed to derive a prosumer's offer again, in the scenario's slots and units."""

    source: Name = ""
    start: Name
    net_demand: Annotated[Series, Meta(max_length=MAX_READINGS)]
    history: Annotated[int, Meta(ge=1)]
    spot_price: Annotated[Series, Meta(max_length=MAX_READINGS)] = ()
    margin: NonNegative = 0.0
    buy_price: Number | None = None
    sell_price: Number | None = None
    import_fee: Number = 0.0
    battery: Battery | None = None
    method: Literal["arma", "past-days"] = "arma"
    scenarios: Annotated[int, Meta(ge=1, le=MAX_SCENARIOS)] = 100
    seed: Annotated[int, Meta(ge=0, le=2**32)] = 1
    settled: tuple[SettledSlot, ...] = ()
    slot_hours: NonNegative | None = None

    @property
    def now(self) -> int:
        """The index of the slot that is traded next."""
        return self.history + len(self.settled)
