"""An offer as price steps out from 0: "the first 2 kWh at 30, the next 3 at 22"."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import rounded
from ceap_gui.model.valuation import Offer, Row, canonical, compare_at, must_trade, tidy, value_at


class Step(NamedTuple):
    sells: bool
    amount: float
    price: float


def to_steps(offer: Offer) -> list[Step]:
    """The buying steps, then the selling ones. Raises ScenarioError, saying why, if there are none such."""
    if not offer:
        return []
    rows = canonical(offer)
    if must_trade(offer):
        raise ScenarioError("it must trade, and steps always start from nothing")
    for left, right in pairwise(rows):
        if left.max < right.min:
            raise ScenarioError(f"it has a gap from {rounded(left.max)} to {rounded(right.min)}")
        if compare_at(left, right, left.max):
            raise ScenarioError(f"its value jumps at {rounded(left.max)}")
    if value_at(offer, 0.0) != 0:
        raise ScenarioError("it puts a value on trading nothing")
    buying = [Step(False, _width(max(r.min, 0), r.max), r.slope) for r in rows if r.max > 0]
    return buying + [Step(True, _width(r.min, min(r.max, 0)), r.slope) for r in rows[::-1] if r.min < 0]


def from_steps(steps: Sequence[Step]) -> Offer:
    rows = []
    for sells in (True, False):
        amount = value = 0.0
        for step in (step for step in steps if step.sells == sells):
            end = tidy(amount + (-step.amount if sells else step.amount))
            row = Row(
                min(amount, end), max(amount, end), step.price, intercept_for(step.price, amount, value)
            )
            rows.append(row)
            amount, value = end, row.at(end)
    return tuple(sorted(rows, key=lambda row: row.min))


def intercept_for(slope: float, amount: float, value: float) -> float:
    """Of the line with this slope through (amount, value)."""
    return tidy(value - slope * amount, abs(value))


def _width(low: float, high: float) -> float:
    return tidy(high - low, max(abs(low), abs(high)))
