"""A household's day as cells of text, one row per slot."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ceap_gui.files.offer_sheets import CellFormat, Cells
from ceap_gui.model.base import MAX_SLOTS
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Units

_GAP = "gap"


class Day(NamedTuple):
    """Named as a household's series. A gap is `math.nan` itself, so that equal days compare equal."""

    demand: tuple[float, ...]
    generation: tuple[float, ...]
    buy_price: tuple[float, ...]
    sell_price: tuple[float, ...]


def _parse(text: str, decimal_mark: str | None) -> float:
    return math.nan if text.strip().casefold() == _GAP else parse_number(text, decimal_mark)


class ProfileSheet(CellFormat[Day]):
    header_words = (
        ("demand", "net", "load"),
        ("generation", "makes", "solar", "pv"),
        ("buy", "buys"),
        ("sell", "sells"),
    )
    most_rows = MAX_SLOTS

    def titles(self, units: Units) -> list[str]:
        return ["Demand", "Makes", "Buys at", "Sells at"]

    def cells(self, value: Day) -> Cells:
        return [[_GAP if math.isnan(n) else exact(n) for n in row] for row in zip(*value, strict=False)]

    def parsers(self) -> Sequence[Callable[[str, str | None], Any]]:
        return (_parse,) * 4

    def build(self, rows: list[list[Any]]) -> Day:
        return Day(*(tuple(row[column] for row in rows) for column in range(4)))
