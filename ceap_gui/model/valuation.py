"""Piecewise-linear valuations: rows, their maximum, and the canonical form of the paper's Lemma 3."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from operator import attrgetter
from typing import Annotated

from ceap_gui.model.base import Frozen, Number
from ceap_gui.model.fields import (
    ENERGY_PER_SLOT,
    MONEY_PER_SLOT,
    PRICE,
)

# Values this close, relative to the terms that made them, differ only by rounding.
_ROUNDING = 1e-12
_least_amount, _greatest_amount = attrgetter("min"), attrgetter("max")


class Row(Frozen, frozen=True, omit_defaults=False):
    """Worth slope·x + intercept for any amount x from min to max. Negative amounts are sold."""

    min: Annotated[Number, ENERGY_PER_SLOT]
    max: Annotated[Number, ENERGY_PER_SLOT]
    slope: Annotated[Number, PRICE]
    intercept: Annotated[Number, MONEY_PER_SLOT] = 0.0

    def at(self, amount: float) -> float:
        return self.slope * amount + self.intercept

    def between(self, low: float, high: float) -> "Row":
        return Row(low, high, self.slope, self.intercept)


Offer = tuple[Row, ...]
Stretch = tuple[Row, ...]
"""Adjoining rows that form one continuous concave function, or a single point."""

NO_TRADE: Offer = (Row(0.0, 0.0, 0.0, 0.0),)


def value_at(offer: Iterable[Row], amount: float) -> float:
    """The value of the best row that holds the amount; minus infinity if none does."""
    best = -math.inf
    for row in offer:
        if row.min <= amount <= row.max and (value := row.slope * amount + row.intercept) > best:
            best = value
    return best


def extent(offer: Sequence[Row]) -> tuple[float, float]:
    return min(row.min for row in offer), max(row.max for row in offer)


def must_trade(offer: Offer) -> bool:
    return bool(offer) and value_at(offer, 0.0) == -math.inf


def slopes_at(offer: Offer, amount: float) -> tuple[float | None, float | None]:
    """The marginal prices just below and just above an amount; None where it ends, drops or has a gap."""
    holders = [row for row in offer if row.min <= amount <= row.max]
    if len(holders) > 1:
        best = max(holders, key=lambda row: row.at(amount))
        holders = [row for row in holders if compare_at(row, best, amount) == 0]
    below = min((row.slope for row in holders if row.min < amount), default=None)
    return below, max((row.slope for row in holders if row.max > amount), default=None)


def compare_at(first: Row, second: Row, amount: float) -> int:
    """1, 0 or -1 as the first row's line is above, on or below the second's."""
    size = (abs(first.slope) + abs(second.slope)) * abs(amount) + abs(first.intercept) + abs(second.intercept)
    difference = first.at(amount) - second.at(amount)
    if abs(difference) <= _ROUNDING * size:
        return 0
    return 1 if difference > 0 else -1


def canonical(offer: Sequence[Row]) -> Offer:
    """The same valuation as ordered rows that share end points at most. Gaps, jumps and points stay."""
    intervals, points = _intervals_and_points(offer)
    if not points:
        return tuple(intervals)
    cuts = [point.min for point in points]
    pieces = list(points)
    for row in intervals:
        inner = [x for x in cuts[bisect_left(cuts, row.min) : bisect_left(cuts, row.max)] if x > row.min]
        pieces.extend(row.between(low, high) for low, high in pairwise([row.min, *inner, row.max]))
    return tuple(sorted(pieces, key=lambda row: (row.min, row.max)))


def concave_stretches(offer: Sequence[Row]) -> list[Stretch]:
    """The fewest concave functions, in order, whose maximum is the valuation."""
    if len(offer) == 1:
        return [(offer[0],)]
    intervals, points = _intervals_and_points(offer)
    runs: list[list[Row]] = []
    last = None
    for row in intervals:
        if last and last.max == row.min and row.slope <= last.slope and compare_at(last, row, row.min) == 0:
            runs[-1].append(row)
        else:
            runs.append([row])
        last = row
    stretches = list(map(tuple, runs))
    if points:
        stretches += [(point,) for point in points]
        stretches.sort(key=lambda stretch: (stretch[0].min, stretch[-1].max))
    return stretches


def combined(first: Offer, second: Offer) -> Offer:
    """The offer of two devices behind one meter, which share each amount as is best for them."""
    rows = []
    for a, b in product(concave_stretches(first), concave_stretches(second)):
        amount, value = tidy(a[0].min + b[0].min, abs(a[0].min)), a[0].at(a[0].min) + b[0].at(b[0].min)
        for row in sorted(a + b, key=lambda row: -row.slope):
            end = tidy(amount + row.max - row.min, max(abs(amount), abs(row.min), abs(row.max)))
            rows.append(Row(amount, end, row.slope, tidy(value - row.slope * amount, abs(value))))
            amount, value = end, rows[-1].at(end)
    return canonical(rows)


def _intervals_and_points(offer: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """The upper envelope of the proper intervals, and the single points that rise above it."""
    proper: list[Row] = []
    best: dict[float, Row] = {}
    for row in offer:
        if row.min < row.max:
            proper.append(row)
        elif row.min == row.max and (row.min not in best or compare_at(row, best[row.min], row.min) > 0):
            best[row.min] = row
    proper.sort(key=_least_amount)
    intervals = _envelope(proper)
    points = []
    for amount in sorted(best):
        first = bisect_left(intervals, amount, key=_greatest_amount)
        for row in intervals[first : first + 2]:
            if row.min <= amount and compare_at(best[amount], row, amount) <= 0:
                break
        else:
            points.append(best[amount])
    return intervals, points


def _envelope(rows: list[Row]) -> list[Row]:
    for left, right in pairwise(rows):
        if left.max > right.min:
            half = len(rows) // 2
            return _joined(_maximum(_envelope(rows[:half]), _envelope(rows[half:])))
    return _joined(rows)


def _maximum(first: list[Row], second: list[Row]) -> list[Row]:
    """The maximum of two ordered lists of intervals, neither of which overlaps itself."""
    pieces = []
    i = j = 0
    for low, high in pairwise(sorted({x for row in first + second for x in (row.min, row.max)})):
        while i < len(first) and first[i].max <= low:
            i += 1
        while j < len(second) and second[j].max <= low:
            j += 1
        active = [row for row in first[i : i + 1] + second[j : j + 1] if row.min <= low]
        if len(active) == 2:
            pieces.extend(_better(active[0], active[1], low, high))
        elif active:
            pieces.append(active[0].between(low, high))
    return pieces


def _better(first: Row, second: Row, low: float, high: float) -> list[Row]:
    at_low, at_high = compare_at(first, second, low), compare_at(first, second, high)
    if at_low * at_high >= 0:
        return [(first if at_low + at_high >= 0 else second).between(low, high)]
    left, right = (first, second) if at_low > 0 else (second, first)
    crossing = (second.intercept - first.intercept) / (first.slope - second.slope)
    crossing = min(max(tidy(crossing), low), high)
    return [row for row in (left.between(low, crossing), right.between(crossing, high)) if row.min < row.max]


def _joined(rows: list[Row]) -> list[Row]:
    joined: list[Row] = []
    for row in rows:
        last = joined[-1] if joined else None
        if last and last.max == row.min and last.slope == row.slope and compare_at(last, row, row.min) == 0:
            joined[-1] = last.between(last.min, row.max)
        else:
            joined.append(row)
    return joined


def tidy(number: float, size: float = 0.0) -> float:
    """Drops the rounding noise of a computed number, so that 0.1 + 0.2 reads 0.3.

    `size` is the size of the terms it was computed from, where they may have cancelled.
    """
    size = max(size, abs(number))
    if size == 0 or not math.isfinite(size):
        return number + 0.0
    return round(number, 13 - math.floor(math.log10(size))) + 0.0


def amount_ranges(offer: Offer, sells: bool) -> list[tuple[float, float]]:
    """The amounts that can be bought, or sold, as ordered positive ranges."""
    spans = ((-row.max, -row.min) if sells else (row.min, row.max) for row in offer)
    ranges: list[tuple[float, float]] = []
    for low, high in sorted((max(low, 0.0), high) for low, high in spans if high > 0):
        if ranges and low <= ranges[-1][1]:
            ranges[-1] = ranges[-1][0], max(ranges[-1][1], high)
        else:
            ranges.append((low, high))
    return ranges
