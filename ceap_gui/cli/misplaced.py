"""Tells which command takes a file that was given to another."""

import contextlib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from ceap_gui.model.base import ScenarioError

_ADVICE = {
    "scenario": "is a scenario: clear it with `ceap solve`.",
    "grid": "is a grid file: make a scenario of it with `ceap import`.",
    "table": "has no column of times. A list of prosumers or links goes to `ceap import`.",
    "series": "looks like a meter or price file: see it with `ceap series`, and use it with `ceap profile`.",
}


def advice(files: Sequence[str], wanted: Collection[str]) -> list[str]:
    from ceap_gui.files.file_kinds import ACCEPTED, kind_of  # a plain solve starts without the importers

    lines = []
    for path in map(Path, files):
        if path.is_file() and (kind := kind_of(path)) not in wanted:
            lines.append(ACCEPTED if kind == "unknown" else f"{path.name} {_ADVICE[kind]}")
    return lines


@contextlib.contextmanager
def explained(files: Sequence[str], wanted: Collection[str]) -> Iterator[None]:
    """Only after the reader has refused, since the kind of a file is a guess."""
    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(" ".join([str(error), *advice(files, wanted)])) from None
