"""`ceap export`: a diagram, a report, a spreadsheet or the MIP."""

import argparse
from typing import Any

from msgspec.structs import replace

from ceap_gui.api import files as files_api
from ceap_gui.api.spot import with_physics
from ceap_gui.api.studies import with_year_rules
from ceap_gui.cli import common, year
from ceap_gui.exports import FORMATS
from ceap_gui.jobs.markets import MARKETS
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario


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
    of_year = parser.add_argument_group("with --market year")
    of_year.add_argument("--members", action="store_true", help="a page for each member, as .pdf or .html")
    year.add_rule_flags(of_year)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def _file_with_flags(options: argparse.Namespace) -> Scenario:
    """The flags hold in every variant, even in one with rules of its own."""
    file = year.scenario_with_rules(argparse.Namespace(**vars(options) | {"variant": None}))
    flagged = []
    for variant in file.variants:
        if rules := getattr(variant, "rules", None):
            grid = with_year_rules(Scenario(rules=rules), **year.given_rules(options))
            physics = (getattr(options, name, None) for name in ("physics", "voltage_band"))
            variant = replace(variant, rules=with_physics(grid, *physics).rules)
        flagged.append(variant)
    return replace(file, variants=tuple(flagged))


def run(options: argparse.Namespace) -> int:
    if year.given_rules(options) and options.market != "year" and not options.members:
        raise ScenarioError(
            "The period, the community's price, its fee and its settlement need --market year."
        )
    status = files_api.export(
        _file_with_flags(options),
        options.output,
        market=options.market,
        members=options.members,
        variant=options.variant,
        **common.solver_options(options),
    )
    if options.json:
        common.print_json({"output": options.output, "status": status})
    else:
        common.say(f"Wrote {options.output}.")
    if status in ("infeasible", "unknown"):
        common.complain(f"The market has no allocation to show: its status is {status}.")
        return common.NO_RESULT
    return common.OK
