"""A table of figures whose rows may stand for things on the canvas."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ceap_gui.model.scenario import LinkKey

Cell = str | float | None
"""None is a figure that does not exist."""


class Column(NamedTuple):
    title: str
    format: Callable[[float], str] | None = None
    """How its figures are written; None for a column of text."""

    def text(self, cell: Cell) -> str:
        if cell is None:
            return "–"
        return cell if isinstance(cell, str) else (self.format or str)(cell)


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    subjects: Sequence[str | LinkKey | None] = ()
    """The prosumer (by id) or link that each row is about."""

    def texts(self) -> list[list[str]]:
        return [[c.text(cell) for c, cell in zip(self.columns, row, strict=True)] for row in self.rows]
