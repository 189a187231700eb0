"""A pasted list of names becomes a street of households."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ceap_gui.model import edits
from ceap_gui.model.base import MAX_NAME, Point, ScenarioError
from ceap_gui.model.scenario import Link, Prosumer, Scenario

MAX_HOUSES = 500

_HEADERS = {"name", "names", "address", "house", "household", "member", "members", "prosumer"}
_WORD = re.compile(r"[^\W\d_]{2}|^\d*\s*[^\W\d_xX]\d*$")  # "1.5x-2" is a price, and "4b" a house
_BULLET = re.compile(r"^[-*•]\s+")


def names_in(text: str) -> list[str]:
    """One a line, or on one line between commas; of a table, the first column of words. Else empty."""
    lines = [line for line in text.replace("\ufeff", "").splitlines() if line.strip()]
    if len(lines) == 1:
        lines = re.split(r"[\t;]" if re.search(r"[\t;]", lines[0]) else ",", lines[0])
    if len(lines) > MAX_HOUSES + 1:
        raise ScenarioError(f"The list has {len(lines):,} entries; a street takes {MAX_HOUSES} names.")
    if text.lstrip().startswith(("{", "[", "<")):
        return []
    rows = [line.split("\t") for line in lines if line.strip()]
    for rank in range(min(max(map(len, rows), default=0), 20)):
        cells = [_BULLET.sub("", " ".join(row[rank].split())) for row in rows if rank < len(row)]
        names = [cell for cell in cells if cell]
        if names and names[0].casefold() in _HEADERS:
            del names[0]
        words = sum(bool(_WORD.search(name)) for name in names)
        if words > 1 and words > len(names) / 2:
            return _checked(names)
    return []


def _checked(names: list[str]) -> list[str]:
    if len(names) > MAX_HOUSES:
        raise ScenarioError(f"The list has {len(names):,} entries; a street takes {MAX_HOUSES} names.")
    for number, name in enumerate(names, 1):
        if len(name) > MAX_NAME:
            raise ScenarioError(f"Name {number} has {len(name):,} characters; the limit is {MAX_NAME}.")
    return names


def places_for(scenario: Scenario, count: int) -> list[Point]:
    """Under all that is drawn, in rows that wind to and fro so that neighbours stay side by side."""
    taken = [each.position for each in scenario.prosumers if each.position]
    left = min((x for x, _ in taken), default=0.0)
    top = max((y + edits.SPACING for _, y in taken), default=0.0)
    in_a_row = max(7, round((2.5 * count) ** 0.5))
    places = []
    for number in range(count):
        row, column = divmod(number, in_a_row)
        if row % 2:
            column = in_a_row - 1 - column
        places.append(edits.snapped((left + column * edits.SPACING, top + row * edits.SPACING)))
    return places


def with_street(scenario: Scenario, street: Sequence[Prosumer], feeder: str | None) -> Scenario:
    ids = [each.id for each in street]
    if feeder is not None:
        ids.insert(0, feeder)
    return edits.add(scenario, *street, *(Link(source, target, None) for source, target in pairwise(ids)))
