"""An offer as cells of text, in the paper's rows or in price steps."""

import re
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from ceap_gui.model.base import MAX_ROWS, ScenarioError
from ceap_gui.model.numbers import exact, parse_number, parse_price, price_text
from ceap_gui.model.scenario import Units
from ceap_gui.model.steps import Step, from_steps, to_steps
from ceap_gui.model.valuation import Offer, Row

Cells = list[list[str]]
Value = TypeVar("Value")


class CellError(NamedTuple):
    row: int
    column: int
    message: str
    unfinished: bool = False


class Doubt(NamedTuple):
    """A valid cell that was perhaps meant otherwise."""

    question: str
    accept: str
    decline: str
    cells: Cells
    """The table as it would be if the answer is yes."""


class CellFormat(Generic[Value]):
    """Converts between a value and rows of text."""

    header_words: ClassVar[tuple[tuple[str, ...], ...]]
    """For each column, the headers by which a pasted table may name it."""
    most_rows = MAX_ROWS

    def titles(self, units: Units) -> list[str]:
        raise NotImplementedError

    def cells(self, value: Value) -> Cells:
        raise NotImplementedError

    def parsers(self) -> Sequence[Callable[[str, str | None], Any]]:
        raise NotImplementedError

    def build(self, rows: list[list[Any]]) -> Value:
        raise NotImplementedError

    def row_error(self, row: list[Any]) -> tuple[int, str] | None:
        return None

    def doubt(self, cells: Cells, before: Cells, units: Units, decimal_mark: str | None) -> Doubt | None:
        """About valid cells that have just replaced `before`."""
        return None

    def read(self, cells: Cells, decimal_mark: str | None = None) -> tuple[Value | None, list[CellError]]:
        """The value, or every cell that is in its way. Empty rows are skipped."""
        rows, errors = [], []
        for number, texts in enumerate(cells):
            if not any(text.strip() for text in texts):
                continue
            row = []
            for column, (parse, text) in enumerate(zip(self.parsers(), texts, strict=True)):
                try:
                    row.append(parse(text, decimal_mark))
                except ScenarioError as error:
                    errors.append(CellError(number, column, str(error), unfinished=not text.strip()))
            if len(row) == len(texts) and (problem := self.row_error(row)):
                errors.append(CellError(number, *problem))
            rows.append(row)
        return (None, errors) if errors else (self.build(rows), [])

    def arranged(self, pasted: Cells, decimal_mark: str | None) -> tuple[Cells, bool]:
        """Pasted rows without title and header, in this sheet's column order; and whether it had a header."""
        start = next((i for i, row in enumerate(pasted) if self._is_data(row)), len(pasted))
        for header in reversed(pasted[:start]):
            named = {self._column_named(title): index for index, title in enumerate(header)}
            order = [named[column] for column in range(len(self.header_words)) if column in named]
            if len(order) == len(list(filter(None, header))) >= len(self.parsers()):
                return [[row[index] for index in order] for row in pasted[start:]], True
        return pasted[start:] or pasted[-1:], False

    def _is_data(self, row: list[str]) -> bool:
        """A title may start with a number too, but then has words in it."""
        return any(re.fullmatch(r"[^a-df-wyz]*\d[^a-df-wyz]*", cell[:200], re.IGNORECASE) for cell in row)

    def _column_named(self, title: str) -> int | None:
        word = "".join(letter if letter.isalpha() else " " for letter in title.lower()).split()[:1]
        return next((i for i, words in enumerate(self.header_words) if word and word[0] in words), None)


class RowsSheet(CellFormat[Offer]):
    header_words = (
        ("from", "min", "minimum", "low", "lower"),
        ("to", "max", "maximum", "high", "upper"),
        ("price", "value", "slope", "function"),
        ("intercept", "constant"),
    )

    def titles(self, units: Units) -> list[str]:
        return [f"From ({units.energy})", f"To ({units.energy})", f"Price ({units.money})"]

    def cells(self, value: Offer) -> Cells:
        return [[exact(row.min), exact(row.max), price_text(row.slope, row.intercept)] for row in value]

    def parsers(self) -> Sequence[Callable[[str, str | None], Any]]:
        return parse_number, parse_number, parse_price

    def row_error(self, row: list[Any]) -> tuple[int, str] | None:
        if row[0] > row[1]:
            return 1, f"From ({exact(row[0])}) is above To ({exact(row[1])}). Put the lower amount first."
        return None

    def build(self, rows: list[list[Any]]) -> Offer:
        return tuple(Row(low, high, *price) for low, high, price in rows)

    def doubt(self, cells: Cells, before: Cells, units: Units, decimal_mark: str | None) -> Doubt | None:
        """A bare number is a lump sum, which people type when they mean a price for each unit."""
        known = {row[2] for row in before}
        meant, sums = [list(row) for row in cells], []
        for row in meant:
            if not row[2].strip() or row[2] in known or "x" in row[2].lower():
                continue
            lump = parse_price(row[2], decimal_mark)[1]
            if lump and parse_number(row[0], decimal_mark) < parse_number(row[1], decimal_mark):
                row[2] = price_text(lump, 0.0)
                sums.append(exact(lump))
        if not sums:
            return None
        others = " The same goes for the other bare numbers." if len(sums) > 1 else ""
        question = (
            f"Did you mean {sums[0]} {units.money} per {units.energy}? "
            f"A bare {sums[0]} is one sum, whatever the amount.{others}"
        )
        return Doubt(question, f"Yes, per {units.energy}", "No, one sum", meant)

    def arranged(self, pasted: Cells, decimal_mark: str | None) -> tuple[Cells, bool]:
        """Also takes the file's columns: min, max, slope and perhaps intercept."""
        rows, had_header = super().arranged(pasted, decimal_mark)
        has_slopes = had_header and any(cell.lower().startswith("slope") for row in pasted for cell in row)
        if rows and (len(rows[0]) == 4 or has_slopes):
            for number, row in enumerate(rows, 1):
                try:
                    slope, intercept = (parse_number(t or "0", decimal_mark) for t in [*row, ""][2:4])
                except ScenarioError as error:
                    raise ScenarioError(f"Pasted row {number}, slope and intercept: {error}") from None
                row[2:] = [price_text(slope, intercept)]
        return rows, had_header


class StepsSheet(CellFormat[Offer]):
    header_words = (("step", "direction", "side", "role"), ("amount", "quantity", "volume"), ("price", "at"))

    def titles(self, units: Units) -> list[str]:
        return ["Step", f"Amount ({units.energy})", f"Price ({units.price})"]

    def cells(self, value: Offer) -> Cells:
        return [["sell" if s.sells else "buy", exact(s.amount), exact(s.price)] for s in to_steps(value)]

    def parsers(self) -> Sequence[Callable[[str, str | None], Any]]:
        return _parse_side, _parse_amount, parse_number

    def build(self, rows: list[list[Any]]) -> Offer:
        return from_steps([Step(*row) for row in rows])

    def arranged(self, pasted: Cells, decimal_mark: str | None) -> tuple[Cells, bool]:
        """Also takes amounts and prices alone. As in rows, a negative amount is sold."""
        rows, had_header = super().arranged(pasted, decimal_mark)
        for header in reversed(pasted[: len(pasted) - len(rows)]):
            named = [self._column_named(title) for title in header]
            if named in ([1, 2], [2, 1]):
                return [_with_side(row[named.index(1)], row[named.index(2)]) for row in rows], True
        return rows, had_header


def _with_side(amount: str, price: str) -> list[str]:
    if amount.startswith(("-", "−")):
        return ["sell", amount[1:].strip(), price]
    return ["buy", amount, price]


def _parse_side(text: str, _: str | None) -> bool:
    word = text.strip().lower()
    if not word or not ("sells".startswith(word) or "buys".startswith(word)):
        raise ScenarioError("Write buy or sell (b or s will do).")
    return word[0] == "s"


def _parse_amount(text: str, decimal_mark: str | None) -> float:
    amount = parse_number(text, decimal_mark)
    if amount <= 0:
        raise ScenarioError("A step's amount must be above 0.")
    return amount
