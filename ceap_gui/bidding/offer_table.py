"""From the cost of each trade to an offer table."""

import math
from itertools import pairwise

import numpy as np

from ceap_gui.bidding.recourse import Polyline, TradeCost
from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.numbers import significant
from ceap_gui.model.steps import intercept_for
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, value_at

_OFFER_TOLERANCE = 0.002


def offer_of(cost: TradeCost) -> Offer:
    """o(q) = C(0) − C(q). Where it jumps at 0, trading nothing is a row of its own."""
    rows: list[Row] = []
    noise = 1e-9 * (
        abs(cost.idle)
        + max((float(np.abs(c.ys).max()) for c in (cost.buying, cost.selling) if c), default=0.0)
    )
    for curve, sign in ((cost.selling, -1), (cost.buying, 1)):
        if curve:
            values = np.where(np.abs(cost.idle - curve.ys) < noise, 0.0, cost.idle - curve.ys)
            side = _rows(_simplified(Polyline(curve.xs, values), noise), sign)
            for x, value in zip(curve.xs[1:-1].tolist(), values[1:-1].tolist(), strict=True):
                if (
                    side
                    and x < max(abs(side[-1].min), side[-1].max)
                    and abs(value_at(side, sign * x) - value) > 0.01 * abs(value) + 1000 * noise
                ):
                    raise failed_check("the offer table strays from the household's true value")
            rows += side[::sign]
    return tuple(rows) if value_at(rows, 0.0) == 0 else (*rows, *NO_TRADE)


def _simplified(curve: Polyline, noise: float) -> Polyline:
    """Drops points while the line stays within a share of the value. Zeros therefore stay."""
    xs, ys = curve
    flips = np.flatnonzero(ys[:-1] * ys[1:] < 0)
    zeros = xs[flips] - ys[flips] * np.diff(xs)[flips] / np.diff(ys)[flips]
    xs, ys = np.insert(xs, flips + 1, zeros), np.insert(ys, flips + 1, 0.0)
    kept, spans = {0, len(xs) - 1}, [(0, len(xs) - 1)]
    for first, last in spans:
        inner = slice(first + 1, last)
        errors = np.abs(np.interp(xs[inner], xs[[first, last]], ys[[first, last]]) - ys[inner])
        if (errors > _OFFER_TOLERANCE * np.abs(ys[inner]) + noise).any():
            worst = first + 1 + int(errors.argmax())
            kept.add(worst)
            spans += [(first, worst), (worst, last)]
    return Polyline(xs[sorted(kept)], ys[sorted(kept)])


def _rows(curve: Polyline, sign: int) -> list[Row]:
    """Outwards from 0, each row starting exactly where the last one ends."""
    digits = 8 - math.floor(math.log10(curve.xs[-1]))
    points = {
        round(x, digits): y for x, y in reversed(list(zip(curve.xs.tolist(), curve.ys.tolist(), strict=True)))
    }
    rows, value = [], significant(float(curve.ys[0]), 10) + 0.0
    for near, far in pairwise(sorted(points)):
        slope = significant((points[far] - value) / (far - near) * sign, 8) + 0.0
        ends = sign * near + 0.0, sign * far
        rows.append(Row(min(ends), max(ends), slope, intercept_for(slope, ends[0], value)))
        value = rows[-1].at(ends[1])
    return rows
