"""`ceap year`: each member's bills alone, with sharing and with the auction."""

import argparse
from typing import Any

from ceap_gui.api import base as base_api
from ceap_gui.api import studies as studies_api
from ceap_gui.cli import common
from ceap_gui.model.scenario import Scenario
from ceap_gui.studies.year.result import SETTLEMENTS

_RULES = ("first", "last", "community_price", "network_fee", "settlement")


def register(commands: Any) -> None:
    parser = commands.add_parser("year", help="work out each member's bills and savings over a year")
    common.add_scenario_arguments(parser)
    add_rule_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def add_rule_flags(parser: common.Flags) -> None:
    parser.add_argument("--from", dest="first", metavar="DATE", help="the first day, like 2026-01-01")
    parser.add_argument("--to", dest="last", metavar="DATE", help="the last day")
    parser.add_argument(
        "--community-price", type=common.number, metavar="PRICE", help="at which spare energy is shared"
    )
    parser.add_argument(
        "--network-fee", type=common.number, metavar="PRICE", help="on energy bought from a member"
    )
    parser.add_argument("--settlement", choices=SETTLEMENTS, help="how the auction's saving is divided")


def given_rules(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _RULES if getattr(options, name) is not None}


def scenario_with_rules(options: argparse.Namespace) -> Scenario:
    return studies_api.with_year_rules(common.scenario(options), **given_rules(options))


def run(options: argparse.Namespace) -> int:
    from ceap_gui.present.year import words
    from ceap_gui.present.year.reading import Reading
    from ceap_gui.present.year.tables import Tables

    scenario = scenario_with_rules(options)
    result = studies_api.year(scenario)
    if options.json:
        common.print_json(result.to_dict())
        return common.OK
    reading = Reading(base_api.ready(scenario), result)
    for line in (words.status_line(reading), words.sentence(reading), *words.caveats(reading)):
        common.say(line)
    if grid := reading.grid():
        common.say(f"With the auction: {grid.sentence}")
    tables = Tables(reading)
    common.print_table(tables.community())
    common.print_table(tables.members())
    links = tables.links()
    full = sum(any(link.full_hours.values()) for link in result.links)
    common.print_table(links._replace(rows=links.rows[:full]))
    return common.OK
