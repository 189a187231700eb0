"""The markets for scripts. Each call waits for a solver process, which stays warm for the next."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from ceap_gui import exports
from ceap_gui.bidding.result import MOST_PRICES, Derivation, Extras
from ceap_gui.files.imported import Imported
from ceap_gui.files.series import conversion, to_meter
from ceap_gui.files.series.reader import SeriesFile
from ceap_gui.jobs import bidding
from ceap_gui.jobs.auction import auction_job
from ceap_gui.jobs.balancing import balance_job
from ceap_gui.jobs.markets import MARKETS, usual_market
from ceap_gui.jobs.physics import flow_job
from ceap_gui.jobs.process import Job, borrowed_process
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.jobs.switching import switching_job
from ceap_gui.jobs.year import member_pages, year_job
from ceap_gui.markets.auction.result import OBJECTIVES, SHARINGS, AuctionResult
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.markets.spot.clearing import PHYSICS, Options, checked_band, checked_options
from ceap_gui.markets.spot.payments.rules import RULES, settle
from ceap_gui.model import edits, electrical_edits, following, forecasts, released, variants
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.clock import parse_day
from ceap_gui.model.market_inputs import AMOUNTS
from ceap_gui.model.rescaling import with_unit
from ceap_gui.model.results import Result, Status
from ceap_gui.model.scenario import USUAL_LIFETIME, Scenario
from ceap_gui.model.sums import TypedMoney
from ceap_gui.model.time_slots import with_slot_hours
from ceap_gui.model.units import RateNeeded
from ceap_gui.model.validation import check_known, validated
from ceap_gui.present.physics import words as flow_words
from ceap_gui.present.spot import explanation
from ceap_gui.samples import typical
from ceap_gui.studies import what_if
from ceap_gui.studies.investments import sizing
from ceap_gui.studies.investments.appraisal import InvestmentComparison, checked_rate, compare
from ceap_gui.studies.investments.assets import asset_of
from ceap_gui.studies.investments.runs import run_variants
from ceap_gui.studies.switching import Switching
from ceap_gui.studies.year.result import OUTCOMES, SETTLEMENTS, YearResult

if TYPE_CHECKING:
    from ceap_gui.files.member_readings import WithReadings
    from ceap_gui.physics.check import GridCheck
    from ceap_gui.samples.whole_year import Filled


def ready(scenario: Scenario) -> Scenario:
    """Checked, and as the markets take it: with one household each, and every offer filled in."""
    return following.with_offers(released.unified(validated(scenario)))


def _options(
    scenario: Scenario, solver: str | None, time_limit: float | None, scheduler: str | None
) -> Options:
    """What is not given is as the scenario has saved it."""
    rules = scenario.rules
    limit = rules.time_limit if time_limit is None else time_limit
    return checked_options(rules.solver if solver is None else solver, limit, scheduler)


def variant(scenario: Scenario, name: str) -> Scenario:
    """The scenario as it is in the variant with this name."""
    file = released.without_meters(following.typed_only(scenario))
    return released.for_scripts(variants.variant(file, name))


def at(scenario: Scenario, moment: datetime | date | time | str) -> Scenario:
    """The scenario at another moment, for every market. A date keeps the time of day, and a time the day."""
    scenario = released.unified(validated(scenario))
    return released.for_scripts(replace(scenario, now=scenario.clock.slot_for(moment)))


def convert(
    scenario: Scenario,
    *,
    slot_hours: float | None = None,
    energy: str | None = None,
    money: str | None = None,
    energy_rate: float | None = None,
    money_rate: float | None = None,
) -> Scenario:
    """The same scenario in other units, or in slots of another length with every power unchanged."""
    file = validated(scenario)
    for kind, label, rate in (("energy", energy, energy_rate), ("money", money, money_rate)):
        if label is None and rate is not None:
            raise ScenarioError(f"{kind}_rate needs {kind}, the unit to convert to.")
        try:
            file = file if label is None else with_unit(file, kind, label, rate)
        except RateNeeded as need:
            raise ScenarioError(f"{need} Give {kind}_rate: the {need.new} in 1 {need.old}.") from None
    if slot_hours is not None:
        file = with_slot_hours(file, slot_hours)
    return released.for_scripts(validated(file))


def solve(
    scenario: Scenario,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    payments: str | None = None,
    physics: str | None = None,
    voltage_band: Sequence[float] | None = None,
) -> Result:
    """Clears the spot market. The time limit, in seconds, holds for each solve."""
    scenario = ready(with_physics(scenario, physics, voltage_band))
    options = _options(scenario, solver, time_limit, scheduler)
    payments = scenario.rules.payments if payments is None else payments
    if payments is not None:
        check_known("payment rule", payments, RULES)
    result: Result = run(clearing_job(scenario, options))
    return run(Job(settle, (scenario, result, [payments], options)))[payments] if payments else result


def with_physics(scenario: Scenario, physics: str | None, voltage_band: Sequence[float] | None) -> Scenario:
    given: dict[str, Any] = {}
    if physics is not None:
        check_known("physics", physics, PHYSICS)
        given["physics"] = physics
    if voltage_band is not None:
        given["voltage_band"] = checked_band(voltage_band)
    return replace(scenario, rules=replace(scenario.rules, **given)) if given else scenario


def best_switches(
    scenario: Scenario,
    *,
    physics: str | None = None,
    voltage_band: Sequence[float] | None = None,
    time_limit: float | None = None,
) -> Switching:
    """The links to open and close for the radial grid of most welfare. The limit is for the search."""
    scenario = ready(with_physics(scenario, physics, voltage_band))
    found: Switching = run(switching_job(scenario, _options(scenario, None, time_limit, None)))
    return found


def flow(
    scenario: Scenario,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> "GridCheck":
    """Clears the spot market, and checks the allocation by power flow."""
    scenario = ready(scenario)
    result = run(clearing_job(scenario, _options(scenario, solver, time_limit, scheduler)))
    check: GridCheck = run(flow_job(scenario, result))
    sentences = [flow_words.verdict(scenario, check), *(cause.message for cause in result.causes)]
    return replace(check, message=" ".join(sentences))


def with_typical_cables(scenario: Scenario) -> Scenario:
    """Every link without electrical data gets a typical cable. Capacities that were given stay."""
    return electrical_edits.with_typical_cables(validated(scenario))


def explain(
    scenario: Scenario,
    *,
    prosumers: Sequence[str] | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> explanation.Explanation:
    """Why the prosumers with these ids (or all) trade what they do, and what congestion costs."""
    scenario = ready(scenario)
    options = _options(scenario, solver, time_limit, scheduler)
    ids = list(scenario.index_of if prosumers is None else prosumers)
    for id in ids:
        check_known("prosumer", id, scenario.index_of)
    result = run(clearing_job(scenario, options))
    explained: explanation.Explanation = run(Job(explanation.explain, (scenario, result, ids, options)))
    return explained


def auction(
    scenario: Scenario,
    *,
    objective: str | None = None,
    sharing: str | None = None,
    ignore_links: bool | None = None,
    time_limit: float | None = None,
    day: date | str | None = None,
) -> AuctionResult:
    """Clears one day of the day-ahead market, within 10 seconds unless another limit is given or saved."""
    scenario = with_rules(scenario if day is None else at(scenario, day), objective, sharing, ignore_links)
    seconds = _options(scenario, None, time_limit, None).time_limit
    result: AuctionResult = run(auction_job(scenario, scenario.rules, seconds))
    return result


def with_rules(
    scenario: Scenario, objective: str | None, sharing: str | None, ignore_links: bool | None
) -> Scenario:
    scenario, given = ready(scenario), {}
    for key, value, what, known in (
        ("objective", objective, "objective", OBJECTIVES),
        ("sharing", sharing, "way of sharing", SHARINGS),
    ):
        if value is not None:
            check_known(what, value, known)
            given[key] = value
    rules = replace(scenario.rules, **given)
    return replace(
        scenario, rules=rules if ignore_links is None else replace(rules, ignore_links=bool(ignore_links))
    )


def balance(scenario: Scenario) -> BalanceResult:
    """Clears the balancing market on the scenario's `balancing` terms."""
    result: BalanceResult = run(balance_job(ready(scenario)))
    return result


def year(
    scenario: Scenario,
    *,
    first: date | str | None = None,
    last: date | str | None = None,
    community_price: float | None = None,
    network_fee: float | None = None,
    settlement: str | None = None,
) -> YearResult:
    """Each member's bills alone, with sharing and with the auction, from the first day to the last."""
    scenario = with_year_rules(ready(scenario), first, last, community_price, network_fee, settlement)
    result: YearResult = run(year_job(scenario))
    return result


def investments(
    scenario: Scenario,
    *,
    outcome: str = "auction",
    discount_rate: float | None = None,
    scheduler: str | None = None,
    **rules: Any,
) -> InvestmentComparison:
    """Compares each variant with the base, as an investment. `rules` are the keywords of `year`."""
    file = _with_terms(scenario, outcome, discount_rate)
    if not file.variants:
        raise ScenarioError("The scenario has no variants to compare with its base.")
    base, *others = (with_year_rules(grid, **rules) for grid in variants.grids(file))
    return compare(file, run(Job(run_variants, (base, others, None, scheduler))), outcome)


def best_size(
    scenario: Scenario,
    what: str,
    subject: str | int,
    sizes: Sequence[float],
    *,
    unit_cost: float | str,
    fixed_cost: float | str = 0.0,
    lifetime: float = USUAL_LIFETIME,
    upkeep_share: float = 0.0,
    kwp: float | None = None,
    outcome: str = "auction",
    discount_rate: float | None = None,
    scheduler: str | None = None,
    **rules: Any,
) -> sizing.Sizing:
    """A year at each size of a "battery" or "roof" (by id) or a "link" (by index). A cost may be "400 €"."""
    grid = with_year_rules(variants.resolve(_with_terms(scenario, outcome, discount_rate), 0), **rules)
    asset = asset_of(grid, what, subject, kwp)
    sums = TypedMoney(grid.units)
    costs = [sums.parse(cost) if isinstance(cost, str) else cost for cost in (unit_cost, fixed_cost)]
    quote = sizing.Quote(costs[0], costs[1], lifetime, upkeep_share).checked()
    runs = run(Job(sizing.run_sizes, (grid, asset, _finite(sizes), scheduler)))
    return sizing.priced(grid, runs, quote, outcome)


def _with_terms(scenario: Scenario, outcome: str, discount_rate: float | None) -> Scenario:
    check_known("outcome", outcome, OUTCOMES)
    file = released.unified(validated(scenario))
    return file if discount_rate is None else replace(file, discount_rate=checked_rate(discount_rate))


def with_year_rules(
    scenario: Scenario,
    first: date | str | None = None,
    last: date | str | None = None,
    community_price: float | None = None,
    network_fee: float | None = None,
    settlement: str | None = None,
) -> Scenario:
    given: dict[str, Any] = {}
    for key, day in (("first_day", first), ("last_day", last)):
        if day is not None:
            given[key] = day.isoformat()[:10] if isinstance(day, date) else str(parse_day(str(day)) or "")
    for key, price in (("community_price", community_price), ("network_fee", network_fee)):
        if price is not None:
            given[key] = _finite([price])[0]
    if given.get("network_fee", 0) < 0:
        raise ScenarioError("The network fee cannot be negative.")
    if settlement is not None:
        check_known("settlement", settlement, SETTLEMENTS)
        given["settlement"] = settlement
    return replace(scenario, rules=replace(scenario.rules, **given))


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
    scenario: Scenario, prosumer: str, *, prices: Sequence[float] | None = None, spread: bool = False
) -> Derivation:
    """The marginal utility curve and the offer of a prosumer's meter data, or else of its household."""
    scenario = validated(scenario)
    check_known("prosumer", prosumer, scenario.index_of)
    asked = None if prices is None else _finite(prices)
    if asked is not None and not 1 <= len(asked) <= MOST_PRICES:
        raise ScenarioError(f"Give from 1 to {MOST_PRICES:,} prices.")
    derived: Derivation = run(Job(bidding.derive, (scenario, prosumer, asked, Extras(spread))))
    return derived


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
        now = run(Job(bidding.next_slot, (now, run(clearing_job(now, _options(now, None, None, None))))))
    return released.for_scripts(now)


def _finite(values: Sequence[float]) -> list[float]:
    numbers = [float(value) for value in values]
    if not all(abs(number) <= MAX_NUMBER for number in numbers):
        raise ScenarioError(f"Only finite numbers up to {MAX_NUMBER:g} can be used.")
    return numbers


def sweep(
    scenario: Scenario,
    what: str,
    subject: str | int,
    values: Sequence[float],
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> what_if.Sweep:
    """Clears at each value of a link's "capacity" (by index), or a prosumer's "price" or "volume" (by id)."""
    scenario = ready(scenario)
    options = _options(scenario, solver, time_limit, scheduler)
    check_known("parameter", what, ("capacity", "price", "volume"))
    if what != "capacity":
        check_known("prosumer", str(subject), scenario.index_of)
    elif subject not in range(len(scenario.links)):
        raise ScenarioError(
            f"There is no link {subject}. The {len(scenario.links)} links are counted from 0."
        )
    item = scenario.link_keys[int(subject)] if what == "capacity" else str(subject)
    parameter = next((each for each in what_if.parameters(scenario, item) if each.what == what), None)
    if parameter is None:
        raise ScenarioError(f"Prosumer {subject} offers no trade, so it has no {what} to vary.")
    swept: what_if.Sweep = run(Job(what_if.sweep, (scenario, parameter, _finite(values), options)))
    return swept


def export(
    scenario: Scenario,
    path: str | os.PathLike[str],
    *,
    market: str | None = None,
    members: bool = False,
    solver: str | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
) -> Status | None:
    """Writes the format that the extension names. Returns the status, or None if nothing had to be solved."""
    given, scenario, target = validated(scenario), ready(scenario), Path(path).absolute()
    options = _options(scenario, solver, time_limit, scheduler)
    needs_result = exports.format_of(target) not in exports.WITHOUT_RESULT
    check_known("market", market := market or ("year" if members else usual_market(scenario)), MARKETS)
    if members:
        exports.check_takes_pages(target)
        if market != "year":
            raise ScenarioError("Only the year has a page for each member.")
    result = run(MARKETS[market].job(scenario, options)) if needs_result else None
    reporter = MARKETS[market].reporter(scenario, result, options)
    if members:
        reporter = partial(member_pages, scenario, result)
    run(Job(exports.write, (exports.Export(target, given, reporter),)))
    return result.status if result else None


def import_files(
    *paths: str | os.PathLike[str],
    prices: Mapping[str, float] | None = None,
    slot_hours: float | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
) -> Imported:
    """A scenario from one grid file and any tables. Prices are per MWh; `columns` maps headers to fields."""
    from ceap_gui.files import importing  # a plain solve starts without the importers

    sources = importing.read_sources([Path(path) for path in paths])
    choices = importing.default_choices(sources, columns or {})._replace(
        slot_hours=slot_hours, decimal=decimal
    )
    if choices.prices and prices:
        for name in prices:
            check_known("price", name, choices.prices._fields)
        choices = choices._replace(prices=choices.prices._replace(**prices))
    elif not choices.prices and (prices or slot_hours not in (None, 1)):
        raise ScenarioError("Prices and the slot's length apply to MATPOWER and pandapower files only.")
    imported = importing.build(sources, choices)
    return imported._replace(scenario=released.for_scripts(imported.scenario))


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


def run(job: Job) -> Any:
    with borrowed_process() as process:
        return process.run(job)
