"""Households' data, and the offers derived from it."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from ceap_gui.api.base import finite, options_for, run
from ceap_gui.bidding.result import MOST_PRICES, Derivation, Extras
from ceap_gui.files.series import conversion, to_meter
from ceap_gui.files.series.reader import SeriesFile
from ceap_gui.jobs import bidding
from ceap_gui.jobs.process import Job
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.model import edits, following, forecasts, released
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import AMOUNTS
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known, validated
from ceap_gui.samples import typical

if TYPE_CHECKING:
    from ceap_gui.files.member_readings import WithReadings
    from ceap_gui.samples.whole_year import Filled
    from ceap_gui.studies.rolling_result import RollingResult


def with_profile(
    scenario: Scenario,
    prosumers: Sequence[str],
    series: SeriesFile,
    *,
    field: str = "net_demand",
    day: date | None = None,
    column: str | None = None,
    minus: str | None = None,
    minus_factor: float = 1.0,
    unit: str | None = None,
) -> Scenario:
    """Gives these prosumers' households one day of a series, in the scenario's slots and units."""
    scenario, is_price = validated(scenario), field not in AMOUNTS
    check_known("field", field, typical.PROFILE_FIELDS)
    for id in prosumers:
        check_known("prosumer", id, scenario.index_of)
    chosen = conversion.picked(
        series,
        conversion.Pick(column, minus, unit, minus_factor),
        scenario.units,
        is_price,
        zone=scenario.time_zone,
    )
    values = conversion.one_day(
        chosen,
        series.slot_hours,
        day,
        (scenario.start and scenario.clock.per_day) or len(scenario.clock.today),
        scenario.slot_hours,
        is_price,
    )
    return typical.with_series(scenario, prosumers, field, values)


def derive(
    scenario: Scenario,
    prosumer: str,
    *,
    prices: Sequence[float] | None = None,
    spread: bool = False,
    risk: float | None = None,
    curve: str | None = None,
    times: Sequence[str] = (),
) -> Derivation:
    """The marginal utility curve and the offer of a prosumer's meter data, or else of its household."""
    scenario = validated(scenario)
    check_known("prosumer", prosumer, scenario.index_of)
    scenario = with_bidding(scenario, [prosumer], risk, curve)
    extras = Extras(spread, times=(times,) if isinstance(times, str) else tuple(times))
    asked = None if prices is None else finite(prices)
    if asked is not None and not 1 <= len(asked) <= MOST_PRICES:
        raise ScenarioError(f"Give from 1 to {MOST_PRICES:,} prices.")
    derived: Derivation = run(Job(bidding.derive, (scenario, prosumer, asked, extras)))
    return derived


def with_bidding(scenario: Scenario, ids: Sequence[str], risk: float | None, curve: str | None) -> Scenario:
    """A meter has no place for these settings, so it becomes a household first."""
    if risk is None and curve is None:
        return scenario
    scenario = released.unified(released.without_meters(scenario))
    for id in ids:
        if scenario.prosumer(id).meter:
            scenario = released.adopted(scenario, 0, id)
    return forecasts.with_bidding(scenario, ids, risk, curve)


def with_meter(
    scenario: Scenario,
    prosumer: str,
    readings: SeriesFile,
    *,
    column: str | None = None,
    minus: str | None = None,
    minus_factor: float = 1.0,
    unit: str | None = None,
    at: datetime | None = None,
    history_days: int = to_meter.HISTORY_DAYS,
    prices: SeriesFile | None = None,
    price_column: str | None = None,
    price_unit: str | None = None,
    price_day: date | None = None,
    **settings: Any,
) -> Scenario:
    """Gives a prosumer meter data up to the slot `at`. `settings` are further keys of the file's `meter`."""
    scenario = validated(scenario)
    check_known("prosumer", prosumer, scenario.index_of)
    demand = conversion.picked(
        readings,
        conversion.Pick(column, minus, unit, minus_factor),
        scenario.units,
        False,
        zone=scenario.time_zone,
    )
    meter = to_meter.meter_from(
        demand, readings.slot_hours, at and at.replace(tzinfo=None), history_days, scenario.slot_hours, ""
    )
    if prices:
        spot = conversion.picked(
            prices,
            conversion.Pick(price_column, unit=price_unit),
            scenario.units,
            True,
            "--price-unit",
            scenario.time_zone,
        )
        meter = to_meter.with_prices(meter, spot, prices.slot_hours, price_day, scenario.slot_hours)
    return validated(
        edits.set_each(
            scenario, "meter", {prosumer: replace(meter, **{"margin": forecasts.USUAL_MARGIN} | settings)}
        )
    )


def roll(scenario: Scenario, slots: int = 1) -> Scenario:
    """Derives all metered offers. Then, slot by slot: clears, settles against the meters, derives again."""
    scenario = validated(scenario)
    if slots < 0 or not forecasts.bidders(scenario):
        raise ScenarioError(
            "The number of slots cannot be negative." if slots < 0 else "No prosumer has meter data."
        )
    now: Scenario = run(Job(bidding.with_derived_offers, (scenario, forecasts.bidders(scenario))))
    for _ in range(slots):
        now = following.with_offers(now)
        now = run(Job(bidding.next_slot, (now, run(clearing_job(now, options_for(now, None, None, None))))))
    return released.for_scripts(now)


def with_rolling_days(
    scenario: Scenario,
    first: date | str | None,
    last: date | str | None,
    risk: float | None,
    curve: str | None,
) -> Scenario:
    scenario = released.unified(validated(scenario))
    given = {"rolling_first_day": first, "rolling_last_day": last}
    days = {name: f"{day:%Y-%m-%d}" if isinstance(day, date) else day for name, day in given.items() if day}
    scenario = replace(scenario, rules=replace(scenario.rules, **days))
    return with_bidding(scenario, list(scenario.index_of), risk, curve)


def roll_days(
    scenario: Scenario,
    *,
    first: date | str | None = None,
    last: date | str | None = None,
    risk: float | None = None,
    curve: str | None = None,
) -> "RollingResult":
    """Each member's bill in the rolling market, beside the year's three outcomes for the same days."""
    result: RollingResult = run(
        Job(bidding.roll_days, (with_rolling_days(scenario, first, last, risk, curve),))
    )
    return result


def readings(
    scenario: Scenario,
    *tables: str | os.PathLike[str],
    match: Mapping[str, str] | None = None,
    add: bool = False,
    unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    running_total: bool | None = None,
) -> "WithReadings":
    """Gives households their whole series. `match` maps a column or a file to "ID" or "ID:ROLE"."""
    from ceap_gui.files import member_readings, member_tables

    file = released.unified(released.without_meters(validated(scenario)))
    read = member_tables.read_tables(
        [Path(each) for each in tables], date_order=date_order, decimal=decimal, running_total=running_total
    )
    matches = member_tables.corrected(file, read, match or {}, add)
    done = member_readings.with_readings(file, 0, read, matches, unit)
    return done._replace(scenario=released.for_scripts(done.scenario))


def fill_year(
    scenario: Scenario,
    *,
    latitude: float | None = None,
    year: int | None = None,
    time_zone: str | None = None,
    pvgis: str | os.PathLike[str] | None = None,
) -> "Filled":
    """Gives every member a year, from its `use` and `roof` or else from what it is. Readings are kept."""
    from ceap_gui.files import pvgis_roofs
    from ceap_gui.samples import whole_year

    file = released.unified(released.without_meters(validated(scenario)))
    done = whole_year.with_year(file, latitude, year, time_zone)
    if pvgis is not None:
        done = pvgis_roofs.on_every_roof(done, Path(pvgis))
    return done._replace(scenario=released.for_scripts(done.scenario))
