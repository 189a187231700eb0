"""`ceap explain`: why each prosumer trades what it does, and what congestion costs."""

import argparse
from typing import Any

from ceap_gui.api import spot as spot_api
from ceap_gui.cli import common
from ceap_gui.present.money import readable
from ceap_gui.present.spot import congestion


def register(commands: Any) -> None:
    parser = commands.add_parser("explain", help="explain the spot market's outcome")
    common.add_scenario_arguments(parser)
    parser.add_argument("--prosumer", action="append", metavar="ID", help="only this one; may be repeated")
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario = common.scenario(options)
    found = spot_api.explain(scenario, prosumers=options.prosumer, **common.solver_options(options))
    if options.json:
        common.print_json(found.to_dict())
    else:
        for line in [
            *(cause.message for cause in found.causes),
            *(" ".join(p.sentences) for p in found.prosumers),
        ]:
            common.say(line)
        if found.congestion:
            print()
            common.say(congestion.describe(scenario, found.congestion))
            common.print_table(readable(congestion.table(scenario, found.congestion), scenario.units))
            for_lack_of_time = not found.congestion.proved and scenario.rules.physics == "none"
            if options.prosumer and options.time_limit is None and for_lack_of_time:
                common.say("With --prosumer, a large grid is studied briefly. A --time-limit allows more.")
        elif not found.causes:
            common.say("No allocation was found within the time limit.")
    return common.OK if found.congestion else common.NO_RESULT
