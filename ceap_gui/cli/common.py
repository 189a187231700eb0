"""What the subcommands share: exit statuses, common flags and printing."""

import argparse
import json
import re
import sys
import unicodedata
from typing import Any

import msgspec

from ceap_gui.api import scenarios as scenarios_api
from ceap_gui.api import spot as spot_api
from ceap_gui.cli.encoding import as_printed
from ceap_gui.cli.misplaced import explained
from ceap_gui.files.scenario_json import load, save
from ceap_gui.markets.spot.clearing import PHYSICS, SOLVERS
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted, parse_number
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.table import Table

Flags = argparse._ActionsContainer
"""A parser, or a group of its flags."""

OK, NO_RESULT, BAD_INPUT = 0, 1, 2


def number(text: str) -> float:
    try:
        return parse_number(text)
    except ScenarioError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a scenario")
    parser.add_argument("--variant", metavar="NAME", help="one of the file's variants, in place of its base")


def scenario(options: argparse.Namespace) -> Scenario:
    with explained([options.file], ["scenario"]):
        found = load(options.file)
    if options.variant is not None:
        found = scenarios_api.variant(found, options.variant)
    found = spot_api.with_physics(
        found, getattr(options, "physics", None), getattr(options, "voltage_band", None)
    )
    moment = getattr(options, "moment", None)
    return found if moment is None else scenarios_api.at(found, moment)


def add_moment_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--at", dest="moment", metavar="TIME", help='such as 18:30 or "2026-06-01 18:30"')


def _band(text: str) -> list[float]:
    """0.95,1.05, or with decimal commas 0,95;1,05 or 0,95,1,05."""
    parts = re.split(r"\s*[;:–-]\s*|,?\s+", text.strip())
    if len(parts) == 1:
        parts = text.split(",")
    if len(parts) == 4:
        parts = [".".join(parts[:2]), ".".join(parts[2:])]
    return [number(part.replace(",", ".")) for part in parts]


def add_physics_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--physics", choices=PHYSICS, help="clear the spot market within this power flow")
    parser.add_argument("--voltage-band", type=_band, metavar="LOW,HIGH", help="per unit, such as 0.95,1.05")


def add_solver_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--solver", choices=SOLVERS)
    add_physics_flags(parser)
    add_moment_flag(parser)
    add_time_limit_flag(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run independent solves on this Dask cluster")


def solver_options(options: argparse.Namespace) -> dict[str, Any]:
    return {"solver": options.solver, "time_limit": options.time_limit, "scheduler": options.scheduler}


def add_decimal_flag(parser: Flags) -> None:
    parser.add_argument(
        "--decimal", choices=[".", ","], metavar="MARK", help="the file's decimal mark: . or ,"
    )


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document and nothing else")


def add_time_limit_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=number, metavar="S", help="end within about S seconds, with the best found"
    )


def save_output(scenario: Scenario, options: argparse.Namespace) -> None:
    try:
        save(scenario, options.output)
    except OSError as error:
        raise ScenarioError(f"Cannot write “{options.output}”: {error.strerror or error}.") from None


def write_scenario(scenario: Scenario, options: argparse.Namespace, **facts: Any) -> None:
    save_output(scenario, options)
    sizes = len(scenario.prosumers), len(scenario.links)
    if options.json:
        print_json({"output": options.output, "prosumers": sizes[0], "links": sizes[1], **facts})
    else:
        say(f"Wrote {options.output}: {counted(sizes[0], 'prosumer')}, {counted(sizes[1], 'link')}.")


def print_json(document: Any) -> None:
    print(msgspec.json.format(json.dumps(document, allow_nan=False)))  # json's own indenting is slow


def say(text: str) -> None:
    print(_printable(text))


def suggest_more_time(options: argparse.Namespace) -> None:
    if options.time_limit:
        say("A longer --time-limit may settle more.")


def complain(text: str) -> None:
    print(f"ceap: {_printable(text)}", file=sys.stderr)


def print_headline(figures: list[tuple[str, str]]) -> None:
    say(", ".join(f"{name} {figure}" for name, figure in figures))


def print_table(table: Table) -> None:
    if not table.rows:
        return
    header = [column.title for column in table.columns]
    lines = [[as_printed(_printable(cell)) for cell in line] for line in (header, *table.texts())]
    widths = [max(_width(line[column]) for line in lines) for column in range(len(header))]
    lines.insert(1, ["-" * width for width in widths])
    print()
    for line in lines:
        padded = []
        for cell, width, column in zip(line, widths, table.columns, strict=True):
            padding = " " * (width - _width(cell))
            padded.append(padding + cell if column.format else cell + padding)
        print("  ".join(padded).rstrip())


def _printable(text: str) -> str:
    """A name in a file must not steer the terminal."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = [letter for letter in text if not unicodedata.combining(letter)]
    return len(spacing) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in spacing)
