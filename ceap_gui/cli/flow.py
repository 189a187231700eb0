"""`ceap flow`: clears the spot market, and checks the result by power flow."""

import argparse
from typing import TYPE_CHECKING, Any

from ceap_gui.api import physics as physics_api
from ceap_gui.cli import common
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.physics import words
from ceap_gui.present.table import Column, Table

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "flow", help="clear the spot market, and check voltages, loadings and losses"
    )
    common.add_scenario_arguments(parser)
    parser.add_argument(
        "--typical-cables",
        action="store_true",
        help="assume typical cables for links without electrical data",
    )
    common.add_solver_flags(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario = common.scenario(options)
    if options.typical_cables:
        scenario = physics_api.with_typical_cables(scenario)
    check = physics_api.flow(scenario, **common.solver_options(options))
    if options.json:
        common.print_json(check.to_dict())
    if check.missing:
        lacks_cables = any(each.what in ("impedance", "length") for each in check.missing)
        advice = " With --typical-cables, typical ones are assumed." if lacks_cables else ""
        raise ScenarioError(check.message + advice)
    if not options.json:
        _print_check(scenario, check)
    return common.OK if check.converged else common.NO_RESULT


def _print_check(scenario: Scenario, check: "GridCheck") -> None:
    common.say(check.message)
    if not check.converged:
        return
    common.say(words.losses_sentence(scenario, check))
    energy = scenario.units.energy
    common.print_table(
        Table(
            "Prosumers",
            [Column("Prosumer"), Column(f"Net ({energy})", rounded), Column("Voltage", words.per_unit)],
            [[scenario.prosumer(bus.id).label, bus.net, bus.voltage] for bus in check.prosumers],
        )
    )
    common.print_table(
        Table(
            "Links",
            [Column("Link"), Column(f"Flow ({energy})", rounded), Column("Loading", words.percent)],
            [
                [scenario.link_label(i), round(link.flow, 6), link.loading]
                for i, link in enumerate(check.links)
            ],
        )
    )
