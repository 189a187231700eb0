"""`ceap misreport` and `ceap discrete`: experiments on the spot market."""

import argparse
from typing import Any

from ceap_gui.api import experiments
from ceap_gui.api.base import ready
from ceap_gui.cli import common
from ceap_gui.markets.spot.clearing import SOLVERS
from ceap_gui.present.money import readable
from ceap_gui.present.spot import discrete, misreports
from ceap_gui.studies.misreporting import USUAL_POINTS


def register(commands: Any) -> None:
    parser = commands.add_parser("misreport", help="see whether lying pays a prosumer")
    common.add_scenario_arguments(parser)
    parser.add_argument("--prosumer", required=True, metavar="ID")
    parser.add_argument("--price", type=common.number, metavar="P", help="stated for its first step")
    parser.add_argument("--volume", type=common.number, metavar="X", help="stated as its largest amount")
    parser.add_argument("--points", type=int, default=USUAL_POINTS, metavar="N", help="on each curve")
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run_misreport)

    parser = commands.add_parser("discrete", help="compare trade in whole units with continuous amounts")
    common.add_scenario_arguments(parser)
    parser.add_argument(
        "--unit", type=common.number, default=1.0, metavar="X", help="of energy; 1 by default"
    )
    parser.add_argument("--solver", choices=SOLVERS)
    common.add_moment_flag(parser)
    common.add_time_limit_flag(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run_discrete)


def run_misreport(options: argparse.Namespace) -> int:
    scenario = common.scenario(options)
    found = experiments.misreport(
        scenario,
        options.prosumer,
        price=options.price,
        volume=options.volume,
        points=options.points,
        **common.solver_options(options),
    )
    if options.json:
        common.print_json(found.to_dict())
    else:
        common.say(misreports.verdict(scenario, found))
        common.print_table(readable(misreports.gains_table(scenario, found), scenario.units))
        if not found.proved:
            common.suggest_more_time(options)
    return common.NO_RESULT if found.truth.net is None else common.OK


def run_discrete(options: argparse.Namespace) -> int:
    scenario = ready(common.scenario(options))
    found = experiments.whole_units(
        scenario, options.unit, solver=options.solver, time_limit=options.time_limit
    )
    if options.json:
        common.print_json(found.to_dict())
    else:
        common.say(discrete.verdict(scenario, found))
        common.print_table(discrete.amounts_table(scenario, found))
        if {"feasible", "unknown"} & {found.status, found.whole_status}:
            common.suggest_more_time(options)
    return common.NO_RESULT if found.added is None else common.OK
