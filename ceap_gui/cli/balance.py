"""`ceap balance`: clears the balancing market."""

import argparse
from typing import Any

from ceap_gui.api import markets as markets_api
from ceap_gui.cli import common
from ceap_gui.model.flexibility import SIDES, with_terms
from ceap_gui.present.money import readable


def register(commands: Any) -> None:
    parser = commands.add_parser("balance", help="clear the balancing market")
    common.add_scenario_arguments(parser)
    common.add_moment_flag(parser)
    terms = parser.add_argument_group("terms, in place of the scenario's")
    terms.add_argument("--imbalance", type=common.number, metavar="F")
    terms.add_argument("--price", type=common.number, metavar="P", help="the system operator's")
    terms.add_argument("--min-price", type=common.number, metavar="P")
    terms.add_argument("--aggregator", choices=SIDES)
    terms.add_argument("--operator", choices=SIDES)
    terms.add_argument(
        "--beyond-imbalance",
        action=argparse.BooleanOptionalAction,
        help="sell further flexibility to the operator",
    )
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from ceap_gui.present.balancing import gains, views

    names = ("imbalance", "price", "min_price", "aggregator", "operator", "beyond_imbalance")
    terms = {name: value for name in names if (value := getattr(options, name)) is not None}
    scenario = common.scenario(options)
    if terms and (scenario.balancing or {"imbalance", "price"} <= set(terms)):
        scenario = with_terms(scenario, **terms)
    result = markets_api.balance(scenario)
    if options.json:
        common.print_json(result.to_dict())
    else:
        common.say(views.situation(scenario))
        common.say(gains.comparison(scenario, result))
        common.print_headline(views.headline(scenario, result))
        common.print_table(readable(views.costs_table(scenario, result), scenario.units))
        common.print_table(readable(views.prosumers_table(scenario, result), scenario.units))
    return common.OK
