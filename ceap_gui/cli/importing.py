"""`ceap import` and `ceap template`."""

import argparse
from pathlib import Path
from typing import Any

from ceap_gui.api import files as files_api
from ceap_gui.cli import common, misplaced
from ceap_gui.files.importing import GRID_READERS
from ceap_gui.model.base import ScenarioError

_PRICES = {
    "load": "loads pay at most",
    "generator": "generators without a cost ask",
    "supply": "the external grid asks",
    "feed_in": "the external grid pays",
}


def register(commands: Any) -> None:
    parser = commands.add_parser("import", help="make a scenario of a grid file or of tables")
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help=f"one grid ({', '.join(GRID_READERS)}), and any CSV or XLSX tables",
    )
    parser.add_argument("-o", "--output", required=True, help="the scenario to write")
    for name, meaning in _PRICES.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}-price",
            type=common.number,
            metavar="P",
            help=f"what {meaning}, per MWh",
        )
    parser.add_argument(
        "--slot-hours",
        type=common.number,
        metavar="H",
        help="the slot's length; by default the profiles' step, or 1",
    )
    parser.add_argument(
        "--column", action="append", default=[], metavar="HEADER=FIELD", help="corrects a guessed column"
    )
    common.add_decimal_flag(parser)
    common.add_json_flag(parser)
    parser.set_defaults(run=run)
    template = commands.add_parser("template", help="write a workbook to fill in and import")
    template.add_argument("-o", "--output", required=True, help="an .xlsx file")
    template.set_defaults(run=write_template)


def run(options: argparse.Namespace) -> int:
    if any(Path(options.output).resolve() == Path(file).resolve() for file in options.files):
        raise ScenarioError("The output would overwrite the file that is imported.")
    if not all("=" in each for each in options.column):
        raise ScenarioError('Write --column like "Max power=capacity".')
    prices = {name: price for name in _PRICES if (price := getattr(options, f"{name}_price")) is not None}
    columns = dict(each.rsplit("=", 1) for each in options.column)
    wanted = ("scenario", "grid", "table")
    with misplaced.explained(options.files, wanted):
        imported = files_api.import_files(
            *options.files,
            prices=prices,
            slot_hours=options.slot_hours,
            columns=columns,
            decimal=options.decimal,
        )
    imported = imported._replace(warnings=[*imported.warnings, *misplaced.advice(options.files, wanted)])
    account = {key: list(lines) for key, lines in zip(imported._fields[1:], imported[1:], strict=True)}
    common.write_scenario(imported.scenario, options, **account)
    for warning in imported.warnings:
        common.complain(f"warning: {warning}")
    if not options.json:
        for line in imported._replace(warnings=()).summary():
            common.say(line)
    return common.OK


def write_template(options: argparse.Namespace) -> int:
    from ceap_gui.files.tables.scenario_sheets import save_template

    save_template(Path(options.output))
    common.say(f"Wrote {options.output}.")
    return common.OK
