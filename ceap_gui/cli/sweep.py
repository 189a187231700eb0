"""`ceap sweep`: clears a market over a range of one number."""

import argparse
from typing import Any

from ceap_gui.api import spot as spot_api
from ceap_gui.cli import common
from ceap_gui.present.money import readable
from ceap_gui.present.spot.sweeps import caveats, sweep_table
from ceap_gui.studies.sweeping import SWEPT
from ceap_gui.studies.what_if import evenly


def register(commands: Any) -> None:
    parser = commands.add_parser("sweep", help="vary one capacity, price or volume")
    common.add_scenario_arguments(parser)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--capacity", type=int, metavar="LINK", help="of the link with this index, from 0")
    what.add_argument("--price", metavar="ID", help="of this prosumer's first step; the others shift with it")
    what.add_argument(
        "--volume", metavar="ID", help="of this prosumer's largest amount; the others scale with it"
    )
    what.add_argument("--battery", metavar="ID", help="the size of this household's battery (auction)")
    for name in SWEPT["balancing"]:
        what.add_argument(f"--{name}", dest=name, action="store_true", default=None, help="(balancing)")
    parser.add_argument("--market", choices=SWEPT, help="by default, the first that has this number")
    parser.add_argument("--from", dest="start", type=common.number, required=True, metavar="X")
    parser.add_argument("--to", dest="stop", type=common.number, required=True, metavar="X")
    parser.add_argument("--points", type=int, default=21, metavar="N")
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario, values = common.scenario(options), evenly(options.start, options.stop, options.points)
    what = next(name for names in SWEPT.values() for name in names if getattr(options, name) is not None)
    market = options.market or next(name for name in SWEPT if what in SWEPT[name])
    swept = spot_api.sweep(
        scenario, what, getattr(options, what), values, market=market, **common.solver_options(options)
    )
    if options.json:
        common.print_json(swept.to_dict())
    else:
        common.print_table(readable(sweep_table(scenario, swept, market), scenario.units))
        for line in caveats(swept):
            common.say(line)
        if caveats(swept):
            common.suggest_more_time(options)
    return common.OK if any(point.welfare is not None for point in swept.points) else common.NO_RESULT
