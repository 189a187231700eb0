"""Reads the floats of an offer as the fractions that were meant."""

import math
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from ceap_gui.model.valuation import Offer, Row, compare_at, concave_stretches

_DIVISORS = (3, 7, 9, 11, 13, 21, 27)
_MOST_TYPED_DIGITS = 13


class Ratio(NamedTuple):
    numerator: int
    denominator: int
    typed: bool = True
    """Otherwise it was computed, and sums that should match it may be a rounding off."""

    def times(self, multiple: int) -> int:
        """The multiple must be one of the denominator."""
        return self.numerator * (multiple // self.denominator)


def _decimal(text: str) -> tuple[int, int, int]:
    """Numerator, denominator and the count of significant digits."""
    mantissa, _, exponent = text.partition("e")
    whole, _, decimals = mantissa.partition(".")
    decimals = decimals.rstrip("0")
    numerator, power = int(whole + decimals), int(exponent or 0) - len(decimals)
    count = len(str(abs(numerator)).rstrip("0"))
    return numerator * 10 ** max(power, 0), 10 ** max(-power, 0), count


@lru_cache(maxsize=2**15)
def ratio(number: float) -> Ratio:
    """0.1 is a tenth, 0.30000000000000004 is three tenths, and 0.3333333333333333 is a third."""
    numerator, denominator, count = _decimal(repr(float(number)))
    if count <= 11:
        return Ratio(numerator, denominator)
    top, bottom, digits = _decimal(f"{number:.14e}")
    if digits <= 11:
        return Ratio(top, bottom)
    for divisor in _DIVISORS:
        top, bottom, digits = _decimal(f"{number * divisor:.12e}")
        if digits <= 9 and top % divisor and count >= digits + 7 and _is_near(top, bottom * divisor, number):
            return Ratio(top, bottom * divisor)
    return Ratio(numerator, denominator, count <= _MOST_TYPED_DIGITS)


def _is_near(numerator: int, denominator: int, number: float) -> bool:
    return abs(numerator / denominator - number) <= 5e-14 * abs(number)


class Digits(Struct, eq=False):
    """An offer as concave runs of rows, and the denominators that make its numbers whole."""

    runs: list[list[Row]]
    energy_denominator: int
    price_denominator: int
    money_denominator: int
    typed: bool
    rounded: bool
    """Whether some amount, as a fraction, is not quite the float in the file."""
    size: float
    steepest: float


def digits_of(offer: Offer) -> Digits:
    ends = {x for row in offer for x in (row.min, row.max)}
    runs = [list(stretch) for stretch in concave_stretches(offer)]
    if any(row.min not in ends or row.max not in ends for run in runs for row in run):
        runs = _runs_as_given(offer)  # the point where two rows cross cannot be computed exactly in floats
    amounts = [ratio(x) for x in ends]
    return Digits(
        runs,
        math.lcm(*[amount.denominator for amount in amounts]),
        math.lcm(*[ratio(row.slope).denominator for row in offer]),
        math.lcm(*[ratio(anchor_of(run)[1].intercept).denominator for run in runs]),
        all(amount.typed for amount in amounts),
        any(amount.numerator / amount.denominator != x for amount, x in zip(amounts, ends, strict=True)),
        max(map(abs, ends)),
        max([abs(row.slope) for row in offer]),
    )


def anchor_of(run: list[Row]) -> tuple[float, Row]:
    """The amount nearest 0, and its row. Values are summed from there, so rounding makes no false jumps."""
    anchor = min(max(0.0, run[0].min), run[-1].max)
    return anchor, next(row for row in run if row.max >= anchor)


def _runs_as_given(offer: Offer) -> list[list[Row]]:
    runs: list[list[Row]] = []
    for row in sorted(
        offer, key=lambda row: (row.min == row.max, row.min, row.max, row.slope, row.intercept)
    ):
        last = runs[-1][-1] if runs else None
        joins = last and last.min < last.max == row.min < row.max and row.slope <= last.slope
        if last and joins and compare_at(last, row, row.min) == 0:
            runs[-1].append(row)
        else:
            runs.append([row])
    return runs
