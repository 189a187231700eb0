"""`ceap solve`: clears the spot market."""

import argparse
from typing import Any

from ceap_gui.api import spot as spot_api
from ceap_gui.cli import common
from ceap_gui.markets.monitor import SolverError
from ceap_gui.markets.spot.payments.rules import RULES
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario


def register(commands: Any) -> None:
    parser = commands.add_parser("solve", help="clear the spot market")
    common.add_scenario_arguments(parser)
    parser.add_argument("--payments", choices=RULES, help="also say who pays what under this rule")
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario = common.scenario(options)
    try:
        result = spot_api.solve(scenario, payments=options.payments, **common.solver_options(options))
    except SolverError:
        if options.json:
            common.print_json(
                Result(status="unknown", solver=options.solver or scenario.rules.solver).to_dict()
            )
        raise
    if options.json:
        common.print_json(result.to_dict())
    else:
        _print_result(scenario, result)
    return common.OK if result.cleared else common.NO_RESULT


def _print_result(scenario: Scenario, result: Result) -> None:
    from ceap_gui.present.money import readable  # JSON is printed without these
    from ceap_gui.present.spot import overview, payment_views, physics_wording, tables, wording

    common.say(wording.status_line(scenario, result))
    for cause in result.causes:
        common.say(cause.message)
    for repair in result.repairs:
        common.say(f"A repair: {repair.title}. {repair.detail}".strip())
    if not result.cleared:
        return
    common.print_headline(wording.headline(scenario, result))
    common.say(overview.sentence(scenario, result))
    if cost := physics_wording.cost_sentence(scenario, result):
        common.say(cost)
    common.print_table(readable(tables.prosumers(scenario, result), scenario.units))
    common.print_table(readable(tables.links(scenario, result), scenario.units))
    if result.rule:
        common.print_table(readable(payment_views.rule_table(scenario, result), scenario.units))
        print()
        common.say(payment_views.budget_sentence(scenario, result))
