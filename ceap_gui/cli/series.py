"""`ceap series` shows how a meter or price file is read; `ceap profile` gives one day of it to households."""

import argparse
import sys
from datetime import date
from typing import Any

from ceap_gui.api import households as households_api
from ceap_gui.cli import common, misplaced
from ceap_gui.files.scenario_json import load
from ceap_gui.files.series import conversion
from ceap_gui.files.series.reader import SeriesFile, read_series
from ceap_gui.files.series.summary import doubt, doubts, summary
from ceap_gui.model.numbers import counted, exact, rounded, significant
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.samples.typical import PROFILE_FIELDS


def register(commands: Any) -> None:
    show = commands.add_parser("series", help="show how a meter or price file is read")
    show.add_argument("file", help="CSV or XLSX")
    show.add_argument("--unit", help="of every series, such as kW, kWh or EUR/MWh")
    show.set_defaults(run=run_series)
    use = commands.add_parser("profile", help="give households a day from a meter or price file")
    use.add_argument("file", help="a scenario")
    use.add_argument("series", help="CSV or XLSX")
    use.add_argument("--prosumer", action="append", required=True, metavar="ID", help="may be repeated")
    use.add_argument("--field", choices=PROFILE_FIELDS, default="net_demand")
    use.add_argument("--day", type=date.fromisoformat, metavar="YYYY-MM-DD")
    add_pick_flags(use)
    use.add_argument("-o", "--output", required=True, help="the scenario to write")
    use.set_defaults(run=run_profile)
    for parser in (show, use):
        add_reading_flags(parser)
        common.add_json_flag(parser)


def add_reading_flags(parser: common.Flags) -> None:
    parser.add_argument("--date-order", choices=["dmy", "mdy"], help="where the dates could be either")
    common.add_decimal_flag(parser)
    parser.add_argument(
        "--running-total", choices=["yes", "no"], help="whether the values are a meter's total"
    )
    parser.add_argument("--stamps", choices=["start", "end"], help="which end of its slot a time marks")
    parser.add_argument(
        "--time-zone", metavar="ZONE", help="of the file's times, such as Europe/Madrid or UTC"
    )


def read_as_told(path: str, options: argparse.Namespace) -> SeriesFile:
    """By the flags of `add_reading_flags`, and `--unit`."""
    return read_series(
        path,
        date_order=options.date_order,
        decimal=options.decimal,
        unit=options.unit,
        running_total={"yes": True, "no": False}.get(options.running_total),
        stamps=options.stamps,
        time_zone=options.time_zone,
    )


def warn_of_guesses(file: SeriesFile, column: str | None) -> None:
    """On standard error, since the output may be JSON."""
    question = doubt(conversion.named(file, column), file.slot_hours)
    for line in filter(None, (*(note for note in file.notes if "(--" in note), question)):
        print(line, file=sys.stderr)


def add_pick_flags(parser: common.Flags) -> None:
    parser.add_argument("--column", metavar="NAME", help="the series to use")
    parser.add_argument("--minus", metavar="NAME", help="a series to subtract, such as solar generation")
    parser.add_argument(
        "--minus-factor", type=common.number, default=1.0, metavar="X", help="scales that series"
    )
    parser.add_argument("--unit", help="such as kW, kWh or EUR/MWh, where the file does not say")


def run_series(options: argparse.Namespace) -> int:
    with misplaced.explained([options.file], ["series"]):
        file = read_as_told(options.file, options)
    file.notes.extend(doubts(file))
    if options.json:
        common.print_json(file.to_dict())
        return common.OK
    for line in (f"Slots of {counted(file.slot_hours * 60, 'minute')}.", *file.notes):
        common.say(line)
    columns = [
        Column("Series"),
        Column("Unit"),
        Column("Start"),
        Column("Values", exact),
        Column("Gaps", exact),
        Column("Sum", exact),
        Column("Mean", rounded),
    ]
    rows: list[list[Cell]] = []
    for series in file.series:
        figures = summary(series, file.slot_hours)
        rows.append(
            [
                series.name,
                series.unit or "not stated",
                series.start,
                figures.slots,
                figures.gaps,
                round(significant(figures.total, 12), 9),
                figures.mean,
            ]
        )
    common.print_table(Table("Series", columns, rows))
    return common.OK


def run_profile(options: argparse.Namespace) -> int:
    file = read_as_told(options.series, options)
    chosen = {
        name: getattr(options, name) for name in ("field", "day", "column", "minus", "minus_factor", "unit")
    }
    scenario = households_api.with_profile(load(options.file), options.prosumer, file, **chosen)
    warn_of_guesses(file, options.column)
    common.write_scenario(scenario, options)
    return common.OK
