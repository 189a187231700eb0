"""`ceap auction`: clears the day-ahead market."""

import argparse
from typing import Any

from ceap_gui.api import markets as markets_api
from ceap_gui.cli import common
from ceap_gui.markets.auction.result import OBJECTIVES, SHARINGS
from ceap_gui.present.money import readable


def register(commands: Any) -> None:
    parser = commands.add_parser("auction", help="clear the day-ahead market")
    common.add_scenario_arguments(parser)
    parser.add_argument("--objective", choices=OBJECTIVES)
    parser.add_argument("--sharing", choices=SHARINGS, help="how the gain is shared")
    parser.add_argument(
        "--ignore-links", action=argparse.BooleanOptionalAction, help="let everyone trade with everyone"
    )
    parser.add_argument("--day", dest="moment", metavar="DATE", help="one day of the period, like 2026-06-01")
    parser.add_argument(
        "--payment-range", action="store_true", help="list the payments that leave all willing"
    )
    common.add_time_limit_flag(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ceap_gui.present.auction import times, views, willingness
    from ceap_gui.present.physics import tables

    scenario = markets_api.with_rules(
        common.scenario(options), options.objective, options.sharing, options.ignore_links
    )
    result = markets_api.auction(scenario, time_limit=options.time_limit)
    if options.json:
        common.print_json(result.to_dict())
    else:
        if day := times.date_name(scenario):
            common.say(f"Day: {day}")
        common.say(views.status_line(scenario, result))
        for note in result.notes:
            common.say(note)
        if grid := views.grid_reading(scenario, result):
            common.say(grid.sentence)
        common.print_headline(views.headline(scenario, result))
        common.print_table(readable(views.outcomes_table(scenario, result), scenario.units))
        if result.grid:
            common.print_table(
                readable(tables.outcomes(scenario, result.grid, views.OUTCOMES), scenario.units)
            )
        common.print_table(readable(views.households_table(scenario, result), scenario.units))
        if options.payment_range:
            common.print_table(readable(willingness.ranges_table(scenario, result), scenario.units))
            common.say(willingness.explanation(result))
        if any(any(link.overload) for link in result.links):
            common.print_table(readable(views.links_table(scenario, result), scenario.units))
    return common.OK
