"""`ceap sweep`: clears the spot market over a range of one number."""

import argparse
from typing import Any

from ceap_gui.api import spot as spot_api
from ceap_gui.cli import common
from ceap_gui.present.spot.sweeps import sweep_table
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
    parser.add_argument("--from", dest="start", type=common.number, required=True, metavar="X")
    parser.add_argument("--to", dest="stop", type=common.number, required=True, metavar="X")
    parser.add_argument("--points", type=int, default=21, metavar="N")
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario, values = common.scenario(options), evenly(options.start, options.stop, options.points)
    what = next(name for name in ("capacity", "price", "volume") if getattr(options, name) is not None)
    swept = spot_api.sweep(scenario, what, getattr(options, what), values, **common.solver_options(options))
    if options.json:
        common.print_json(swept.to_dict())
    else:
        common.print_table(sweep_table(scenario, swept))
    return common.OK if any(point.welfare is not None for point in swept.points) else common.NO_RESULT
