"""`ceap solve`: clears the spot market."""

import argparse
from typing import Any

from ceap_gui import api
from ceap_gui.cli import common
from ceap_gui.files.scenario_json import load
from ceap_gui.markets.monitor import SolverError
from ceap_gui.markets.spot import tables, wording
from ceap_gui.markets.spot.clearing import SOLVERS
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario


def register(commands: Any) -> None:
    parser = commands.add_parser("solve", help="clear the spot market")
    parser.add_argument("file", help="a scenario")
    parser.add_argument("--solver", choices=SOLVERS, default="auto")
    common.add_time_limit_flag(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario = load(options.file)
    try:
        result = api.solve(scenario, solver=options.solver, time_limit=options.time_limit)
    except SolverError:
        if options.json:
            common.print_json(Result(status="unknown", solver=options.solver).to_dict())
        raise
    if options.json:
        common.print_json(result.to_dict())
    else:
        _print_result(scenario, result)
    return common.OK if result.cleared else common.NO_RESULT


def _print_result(scenario: Scenario, result: Result) -> None:
    common.say(wording.status_line(scenario, result))
    for cause in result.causes:
        common.say(cause.message)
    if not result.cleared:
        return
    common.say(", ".join(f"{name} {figure}" for name, figure in wording.headline(scenario, result)))
    common.print_table(tables.prosumers(scenario, result))
    common.print_table(tables.links(scenario, result))
