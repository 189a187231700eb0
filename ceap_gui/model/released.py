"""`Prosumer.meter`, the form that format version 1 and its scripts have for a household with readings.

Nothing else knows that form. This module turns it into the one household on the scenario's clock, and back.
"""

import contextlib
import hashlib
import math
from datetime import datetime, timedelta
from typing import Any

import msgspec
from msgspec import UNSET
from msgspec.structs import replace

from ceap_gui.model import edits, following, series, timeline, variants
from ceap_gui.model.base import MAX_READINGS, ScenarioError
from ceap_gui.model.clock import parse_time, time_text
from ceap_gui.model.forecasts import readings_of, slots_per_day
from ceap_gui.model.market_inputs import Forecast, Household, Meter
from ceap_gui.model.scenario import Prosumer, Scenario


def _time_of(meter: Meter, slot: int, slot_hours: float) -> datetime:
    try:
        return parse_time(meter.start) + timedelta(minutes=round(slot * slot_hours * 60))
    except (ScenarioError, OverflowError):
        raise ScenarioError(
            f"The meter's start, “{meter.start}”, is not a time like 2026-06-01 00:00."
        ) from None


def _check(meter: Meter, slot_hours: float) -> None:
    if meter.slot_hours not in (None, slot_hours):
        raise ScenarioError(
            f"Its meter data is in slots of {meter.slot_hours:g} h, and the scenario's are {slot_hours:g} h. "
            "Set the time slot back, or read the meter file again."
        )
    if not meter.spot_price and (meter.buy_price is None or meter.sell_price is None):
        raise ScenarioError("Without spot prices, both a flat buying and a flat selling price are needed.")
    if meter.now > len(meter.net_demand):
        raise ScenarioError(
            f"The meter has {len(meter.net_demand)} readings, but its clock is at slot {meter.now}."
        )


def household_from(
    file: Scenario, name: str, meter: Meter, at: datetime | None = None
) -> tuple[Scenario, Household]:
    """Stores the meter's series in the file. With `at`, they are moved so that its next slot is then."""
    _check(meter, file.slot_hours)
    per_day, step = slots_per_day(file.slot_hours), timedelta(hours=file.slot_hours)
    at = at or _time_of(meter, meter.now, file.slot_hours)
    start = at - meter.now * step
    # A slot without a reading at the end keeps the clock's next slot within the period.
    readings = [*meter.net_demand, *[None] * (meter.now == len(meter.net_demand))]
    file, net_demand = timeline.with_dated(file, f"{name} readings", readings, start)
    spot = None
    if cycle := meter.spot_price:
        count = max(len(readings) + per_day, meter.history + 2 * len(cycle))
        prices = [cycle[(slot - meter.history) % len(cycle)] for slot in range(count)]
        file, spot = timeline.with_dated(file, "Spot price", prices, start)
    forecast = Forecast(
        method=meter.method,
        scenarios=meter.scenarios,
        seed=meter.seed,
        history_days=math.ceil(meter.history / per_day),
        time=file.clock.moment_name(round(file.clock.position_of(at))),
        settled=meter.settled,
    )
    return file, Household(
        net_demand,
        (spot or 0.0) if meter.buy_price is None else meter.buy_price,
        (spot or 0.0) if meter.sell_price is None else meter.sell_price,
        meter.import_fee,
        spot,
        battery=meter.battery,
        buy_margin=meter.margin if meter.buy_price is None else 0.0,
        sell_margin=meter.margin if meter.sell_price is None else 0.0,
        source=meter.source,
        forecast=forecast,
    )


def _at(file: Scenario, moment: datetime) -> Scenario:
    return replace(file, now=round(file.clock.position_of(moment)))


def on_its_own_clock(scenario: Scenario, prosumer: Prosumer) -> Scenario:
    """The scenario to derive a prosumer's offer in: for a meter, one that holds nothing else."""
    meter = prosumer.meter
    if meter is None:
        return scenario
    alone = Scenario(units=scenario.units, slot_hours=scenario.slot_hours)
    try:
        alone, household = household_from(alone, prosumer.label, meter)
        alone = edits.add(alone, replace(prosumer, household=household, meter=None))
        return _at(alone, _time_of(meter, meter.now, scenario.slot_hours))
    except ScenarioError as error:
        raise ScenarioError(f"Household {prosumer.label}: {error}") from None


def next_time(scenario: Scenario, prosumer: Prosumer) -> str:
    """The slot that a prosumer trades next."""
    if meter := prosumer.meter:
        return time_text(_time_of(meter, meter.now, meter.slot_hours or scenario.slot_hours))
    return scenario.clock.moment_name(scenario.clock.now)


def moved_on(meter: Meter, household: Household) -> Meter:
    """The meter after the slots that its household has settled."""
    assert household.forecast
    return replace(
        meter, battery=household.battery_now(household.forecast), settled=household.forecast.settled
    )


def adopted(file: Scenario, number: int, id: str) -> Scenario:
    """Makes a prosumer's meter its household in one variant. In a dated file, it moves to the time shown."""
    prosumer = variants.resolve(file, number).prosumer(id)
    assert prosumer.meter
    at = file.clock.time_of(file.clock.now) if file.start else None
    at = at or _time_of(prosumer.meter, prosumer.meter.now, file.slot_hours)
    file, household = household_from(file, prosumer.label, prosumer.meter, at)
    if prosumer.household and (old := prosumer.household.forecast) and household.forecast:
        household = replace(household, forecast=replace(household.forecast, risk=old.risk, curve=old.curve))
    edited = edits.update_prosumers(variants.resolve(file, number), [id], household=household, meter=None)
    return _at(variants.fold(file, number, edited), at)


def unified(file: Scenario) -> Scenario:
    """With every meter turned into a household, if that changes no result.

    It would where meters stand at different times, or where the file has households too.
    """
    owners = list(timeline.owners(file))
    if file.start or not any(owner.meter for owner in owners) or any(owner.household for owner in owners):
        return file
    with contextlib.suppress(ScenarioError):
        times = {_time_of(each.meter, each.meter.now, file.slot_hours) for each in owners if each.meter}
        if len(times) == 1:
            return _following(_at(_with_households(file), times.pop()))
    return file


def _with_households(file: Scenario) -> Scenario:
    households = {}
    for owner in list(timeline.owners(file)):
        if owner.meter:
            name = file.prosumer(owner.id).label if owner.id in file.index_of else owner.label
            file, households[owner.meter] = household_from(file, name, owner.meter)

    def converted(owner: Any) -> Any:
        if owner.meter is UNSET:
            return owner
        absent = None if isinstance(owner, Prosumer) else UNSET
        return replace(owner, household=households.get(owner.meter), meter=absent)

    return timeline.with_each_owner(file, converted)


def _following(file: Scenario) -> Scenario:
    """A meter's offer was derived for its next slot. At any other time, the offer follows the household."""
    grids = [variants.resolve(file, number) for number in range(len(file.variants) + 1)]
    for number, grid in enumerate(grids):
        prosumers = tuple(
            replace(p, offer=(), follows=True, household=following.with_derived(grid, p.household, p.offer))
            if p.household and p.offer
            else p
            for p in grid.prosumers
        )
        file = variants.fold(file, number, replace(grid, prosumers=prosumers))
    return file


def for_scripts(scenario: Scenario) -> Scenario:
    """With every offer filled in, and each household with a forecast also shown as a meter."""
    scenario = following.with_offers(scenario)
    if not any(p.household and p.household.forecast for p in scenario.prosumers):
        return scenario
    meters = {p.id: _meter_of(scenario, p) for p in scenario.prosumers if p.household and not p.meter}
    return edits.set_each(scenario, "meter", meters)


def _meter_of(scenario: Scenario, prosumer: Prosumer) -> Meter | None:
    household, clock = prosumer.household, scenario.clock
    if not (household and household.forecast and series.has_readings(scenario, household)):
        return None
    forecast = household.run_at(clock.moment_name(clock.now))
    since = clock.now - len(forecast.settled)
    first, readings = readings_of(scenario, household, forecast, MAX_READINGS)
    if first >= since:
        return None
    spot = household.market_price if isinstance(household.market_price, dict) else household.buy_price
    prices = series.values(
        scenario, spot, range(since, min(max(scenario.length_of(spot), clock.slots), since + MAX_READINGS))
    )
    flat = [
        price if isinstance(price, float) else None for price in (household.buy_price, household.sell_price)
    ]
    meter = Meter(
        source=household.source,
        start=clock.moment_name(first),
        net_demand=tuple(readings),
        history=since - first,
        spot_price=_cycle(prices) if household.market_price or None in flat else (),
        margin=max(household.buy_margin, household.sell_margin, 0.0),
        buy_price=flat[0],
        sell_price=flat[1],
        import_fee=series.values(scenario, household.import_fee, range(clock.now, clock.now + 1))[0],
        battery=household.battery_now(forecast),
        method=forecast.method,
        scenarios=forecast.scenarios,
        seed=forecast.seed,
        settled=forecast.settled,
        slot_hours=scenario.slot_hours,
    )
    return replace(meter, mirrors=_seal(prosumer.id, meter))


def _cycle(prices: list[float]) -> tuple[float, ...]:
    """The prices up to their first gap, cut to the part that repeats."""
    known = prices[: next((slot for slot, price in enumerate(prices) if math.isnan(price)), len(prices))]
    lengths = (n for n in range(1, len(known) // 2 + 1) if known[n] == known[0] and known[n:] == known[:-n])
    return tuple(known[: next(lengths, len(known))])


def _seal(id: str, meter: Meter) -> str:
    as_read = msgspec.convert(msgspec.to_builtins(replace(meter, mirrors="")), Meter)
    return hashlib.sha256(msgspec.json.encode([id, as_read])).hexdigest()[:16]


def without_meters(scenario: Scenario) -> Scenario:
    """A meter that only mirrors a household goes. One that a script has changed replaces that household."""
    for prosumer in scenario.prosumers:
        meter = prosumer.meter
        if meter and meter.mirrors and meter.mirrors == _seal(prosumer.id, meter):
            scenario = edits.update_prosumers(scenario, [prosumer.id], meter=None)
        elif meter and meter.mirrors:
            scenario = edits.update_prosumers(scenario, [prosumer.id], meter=replace(meter, mirrors=""))
            scenario = adopted(scenario, 0, prosumer.id) if scenario.start else scenario
    return scenario
