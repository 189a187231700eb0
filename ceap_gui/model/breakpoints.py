"""The points by which an offer can be reshaped on its chart."""

from typing import NamedTuple

from ceap_gui.model.steps import intercept_for
from ceap_gui.model.valuation import Offer, Row, compare_at, tidy, value_at


class Breakpoint(NamedTuple):
    """One end of a row. The far end is the one further from 0."""

    row: int
    amount: float
    value: float
    price: float
    far: bool


def split_at_zero(offer: Offer) -> Offer:
    """So that reshaping the buying side leaves the selling side alone."""
    return tuple(
        part
        for row in offer
        for part in ((row.between(row.min, 0), row.between(0, row.max)) if row.min < 0 < row.max else (row,))
    )


def breakpoints(offer: Offer) -> list[Breakpoint]:
    """Of an offer that is split at zero. Ends at 0, outbid ends and ends that follow another row stay put."""
    points = []
    for index, row in enumerate(offer):
        near, far = _ends(row)
        loose = near != far and not any(_continues(other, row) for other in offer)
        for amount in (far, near) if loose else (far,):
            if amount != 0 and tidy(row.at(amount)) >= tidy(value_at(offer, amount)):
                points.append(Breakpoint(index, amount, row.at(amount), row.slope, amount == far))
    return points


def pivot(offer: Offer, point: Breakpoint) -> tuple[float, float]:
    """The amount and value that the row turns about when this point moves."""
    row = offer[point.row]
    near = _ends(row)[0]
    attached = point.far and any(_continues(other, row) for other in offer)
    return (near, row.at(near)) if attached else (0.0, row.intercept)


def allowed_amounts(offer: Offer, point: Breakpoint) -> tuple[float, float]:
    """The open range of distances from 0 in which the point may move."""
    row = offer[point.row]
    near, far = (abs(end) for end in _ends(row))
    if not point.far:
        return 0.0, far
    further = [abs(_ends(other)[1]) for other in offer if _continues(row, other)]
    return near if near < far else 0.0, min(further, default=float("inf"))


def moved(offer: Offer, point: Breakpoint, amount: float, price: float) -> Offer:
    """Gives the row a new end and price. The rows that continue it keep their own prices and far ends."""
    rows = list(offer)
    near, far = _ends(offer[point.row])
    ends = (amount, amount) if near == far else (near, amount) if point.far else (amount, far)
    rows[point.row] = Row(min(ends), max(ends), price, intercept_for(price, *pivot(offer, point)))
    changed = [point.row]
    for index in changed:
        joint = _ends(rows[index])[1]
        for other, row in enumerate(offer):
            if other not in changed and _continues(offer[index], row):
                ends = joint, _ends(row)[1]
                intercept = intercept_for(row.slope, joint, rows[index].at(joint))
                rows[other] = Row(min(ends), max(ends), row.slope, intercept)
                changed.append(other)
    return tuple(rows)


def _ends(row: Row) -> tuple[float, float]:
    return (row.max, row.min) if row.min < 0 else (row.min, row.max)


def _continues(inner: Row, outer: Row) -> bool:
    joint = _ends(inner)[1]
    both_wide = inner.min < inner.max and outer.min < outer.max
    return both_wide and joint == _ends(outer)[0] and compare_at(inner, outer, joint) == 0
