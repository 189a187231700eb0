"""Spot offers that follow from a household at the moment that is shown.

A file never holds them. `with_offers` fills them in for a market or a window, and `typed_only` takes them
out again.
"""

import hashlib
import math
from functools import lru_cache
from typing import Literal, NamedTuple

import msgspec
from msgspec.structs import replace

from ceap_gui.model import series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.graph import islands, live_neighbours
from ceap_gui.model.households import limits, stored
from ceap_gui.model.market_inputs import Battery, Household
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, combined, tidy

# With a grid connection, going without energy costs this many times its price.
SHORTAGE_FACTOR = 10


class Followed(tuple[Row, ...]):
    """An offer that was worked out, not typed."""

    __slots__ = ()


class Moment(NamedTuple):
    """A household in one slot. `battery` is what it charges at the meter."""

    net_demand: float
    battery: float
    buy_price: float
    sell_price: float

    @property
    def need(self) -> float:
        return tidy(self.net_demand + self.battery, abs(self.net_demand))


Origin = Literal["typed", "household", "forecast", "no readings", "grid"]


def origin_of(scenario: Scenario, prosumer: Prosumer) -> Origin:
    household = prosumer.household
    if not prosumer.follows or not (household or prosumer.is_grid_connection):
        return "typed"
    if household is None:
        return "grid"
    if is_derived(scenario, household):
        return "forecast"
    return "household" if moment_of(scenario, household) else "no readings"


def basis_of(scenario: Scenario, household: Household) -> str:
    """A digest of all that a derived offer rests on, so that an outdated one is never used."""
    forecast = household.forecast and replace(household.forecast, offer=(), basis="")
    mixes = [each for _, each in series.series_of(household) if isinstance(each, dict)]
    digests = [scenario.profiles[name].digest for mix in mixes for name in mix]
    inputs = (
        replace(household, forecast=forecast, source=""),
        digests,
        scenario.clock.now,
        scenario.slot_hours,
    )
    as_floats = msgspec.json.Decoder(float_hook=lambda text: f"{float(text):.12g}")
    text = repr(as_floats.decode(msgspec.json.encode(inputs))).replace("'", "")  # 2 and 2.0 alike
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def is_derived(scenario: Scenario, household: Household) -> bool:
    forecast = household.forecast
    if not forecast or not forecast.offer or forecast.time != scenario.clock.moment_name(scenario.clock.now):
        return False
    return forecast.basis == basis_of(scenario, household)


def with_derived(scenario: Scenario, household: Household, offer: Offer) -> Household:
    """The household, keeping an offer that was derived for the moment shown."""
    forecast = household.run_at(scenario.clock.moment_name(scenario.clock.now))
    household = replace(household, forecast=forecast)
    return replace(household, forecast=replace(forecast, offer=offer, basis=basis_of(scenario, household)))


def with_offer(scenario: Scenario, prosumer: Prosumer, derived: Offer) -> Prosumer:
    """The prosumer, bidding what was derived for it. Version 1's meters have no other place for it."""
    if prosumer.meter or prosumer.household is None:
        return replace(prosumer, offer=derived, follows=False)
    household = with_derived(scenario, prosumer.household, derived)
    return replace(prosumer, offer=(), follows=True, household=household)


def moment_of(scenario: Scenario, household: Household) -> Moment | None:
    """None if it has no reading or no price then."""
    clock = scenario.clock
    slot = range(clock.now, clock.now + 1)
    so_far = range(clock.today.start, slot.stop) if household.battery else slot
    demands = series.net_demand(scenario, household, so_far)
    (buy,), (sell,) = series.tariff(scenario, household, slot)
    if math.isnan(demands[-1] + buy + sell):
        return None
    battery = 0.0
    if household.battery:
        run = _remembered_battery if len(demands) <= _MOST_REMEMBERED_SLOTS else _battery_now
        battery = run(household.battery, tuple(demands), scenario.slot_hours)
    return Moment(tidy(demands[-1], 100 * abs(demands[-1])), battery, tidy(buy), tidy(sell))


def _battery_now(battery: Battery, demands: tuple[float, ...], slot_hours: float) -> float:
    """As home batteries run: from the start of the day, it stores what is over and covers what is short."""
    most_in, most_out = limits(battery, slot_hours)
    charge, amount = battery.initial, 0.0
    for demand in demands:
        room = max(battery.capacity - charge, 0.0) / battery.efficiency
        left = max(charge - battery.reserve, 0.0) * battery.efficiency
        amount = 0.0 if math.isnan(demand) else max(min(-demand, most_in, room), -min(most_out, left))
        charge += stored(battery, amount)
    return tidy(amount, battery.capacity)


# An edit changes few households, and running every battery again would be most of its time.
_remembered_battery = lru_cache(maxsize=2048)(_battery_now)
_MOST_REMEMBERED_SLOTS = 300


def _household_offer(moment: Moment, has_grid: bool) -> Offer:
    """Its value is what the retailer would charge, or pay, so the welfare is what the members save."""
    need, buy, sell = moment.need, moment.buy_price, moment.sell_price
    if need == 0:
        return NO_TRADE
    if not has_grid:  # the retailer serves it some other way
        return (Row(0.0, need, buy),) if need > 0 else (Row(need, 0.0, sell),)
    if need > 0:
        urgent = SHORTAGE_FACTOR * (abs(buy) or 1.0)
        return (Row(0.0, need, urgent, tidy((buy - urgent) * need)),)
    return (Row(need, 0.0, 0.0, tidy(max(sell, 0.0) * need)),)


def _mean(prices: list[float], weights: list[float]) -> float:
    weights = weights if any(weights) else [1.0] * len(prices)
    return tidy(sum(price * weight for price, weight in zip(prices, weights, strict=True)) / sum(weights))


def _grid_offer(scenario: Scenario, moments: list[Moment]) -> Offer:
    """At the tariffs of the households that it reaches, weighted by what they need or have left over."""
    if not moments:
        return ()
    supplies_at = _mean([each.buy_price for each in moments], [max(each.need, 0.0) for each in moments])
    takes_at = _mean([each.sell_price for each in moments], [max(-each.need, 0.0) for each in moments])
    wanted = sum(max([0.0, *(max(-row.min, row.max) for row in p.offer)]) for p in scenario.prosumers)
    ample = 10.0 ** min(math.ceil(math.log10(2 * wanted + 1)), 18)
    return Row(-ample, 0.0, supplies_at), Row(0.0, ample, min(takes_at, supplies_at))


def with_offers(scenario: Scenario) -> Scenario:
    scenario = typed_only(scenario)
    if not any(prosumer.follows for prosumer in scenario.prosumers):
        return scenario
    has_grid = any(prosumer.is_grid_connection for prosumer in scenario.prosumers)
    moments = {p.id: moment_of(scenario, p.household) for p in scenario.prosumers if p.household}

    def offer_of(prosumer: Prosumer, household: Household) -> Offer:
        if household.forecast and is_derived(scenario, household):
            return household.forecast.offer
        moment = moments[prosumer.id]
        return _household_offer(moment, has_grid) if moment else NO_TRADE

    offers = {p.id: offer_of(p, p.household) for p in scenario.prosumers if p.follows and p.household}
    shown = _filled(scenario, offers)
    if not any(p.follows and p.is_grid_connection for p in shown.prosumers):
        return shown
    for members in islands(live_neighbours(shown)):
        prosumers = [shown.prosumers[member] for member in members]
        reached = [moment for p in prosumers if (moment := moments.get(p.id))]
        for grid in (p for p in prosumers if p.follows and p.is_grid_connection):
            supply = _grid_offer(shown, reached)
            offers[grid.id] = combined(grid.offer, supply) if grid.offer and supply else supply
    return _filled(shown, offers)


def check_readings(scenario: Scenario) -> None:
    """Raises ScenarioError if an offer should follow from a reading or a price that is not there."""
    for prosumer in scenario.prosumers:
        if prosumer.follows and prosumer.offer == NO_TRADE and origin_of(scenario, prosumer) == "no readings":
            when = scenario.clock.moment_name(scenario.clock.now)
            raise ScenarioError(
                f"Household {prosumer.label}: it has no reading or no price for {when}. "
                "Choose another time, or type its offer."
            )


def _filled(scenario: Scenario, offers: dict[str, Offer]) -> Scenario:
    prosumers = (
        replace(p, offer=Followed(offers[p.id])) if p.id in offers else p for p in scenario.prosumers
    )
    return replace(scenario, prosumers=tuple(prosumers))


def typed_only(scenario: Scenario) -> Scenario:
    """A prosumer that has been given rows of its own no longer follows."""
    if not any(prosumer.follows and len(prosumer.offer) for prosumer in scenario.prosumers):
        return scenario
    return replace(scenario, prosumers=tuple(map(_typed_only, scenario.prosumers)))


def _typed_only(prosumer: Prosumer) -> Prosumer:
    if not (prosumer.follows and prosumer.offer):
        return prosumer
    if isinstance(prosumer.offer, Followed):
        return replace(prosumer, offer=())
    return replace(prosumer, follows=False)
