"""`ceap derive` works out a household's offer; `roll` and `roll-days` move households through time."""

import argparse
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from ceap_gui.api import households as households_api
from ceap_gui.api import scenarios as scenarios_api
from ceap_gui.cli import common
from ceap_gui.cli.series import add_pick_flags, add_reading_flags, read_as_told, warn_of_guesses
from ceap_gui.files.series.reader import read_series
from ceap_gui.files.series.to_meter import HISTORY_DAYS
from ceap_gui.model import edits, following, forecasts
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Battery, Forecast, Household
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.validation import check_known, validated
from ceap_gui.model.valuation import Offer
from ceap_gui.present import offer_wording
from ceap_gui.present.bidding import days, reasons, views
from ceap_gui.present.money import readable
from ceap_gui.samples.readings import made_up_meter

_SETTINGS = ("margin", "buy_price", "sell_price", "import_fee", "method", "scenarios", "seed")


def _prices(text: str) -> list[float]:
    return [common.number(part) for part in text.split(";" if ";" in text else ",")]


def _add_bidding_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--risk", type=common.number, metavar="SHARE", help="of a mismatch with the retailer, from 0 to 0.5"
    )
    parser.add_argument("--curve", choices=forecasts.CURVES, help="the curve that serves as the offer")


def register(commands: Any) -> None:
    parser = commands.add_parser("derive", help="derive a household's offer")
    common.add_scenario_arguments(parser)
    parser.add_argument("--prosumer", required=True, metavar="ID")
    parser.add_argument(
        "--prices", type=_prices, metavar="P,P,...", help="by default 15, over the retailer's range"
    )
    parser.add_argument("--spread", action="store_true", help="add the curve's spread with fewer scenarios")
    _add_bidding_flags(parser)
    parser.add_argument("--times", metavar="HH:MM,...", help="add the curves of these times of the day")
    parser.add_argument("-o", "--output", help="write the scenario with the offer and its inputs")
    common.add_json_flag(parser)
    data = parser.add_argument_group("meter data, in place of what the scenario holds")
    data.add_argument("--meter", metavar="FILE")
    data.add_argument("--made-up", action="store_true", help="invented readings and prices")
    add_pick_flags(data)
    add_reading_flags(data)
    data.add_argument(
        "--at", type=datetime.fromisoformat, metavar="YYYY-MM-DDTHH:MM", help="the slot to trade"
    )
    data.add_argument("--history-days", type=int, default=HISTORY_DAYS, metavar="N")
    data.add_argument("--price-file", metavar="FILE", help="spot prices")
    data.add_argument("--price-column", metavar="NAME")
    data.add_argument("--price-unit", metavar="UNIT", help="such as EUR/MWh")
    data.add_argument("--price-day", type=date.fromisoformat, metavar="YYYY-MM-DD")
    for name, meaning in (
        ("margin", "the retailer sells this much above spot, and buys this much below"),
        ("buy-price", "a flat price, in place of spot plus margin"),
        ("sell-price", "a flat price, in place of spot less margin"),
        ("import-fee", "on everything imported"),
    ):
        data.add_argument(f"--{name}", type=common.number, metavar="P", help=meaning)
    data.add_argument(
        "--battery", type=common.number, metavar="CAPACITY", help="with a reserve of 10 %%, ending half full"
    )
    for name in ("charge", "power", "efficiency"):
        data.add_argument(f"--{name}", type=common.number, metavar="X", help=f"the battery's {name}")
    data.add_argument("--method", choices=forecasts.METHODS)
    data.add_argument("--scenarios", type=int, metavar="N")
    data.add_argument("--seed", type=int)
    parser.set_defaults(run=run)

    roll = commands.add_parser("roll", help="settle slots against the meters, deriving the offers anew")
    common.add_scenario_arguments(roll)
    roll.add_argument("--slots", type=int, default=1, metavar="N", help="0 only derives all offers again")
    roll.add_argument("-o", "--output", required=True, help="the scenario to write")
    common.add_json_flag(roll)
    roll.set_defaults(run=run_roll)

    over = commands.add_parser("roll-days", help="bills in the rolling market, beside the year's outcomes")
    common.add_scenario_arguments(over)
    over.add_argument("--from", dest="first", metavar="DATE", help="the first day, like 2026-06-01")
    over.add_argument("--to", dest="last", metavar="DATE", help="the last day")
    _add_bidding_flags(over)
    over.add_argument("-o", "--output", help="write the scenario with these settings")
    common.add_json_flag(over)
    over.set_defaults(run=run_days)


def _with_flags(scenario: Scenario, options: argparse.Namespace) -> Scenario:
    id = options.prosumer
    if options.meter:
        read = partial(read_series, date_order=options.date_order, decimal=options.decimal)
        readings = read_as_told(options.meter, options)
        warn_of_guesses(readings, options.column)
        prices = options.price_file and read(options.price_file)
        picks = (
            "column",
            "minus",
            "minus_factor",
            "unit",
            "at",
            "history_days",
            "price_column",
            "price_unit",
            "price_day",
        )
        scenario = households_api.with_meter(
            scenario,
            id,
            readings,
            prices=prices,
            source=Path(options.meter).name,
            **{name: getattr(options, name) for name in picks},
        )
    elif options.price_file:
        raise ScenarioError("--price-file goes with --meter.")
    meter = made_up_meter(scenario.slot_hours) if options.made_up else scenario.prosumer(id).meter
    settings = {name: value for name in _SETTINGS if (value := getattr(options, name)) is not None}
    household = scenario.prosumer(id).household
    if household and scenario.start and (meter is None or meter.mirrors):
        changed = _changed_household(household, settings, _battery(household.battery, options))
        scenario = edits.update_prosumers(scenario, [id], household=changed, meter=None)
        return scenarios_api.at(scenario, options.at) if options.at else scenario
    if meter is None:
        if settings or _battery(None, options):
            raise ScenarioError(
                "Those flags change meter data, and the prosumer has none. Give --meter or --made-up."
            )
        return scenario
    meter = replace(meter, battery=_battery(meter.battery, options), **settings)
    return edits.update_prosumers(scenario, [id], meter=meter)


def _battery(battery: Battery | None, options: argparse.Namespace) -> Battery | None:
    if options.battery is not None:
        battery = forecasts.usual_battery(options.battery)
    given = {"initial": options.charge, "power": options.power, "efficiency": options.efficiency}
    parts = {name: value for name, value in given.items() if value is not None}
    if parts and battery is None:
        raise ScenarioError("Give the battery's capacity too (--battery).")
    return battery and replace(battery, **parts)


def _changed_household(household: Household, settings: dict[str, Any], battery: Battery | None) -> Household:
    forecast = household.forecast or Forecast()
    if battery != household.battery:
        forecast = replace(forecast, charge=None)
    if "margin" in settings:
        household = replace(household, buy_margin=settings["margin"], sell_margin=settings["margin"])
    for name, value in settings.items():
        if name in ("method", "scenarios", "seed"):
            forecast = replace(forecast, **{name: value})
        elif name in ("buy_price", "sell_price"):  # a flat price has no margin
            household = replace(household, **{name: value, name.replace("price", "margin"): 0.0})
        elif name == "import_fee":
            household = replace(household, import_fee=value)
    return replace(household, battery=battery, forecast=forecast)


def _with_offer(scenario: Scenario, id: str, offer: Offer) -> Scenario:
    """In a dated scenario it holds for the moment shown; otherwise it is saved as if typed."""
    if not scenario.start:
        return edits.set_offers(scenario, {id: offer})
    bidder = following.with_offer(scenario, scenario.prosumer(id), offer)
    return replace(scenario, prosumers=tuple(bidder if p.id == id else p for p in scenario.prosumers))


def run(options: argparse.Namespace) -> int:
    scenario = common.scenario(options)
    check_known("prosumer", options.prosumer, scenario.index_of)
    scenario = _with_flags(scenario, options)
    scenario = households_api.with_bidding(scenario, [options.prosumer], options.risk, options.curve)
    times = [time.strip() for time in options.times.split(",")] if options.times else []
    try:
        derived = households_api.derive(
            scenario, options.prosumer, prices=options.prices, spread=options.spread, times=times
        )
    except forecasts.TooLittleHistory as error:
        raise ScenarioError(f"{error} The flag for that is --method past-days.") from None
    if options.output:
        common.save_output(_with_offer(validated(scenario), options.prosumer, derived.offer), options)
    if options.json:
        common.print_json(derived.to_dict())
    else:
        common.say(f"Forecast: {derived.forecast.method}.")
        common.say(offer_wording.describe(derived.offer, scenario.units))
        if reason := reasons.why_small(scenario, derived):
            common.say(reason)
        common.print_table(views.curve_table(scenario, derived))
        common.print_table(readable(views.candidates_table(scenario, derived), scenario.units))
        if times:
            common.print_table(views.times_table(scenario, derived))
    return common.OK


def run_roll(options: argparse.Namespace) -> int:
    scenario = households_api.roll(common.scenario(options), options.slots)
    common.write_scenario(scenario, options)
    if not options.json:
        common.print_table(readable(views.settled_table(scenario), scenario.units))
    return common.OK


def run_days(options: argparse.Namespace) -> int:
    scenario = households_api.with_rolling_days(
        common.scenario(options), options.first, options.last, options.risk, options.curve
    )
    result = households_api.roll_days(scenario)
    if options.output:
        common.save_output(scenario, options)
    if options.json:
        common.print_json(result.to_dict())
    else:
        common.say("\n".join(days.sentences(scenario, result)))
        common.print_table(readable(days.bills_table(scenario, result), scenario.units))
    return common.OK
