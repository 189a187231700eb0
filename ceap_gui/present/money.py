"""Sums as people say them: 3,712 €, where the scenario counts 371160 c€."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from statistics import median

from ceap_gui.model.numbers import money, rounded, signed
from ceap_gui.model.scenario import Units
from ceap_gui.model.units import whole_currency
from ceap_gui.present.table import Column, Table

_WITHOUT_CENTS = 100


def grouped(number: float) -> str:
    """An amount of energy or of hours: whole from 100 on, with commas between thousands."""
    return f"{number:,.0f}".replace("-", "−") if 100 <= abs(number) < 1e15 else rounded(number)


class Money:
    """Takes amounts in the scenario's unit, and writes them in its whole currency."""

    def __init__(self, units: Units) -> None:
        self.unit, self._per_whole = whole_currency(units.money)

    def __call__(self, amount: float) -> str:
        return f"{self.number(amount)}\N{NO-BREAK SPACE}{self.unit}"

    def whole(self, amount: float) -> float:
        return amount / self._per_whole

    def number(self, amount: float) -> str:
        return self.written(self.whole(amount))

    @staticmethod
    def alike(wholes: Sequence[float]) -> Callable[[float], str]:
        """For a table, whose sums all show cents or all do not."""
        decimals = 0 if wholes and median(map(abs, wholes)) >= 300 else 2
        return lambda whole: f"{round(whole, decimals) + 0.0:,.{decimals}f}".replace("-", "−")

    @staticmethod
    def written(whole: float) -> str:
        """Of an amount that is in the whole currency already. Cents show below 100."""
        cents = round(whole, 2) + 0.0
        return grouped(cents) if abs(cents) >= _WITHOUT_CENTS else f"{cents:.2f}".replace("-", "−")


def said(units: Units, amount: float) -> str:
    """A sum for a sentence: 3,712 € or 7.90 €, and 40.5 c€ where that is less than one euro."""
    cash = Money(units)
    if abs(cash.whole(amount)) >= 1:
        return cash(amount)
    return units.of_money(amount) if cash.unit == units.money else f"{rounded(amount)} {units.money}"


def said_bound(units: Units, amount: float, outwards: Callable[[float], int]) -> str:
    """A bound, in the unit that `said` gives it. It is rounded outwards, so that it stays one."""
    cash = Money(units)
    if cash.unit == units.money or abs(cash.whole(amount)) < 1:
        return units.of_money(amount)
    cents = outwards(round(cash.whole(amount) * 100, 6)) / 100
    return f"{cents:,.2f}\N{NO-BREAK SPACE}{cash.unit}".replace("-", "−")


def said_ceiling(units: Units, bound: float, found: float) -> str:
    """An upper bound. It is never below what was found, even where `said` rounds that up."""
    per_whole = whole_currency(units.money)[1]
    if abs(found) >= _WITHOUT_CENTS * per_whole:
        bound = max(bound, round(round(found / per_whole, 2)) * per_whole)
    return said_bound(units, bound, math.ceil)


def axis(units: Units, amounts: Iterable[float]) -> tuple[str, float]:
    """The unit for a chart of these sums, and how many of the scenario's make one of it."""
    unit, per_whole = whole_currency(units.money)
    return (unit, per_whole) if max(map(abs, amounts), default=0) >= per_whole else (units.money, 1)


def signed_money(change: float) -> str:
    return signed(change, money)


def readable(table: Table, units: Units) -> Table:
    """For the eye: its sums in the whole currency, once one reaches 1 €. Files keep the table as it was."""
    cash, tag = Money(units), f"({units.money})"
    if not table.columns or cash.unit == units.money:
        return table
    corner = table.columns[0]
    unit_in_corner = corner.format is None and tag in corner.title
    sums = {
        index
        for index, column in enumerate(table.columns)
        if column.format in (money, signed_money) and (unit_in_corner or tag in column.title)
    }
    wholes = [cash.whole(c) for row in table.rows for i in sums if isinstance(c := row[i], int | float)]
    if max(map(abs, wholes), default=0) < 1:
        return table
    write = Money.alike(wholes)

    def plain(amount: float) -> str:
        return write(cash.whole(amount))

    columns = list(table.columns)
    for index, column in enumerate(columns):
        title = column.title.replace(tag, f"({cash.unit})")
        if index in sums:
            columns[index] = Column(title, plain if column.format is money else partial(signed, write=plain))
        elif column.format is None:
            columns[index] = Column(title)
    return table._replace(columns=columns)
