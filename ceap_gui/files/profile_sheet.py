"""A household's day as cells of text, one row per slot."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ceap_gui.files.offer_sheets import CellFormat, Cells
from ceap_gui.model.base import MAX_SLOTS
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Units


class Day(NamedTuple):
    demand: tuple[float, ...]
    buy: tuple[float, ...]
    sell: tuple[float, ...]


class ProfileSheet(CellFormat[Day]):
    header_words = (("demand", "net", "load"), ("buy", "buys"), ("sell", "sells"))
    most_rows = MAX_SLOTS

    def titles(self, units: Units) -> list[str]:
        return [f"Net ({units.energy})", "Buys at", "Sells at"]

    def cells(self, value: Day) -> Cells:
        return [[exact(number) for number in row] for row in zip(*value, strict=False)]

    def parsers(self) -> Sequence[Callable[[str, str | None], Any]]:
        return (parse_number,) * 3

    def build(self, rows: list[list[Any]]) -> Day:
        return Day(*(tuple(row[column] for row in rows) for column in range(3)))
