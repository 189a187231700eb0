"""The numbers of one text: typed ones read as typed, and those that differ never read alike."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from ceap_gui.model.following import Followed
from ceap_gui.model.numbers import significant
from ceap_gui.model.scenario import Link
from ceap_gui.model.valuation import Offer

Text = TypeVar("Text")

_USUAL_DIGITS = 4
_MOST_TYPED_DIGITS = 12  # a longer number was computed by whatever wrote the file
_ALL_DIGITS = 17
_NOISE = 1e-13


def typed_numbers(offers: Iterable[Offer], links: Iterable[Link] = ()) -> list[float]:
    """The numbers of these offers and links, less those of offers that follow a household."""
    numbers = [link.capacity for link in links if link.capacity]
    for offer in offers:
        if not isinstance(offer, Followed):
            for row in offer:
                numbers += (row.min, row.max, row.slope, row.intercept)
    return numbers


class Figures:
    """Writes numbers. Inside `compose`, it sees all of a text's numbers before it chooses digits."""

    def __init__(self, typed: Iterable[float] = ()) -> None:
        self._typed = set(map(abs, typed))
        self._seen: set[float] = set()
        self._shown: dict[float, float] = {}

    def __call__(self, number: float) -> str:
        self._seen.add(number)
        if number in self._shown:
            return _text(self._shown[number])
        return _text(_cut(number, self._least_digits(number)))

    def is_typed(self, number: float) -> bool:
        return abs(number) in self._typed

    def compose(self, write: Callable[[], Text]) -> Text:
        """Calls `write` twice: once to learn its numbers, and once for the text."""
        self._seen, self._shown = set(), {}
        write()
        self._shown = self._readings()
        return write()

    def _least_digits(self, number: float) -> int:
        if self.is_typed(number) and significant(number, _MOST_TYPED_DIGITS) == number:
            return _MOST_TYPED_DIGITS
        return _USUAL_DIGITS

    def _readings(self) -> dict[float, float]:
        """Neighbours gain digits until the numbers read in the order in which they are."""
        meant = self._without_noise()
        digits = {number: self._least_digits(number) for number in sorted(meant.values())}
        for _ in range(_ALL_DIGITS):
            confused: set[float] = set()
            for low, high in pairwise(digits):
                if _cut(low, digits[low]) >= _cut(high, digits[high]):
                    confused |= {low, high}
            if not confused:
                break
            for number in confused:
                digits[number] += 1
        return {seen: _cut(number, digits[number]) for seen, number in meant.items()}

    def _without_noise(self) -> dict[float, float]:
        """A computed number stands for another that it misses only by rounding, as 0.1 + 0.2 does 0.3."""
        meant = {number: number for number in self._seen if self.is_typed(number)}
        for number in sorted(self._seen - meant.keys()):
            close = (other for other in meant.values() if math.isclose(number, other, rel_tol=_NOISE))
            meant[number] = next(close, number)
        return meant


def as_typed(number: float) -> str:
    return Figures([number])(number)


def _is_plain(number: float) -> bool:
    return number == 0 or 1e-6 <= abs(number) < 1e12


def _cut(number: float, digits: int) -> float:
    """To significant digits, but keeping all before the decimal point."""
    if _is_plain(number):
        digits = max(digits, len(str(int(abs(number)))))
    return significant(number, digits)


def _text(number: float) -> str:
    decimal = Decimal(repr(float(number) + 0.0)).normalize()
    if not _is_plain(number):
        text = f"{decimal:e}"
    elif abs(number) < 10_000:
        text = f"{decimal:f}"
    else:
        text = f"{decimal:,f}".replace(",", "\N{NO-BREAK SPACE}")
    return text.replace("-", "−")
