"""What a scenario holds for its households, for the balancing market, and as rules."""

from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import force_setattr, replace

from ceap_gui.model.base import (
    MAX_READINGS,
    MAX_ROWS,
    MAX_SCENARIOS,
    Frozen,
    Name,
    NonNegative,
    Number,
    Positive,
)
from ceap_gui.model.fields import (
    ENERGY,
    ENERGY_PER_SLOT,
    MONEY,
    PLAIN,
    POWER,
    PRICE,
    PRICE_PER_ENERGY,
    SEVERAL,
)
from ceap_gui.model.profiles import Mix
from ceap_gui.model.valuation import Offer

Numbers = tuple[Number, ...]
Series = Number | Numbers | dict[Name, Number]
"""One number for all slots, one for each, or names of profiles with their factors."""
Method = Literal["arma", "past-days"]
OfferCurve = Literal["derived", "linear-fit", "benchmark", "deterministic"]
MOST_RISK = 0.5
ScenarioCount = Annotated[int, Meta(ge=1, le=MAX_SCENARIOS), PLAIN]
Seed = Annotated[int, Meta(ge=0, le=2**32), PLAIN]
Latitude = Annotated[float, Meta(ge=-90, le=90), PLAIN]
PerUnit = Annotated[float, Meta(ge=0, le=2)]
USUAL_LATITUDE = 50.0

# A file leaves a key out only if its value is the very object that is its default.
_NO_MARGIN = 0.0
_FORECAST_DEFAULTS: dict[str, object] = {"method": "arma", "curve": "derived", "risk": _NO_MARGIN}

AMOUNTS = ("net_demand", "demand", "generation")
PRICES = ("buy_price", "sell_price", "import_fee", "market_price")


class Battery(Frozen, frozen=True):
    """A household's battery. Power is energy per hour at the meter; efficiency applies each way."""

    capacity: Annotated[NonNegative, ENERGY]
    initial: Annotated[NonNegative, ENERGY]
    final: Annotated[NonNegative | None, ENERGY] = None
    reserve: Annotated[NonNegative, ENERGY] = 0.0
    power: Annotated[NonNegative | None, POWER] = None
    efficiency: Annotated[float, Meta(gt=0, le=1), PLAIN] = 1.0


class Use(Frozen, frozen=True):
    """Describes a demand that has no readings. `yearly` includes the heat pump and the car."""

    yearly: Annotated[NonNegative, ENERGY]
    type: Literal["family", "shop", "school", "farm"] = "family"
    heat_pump: bool = False
    car: bool = False
    latitude: Latitude = USUAL_LATITUDE
    seed: Seed = 1


class Roof(Frozen, frozen=True):
    """Describes solar panels. The household's generation is in proportion to `kwp`."""

    kwp: Annotated[float, Meta(gt=0, le=1e9), PLAIN]
    direction: Annotated[Annotated[float, Meta(ge=0, le=360)] | None, PLAIN] = None
    """On the compass: 90 is east and 180 south. By default it faces the equator."""
    tilt: Annotated[float, Meta(ge=0, le=90), PLAIN] = 30.0
    latitude: Latitude = USUAL_LATITUDE
    weather: Name = ""
    """The PVGIS file that its yield came from. Without one, the weather is made up."""


class SettledSlot(Frozen, frozen=True):
    """One past slot of a rolling market: traded + retailer = demand + battery."""

    time: Name
    demand: Annotated[Number, ENERGY]
    traded: Annotated[Number, ENERGY]
    battery: Annotated[Number, ENERGY]
    retailer: Annotated[Number, ENERGY]
    cost: Annotated[Number, MONEY]


class Forecast(Frozen, frozen=True, kw_only=True):
    """How a household's offer is derived from its readings, and where that has got to."""

    method: Method = "arma"
    scenarios: ScenarioCount = 100
    seed: Seed = 1
    history_days: Annotated[int, Meta(ge=1, le=MAX_READINGS), PLAIN] = 70
    risk: Annotated[float, Meta(ge=0, le=MOST_RISK), PLAIN] = _NO_MARGIN
    """The share of the scenarios in which it may be unable to cover its trade. 0 is the paper's rule."""
    curve: OfferCurve = "derived"
    """Which curve serves as the offer."""
    time: Name = ""
    """The slot that the fields below belong to."""
    charge: Annotated[NonNegative | None, ENERGY] = None
    settled: tuple[SettledSlot, ...] = ()
    offer: Annotated[Offer, Meta(max_length=MAX_ROWS)] = ()
    basis: Name = ""
    """A digest of what the offer was derived from."""

    def __post_init__(self) -> None:
        for name, default in _FORECAST_DEFAULTS.items():
            if getattr(self, name) == default:
                force_setattr(self, name, default)


class Household(Frozen, frozen=True):
    """What lies behind one meter. It has a net demand, or else a demand and a generation."""

    net_demand: Annotated[Series, ENERGY_PER_SLOT] = ()
    buy_price: Annotated[Series, PRICE] = ()
    sell_price: Annotated[Series, PRICE] = ()
    import_fee: Annotated[Series, PRICE] = 0.0
    market_price: Annotated[Number | tuple[Series, ...] | dict[Name, Number] | None, PRICE] = None
    demand_scenarios: Annotated[tuple[Series, ...] | None, ENERGY_PER_SLOT, SEVERAL] = None
    battery: Battery | None = None
    demand: Annotated[Series | None, ENERGY_PER_SLOT] = None
    generation: Annotated[Series | None, ENERGY_PER_SLOT] = None
    buy_margin: Annotated[Number, PRICE] = _NO_MARGIN
    """Added to the buying price, which may then be a spot price."""
    sell_margin: Annotated[Number, PRICE] = _NO_MARGIN
    """Taken off the selling price."""
    source: Name = ""
    """Where its series came from."""
    forecast: Forecast | None = None
    use: Use | None = None
    roof: Roof | None = None

    def __post_init__(self) -> None:
        for name in ("buy_margin", "sell_margin"):
            if getattr(self, name) == 0:
                force_setattr(self, name, _NO_MARGIN)
        for name in (*AMOUNTS, *PRICES, "demand_scenarios"):
            value = getattr(self, name)
            if type(value) is dict:
                force_setattr(self, name, Mix(value))
            elif name in ("market_price", "demand_scenarios") and isinstance(value, tuple):
                force_setattr(self, name, tuple(Mix(each) if type(each) is dict else each for each in value))

    def with_kwp(self, kwp: float) -> "Household":
        """With a roof of another size, and its generation in proportion. 0 removes both."""
        assert self.roof and isinstance(self.generation, dict)
        if not kwp:
            return replace(self, roof=None, generation=None)
        ratio = kwp / self.roof.kwp
        generation = Mix({name: factor * ratio for name, factor in self.generation.items()})
        return replace(self, roof=replace(self.roof, kwp=kwp), generation=generation)

    def run_at(self, time: str) -> Forecast:
        """Its forecast as it stands at a time. At another time than its own, the rolling starts afresh."""
        forecast = self.forecast or Forecast()
        if forecast.time == time:
            return forecast
        return replace(forecast, time=time, charge=None, settled=(), offer=(), basis="")

    def battery_now(self, forecast: Forecast) -> Battery | None:
        if self.battery is None or forecast.charge is None:
            return self.battery
        charge = min(max(forecast.charge, self.battery.reserve), self.battery.capacity)
        return replace(self.battery, initial=charge)


class Device(Frozen, frozen=True):
    """A heat pump or a micro-CHP that runs at `power`. A micro-CHP burns `gas_input` at its rating."""

    type: Literal["heat-pump", "micro-chp"]
    rating: Annotated[NonNegative, POWER]
    power: Annotated[NonNegative, POWER]
    gas_input: Annotated[NonNegative, POWER] = 0.0


class Flexibility(Frozen, frozen=True):
    """What a prosumer offers to the balancing market: a unit cost and a maximum, or else a device."""

    discomfort: Annotated[Number, PRICE_PER_ENERGY]
    unit_cost: Annotated[Number | None, PRICE] = None
    max: Annotated[NonNegative | None, ENERGY] = None
    device: Device | None = None


class Balancing(Frozen, frozen=True):
    """The aggregator's imbalance and the system operator's price."""

    imbalance: Annotated[Number, ENERGY]
    price: Annotated[Number, PRICE]
    aggregator: Literal["surplus", "shortage"] = "surplus"
    operator: Literal["surplus", "shortage"] | None = None
    beyond_imbalance: bool = False
    min_price: Annotated[NonNegative, PRICE] = 0.0
    electricity_price: Annotated[Number, PRICE] = 17.07
    gas_price: Annotated[Number, PRICE] = 8.61
    seconds: Annotated[NonNegative, PLAIN] = 300.0
    from_households: bool = False
    """Whether a household's device takes its price and its running power from the moment shown."""

    @property
    def helps_operator(self) -> bool:
        """The paper's cases 2 and 4."""
        return self.operator not in (None, self.aggregator)


class Rules(Frozen, frozen=True):
    """The choices that decide a result, apart from the grid and its prosumers."""

    objective: Literal["welfare", "traded-value"] = "welfare"
    sharing: Literal["equal", "energy"] = "equal"
    ignore_links: bool = False
    solver: Literal["auto", "cbc", "tree"] = "auto"
    time_limit: Annotated[Positive | None, PLAIN] = None
    payments: Literal["nodal", "pay-as-bid", "vcg", "vcg-keep-links"] | None = None
    community_price: Annotated[Number | None, PRICE] = None
    """At which a year's energy is shared; by default midway between buying and selling."""
    network_fee: Annotated[NonNegative, PRICE] = 0.0
    """Paid in a year's study by whoever buys from another member."""
    settlement: Literal["local-prices", "equal", "energy"] = "local-prices"
    first_day: Name = ""
    """Of a year's study, like 2026-01-01; by default the first that every household has data for."""
    last_day: Name = ""
    rolling_first_day: Name = ""
    """Of the rolling market over several days; by default the day shown."""
    rolling_last_day: Name = ""
    physics: Literal["none", "dc", "ac"] = "none"
    """What the spot market obeys beyond the links' capacities."""
    voltage_band: Annotated[tuple[PerUnit, PerUnit], PLAIN] = (0.9, 1.1)


class Meter(Frozen, frozen=True, kw_only=True):
    """Version 1's form of a household with readings, on a clock of its own. `released` converts it."""

    source: Name = ""
    start: Name
    net_demand: Annotated[Numbers, Meta(max_length=MAX_READINGS), ENERGY_PER_SLOT]
    history: Annotated[int, Meta(ge=1), PLAIN]
    spot_price: Annotated[Numbers, Meta(max_length=MAX_READINGS), PRICE] = ()
    margin: Annotated[NonNegative, PRICE] = 0.0
    buy_price: Annotated[Number | None, PRICE] = None
    sell_price: Annotated[Number | None, PRICE] = None
    import_fee: Annotated[Number, PRICE] = 0.0
    battery: Battery | None = None
    method: Method = "arma"
    scenarios: ScenarioCount = 100
    seed: Seed = 1
    settled: tuple[SettledSlot, ...] = ()
    slot_hours: Annotated[NonNegative | None, PLAIN] = None
    mirrors: Name = ""
    """Set on a meter that only shows a household to a script. It is never saved."""

    @property
    def now(self) -> int:
        """The index of the slot that is traded next."""
        return self.history + len(self.settled)
