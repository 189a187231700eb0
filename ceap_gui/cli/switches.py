"""`ceap switches`: finds the radial switch settings with the greatest welfare."""

import argparse
from typing import Any

from ceap_gui.api import physics as physics_api
from ceap_gui.cli import common
from ceap_gui.present.spot.switching import sentences


def register(commands: Any) -> None:
    parser = commands.add_parser("switches", help="find which links to open for a radial grid")
    common.add_scenario_arguments(parser)
    common.add_moment_flag(parser)
    common.add_physics_flags(parser)
    parser.add_argument("--time-limit", type=common.number, metavar="S", help="search for about S seconds")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the scenario with its switches set")
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario = common.scenario(options)
    found = physics_api.best_switches(scenario, time_limit=options.time_limit)
    if options.output and found.welfare is not None:
        common.save_output(found.applied(scenario), options)
    if options.json:
        common.print_json(found.to_dict())
    else:
        for sentence in sentences(scenario, found):
            common.say(sentence)
        if not found.proved:
            common.suggest_more_time(options)
    return common.NO_RESULT if found.welfare is None else common.OK
