"""The `ceap` command: parses the line, runs one subcommand, and turns errors into exit statuses."""

import argparse
import atexit
import gc
import importlib
import os
import sys
import time
from collections.abc import Sequence

from ceap_gui import __version__
from ceap_gui.cli import verbose
from ceap_gui.cli.encoding import prepare_streams
from ceap_gui.jobs.process import Job, start_ahead
from ceap_gui.jobs.warming import load, load_for_one_solve
from ceap_gui.markets.monitor import SolverError

_SHARED_COMMANDS = ("series", "derive", "export", "importing", "generate", "year_data")
# Each of these has a module of its name, and its work is done by the modules listed.
_QUICK_STARTS = {
    "solve": Job(load_for_one_solve, (["ceap_gui.jobs.spot", "ceap_gui.markets.spot.solvers.methods"],)),
    "explain": Job(load, (["ceap_gui.jobs.spot", "ceap_gui.present.spot.explanation"],)),
    "auction": Job(load, (["ceap_gui.markets.auction.clearing"],)),
    "year": Job(load, (["ceap_gui.studies.year.study"],)),
}


def _modules(words: list[str]) -> list[str]:
    """For the usual commands, a solver process gets ready while only that command's code is loaded."""
    if words and words[0] in _QUICK_STARTS:
        start_ahead(_QUICK_STARTS[words[0]])
        return words[:1]
    from ceap_gui.jobs.markets import MARKETS

    return [*(name for market in MARKETS.values() for name in market.commands), *_SHARED_COMMANDS]


def main(arguments: Sequence[str] | None = None) -> int:
    started, given = time.time(), list(sys.argv[1:] if arguments is None else arguments)
    prepare_streams()
    words = verbose.without_flag(given)
    if arguments is None and words[:1] == ["solve"]:  # this process only reads, waits, prints and ends
        gc.disable()
        atexit.register(gc.freeze)
    try:
        if words == given:
            return _run(words, started)
        with verbose.showing_log():
            return _run(words, started)
    except KeyboardInterrupt:
        return 130


def _run(words: list[str], started: float) -> int:
    modules = _modules(words)

    from ceap_gui.api.base import command
    from ceap_gui.cli.common import BAD_INPUT, NO_RESULT, complain
    from ceap_gui.cli.progress import showing
    from ceap_gui.model.base import ScenarioError

    parser = argparse.ArgumentParser(
        prog="ceap",
        description="Clear local energy markets without a display.",
        epilog=f"With {verbose.FLAG}, any command logs what it does to standard error. "
        "Exit status: 0 a result, 1 no feasible result, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name in modules:
        importlib.import_module(f"ceap_gui.cli.{name}").register(commands)
    if "--prices" in words[:-1]:  # or argparse would take a list that starts with a minus for a flag
        at = words.index("--prices")
        words[at : at + 2] = ["=".join(words[at : at + 2])]
    options = parser.parse_args(words)
    try:
        with showing() as watching, command.running(started, watching):
            status: int = options.run(options)
        sys.stdout.flush()
    except (ScenarioError, SolverError) as error:
        complain(str(error))
        return BAD_INPUT if isinstance(error, ScenarioError) else NO_RESULT
    except BrokenPipeError:  # as in `ceap solve big.json | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
