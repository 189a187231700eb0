"""`ceap readings` and `ceap fill`: give households a year, with readings or without."""

import argparse
from typing import Any

from ceap_gui.api import households as households_api
from ceap_gui.cli import common
from ceap_gui.cli.misplaced import explained
from ceap_gui.files.member_names import ROLES
from ceap_gui.files.scenario_json import load
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario


def register(commands: Any) -> None:
    readings = commands.add_parser("readings", help="give households their readings, matched by name")
    fill = commands.add_parser("fill", help="give every member a year, made up where it has no readings")
    for parser in (readings, fill):
        parser.add_argument("file", help="a scenario")
        parser.add_argument("-o", "--output", required=True, help="the scenario to write")
        common.add_json_flag(parser)
    readings.add_argument("tables", nargs="+", metavar="TABLE", help="a column or a file for each member")
    readings.add_argument(
        "--match",
        action="append",
        default=[],
        metavar="COLUMN=ID[:ROLE]",
        help="correct a match; no ID skips it",
    )
    readings.add_argument("--add", action="store_true", help="add a prosumer for what matches nobody")
    readings.add_argument("--unit", help="of the columns that state none, such as kWh or kW")
    readings.add_argument("--date-order", choices=["dmy", "mdy"])
    readings.add_argument("--running-total", choices=["yes", "no"], help="whether the columns count up")
    common.add_decimal_flag(readings)
    readings.set_defaults(run=_readings)
    fill.add_argument("--latitude", type=common.number, help="in degrees; south is negative")
    fill.add_argument("--year", type=int)
    fill.add_argument("--time-zone", metavar="ZONE", help="such as Europe/Madrid")
    fill.add_argument("--pvgis", metavar="FILE", help="hourly PV power, for every roof")
    fill.set_defaults(run=_fill)


def _scenario(options: argparse.Namespace) -> Scenario:
    with explained([options.file], ["scenario"]):
        return load(options.file)


def _readings(options: argparse.Namespace) -> int:
    if any("=" not in each for each in options.match):
        raise ScenarioError('Write --match as COLUMN=ID, such as --match "Meter 7=oak".')
    done = households_api.readings(
        _scenario(options),
        *options.tables,
        match=dict(each.rsplit("=", 1) for each in options.match),
        add=options.add,
        unit=options.unit,
        date_order=options.date_order,
        decimal=options.decimal,
        running_total={"yes": True, "no": False}.get(options.running_total),
    )
    common.write_scenario(done.scenario, options, **done.to_dict())
    if not options.json:
        for each in done.matches:
            if each.prosumer:
                common.say(
                    f"{each.title}: {done.scenario.prosumer(each.prosumer).label}, {ROLES[each.role].lower()}"
                )
        for note in done.notes:
            common.say(note)
    return common.OK


def _fill(options: argparse.Namespace) -> int:
    scenario, notes = households_api.fill_year(
        _scenario(options),
        latitude=options.latitude,
        year=options.year,
        time_zone=options.time_zone,
        pvgis=options.pvgis,
    )
    common.write_scenario(scenario, options, start=scenario.start, notes=notes)
    if not options.json:
        for note in notes:
            common.say(note)
    return common.OK
