"""`ceap export`: a diagram, a report, a spreadsheet or the MIP."""

import argparse
from typing import Any

from ceap_gui import api
from ceap_gui.cli import common
from ceap_gui.exports import FORMATS
from ceap_gui.jobs.markets import MARKETS


def register(commands: Any) -> None:
    parser = commands.add_parser("export", help="write a diagram, a report or a spreadsheet")
    common.add_scenario_arguments(parser)
    parser.add_argument(
        "-o", "--output", required=True, help=f"its extension is one of: {', '.join(FORMATS)}"
    )
    parser.add_argument(
        "--market", choices=MARKETS, help="by default, the first that the scenario has inputs for"
    )
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    status = api.export(
        common.scenario(options), options.output, market=options.market, **common.solver_options(options)
    )
    if options.json:
        common.print_json({"output": options.output, "status": status})
    else:
        common.say(f"Wrote {options.output}.")
    if status in ("infeasible", "unknown"):
        common.complain(f"The market has no allocation to show: its status is {status}.")
        return common.NO_RESULT
    return common.OK
