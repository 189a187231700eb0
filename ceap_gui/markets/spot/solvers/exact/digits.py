"""Reads the floats of an offer as the fractions that were meant."""

import math
from functools import lru_cache

from msgspec import Struct

from ceap_gui.model.valuation import Offer, Row, Stretch, compare_at, concave_stretches

_DIVISORS = (3, 7, 9, 11, 13, 21, 27)
_MOST_TYPED_DIGITS = 13


class Ratio(Struct, frozen=True, gc=False):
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
    text = repr(float(number))
    if len(text) <= 12 and "e" not in text:  # as nearly all typed numbers are
        whole, _, decimals = text.rstrip("0").partition(".")
        return Ratio(int(whole + decimals), 10 ** len(decimals))
    numerator, denominator, count = _decimal(text)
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

    runs: list[Stretch]
    energy_denominator: int
    price_denominator: int
    money_denominator: int
    typed: bool
    rounded: bool
    """Whether some amount, as a fraction, is not quite the float in the file."""
    size: float
    steepest: float
    intercept: float
    """The size of the largest that counts."""


def digits_of(offer: Offer) -> Digits:
    ends: set[float] = set()
    per_energy = per_price = per_money = 1
    steepest, typed, rounded = 0.0, True, False
    for row in offer:
        ends.add(row.min)
        ends.add(row.max)
        per_price = math.lcm(per_price, ratio(row.slope).denominator)
        if abs(row.slope) > steepest:
            steepest = abs(row.slope)
    for end in ends:
        amount = ratio(end)
        per_energy = math.lcm(per_energy, amount.denominator)
        typed = typed and amount.typed
        rounded = rounded or amount.numerator / amount.denominator != end
    runs = concave_stretches(offer)
    if _has_other_ends(runs, ends):
        runs = _runs_as_given(offer)  # the point where two rows cross cannot be computed exactly in floats
    largest = 0.0
    for run in runs:
        if intercept := anchor_of(run)[1].intercept:
            per_money = math.lcm(per_money, ratio(intercept).denominator)
            largest = max(largest, abs(intercept))
    return Digits(
        runs, per_energy, per_price, per_money, typed, rounded, max(map(abs, ends)), steepest, largest
    )


def _has_other_ends(runs: list[Stretch], ends: set[float]) -> bool:
    for run in runs:
        for row in run:
            if row.min not in ends or row.max not in ends:
                return True
    return False


def anchor_of(run: Stretch) -> tuple[float, Row]:
    """The amount nearest 0, and its row. Values are summed from there, so rounding makes no false jumps."""
    if run[0].min >= 0:
        return run[0].min, run[0]
    for row in run:
        if row.max >= 0:
            return 0.0, row
    return run[-1].max, run[-1]


def _runs_as_given(offer: Offer) -> list[Stretch]:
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
    return [tuple(run) for run in runs]
