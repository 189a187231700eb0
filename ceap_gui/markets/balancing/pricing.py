"""The convex equivalent (5), solved through the multiplier of its one coupling row.

Prosumer i is offered the price xᵢ and gives the amount yᵢ. The operator charges p for the rest of the
imbalance f:

    minimise    Σ xᵢ yᵢ + p (f − Σ yᵢ)
    subject to  yᵢ maximises (xᵢ − bᵢ) y − aᵢ y² / 2 over 0 ≤ y ≤ mᵢ
                Σ yᵢ ≤ f,  xᵢ ≥ floor
"""

from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.arrays import FloatArray


class Portfolio(NamedTuple):
    """The paper's a, b and m for each prosumer."""

    discomfort: FloatArray
    unit_cost: FloatArray
    most: FloatArray

    def response(self, prices: FloatArray | float) -> FloatArray:
        """What each gives at its price, by (3): y = (x − b) / a, kept within 0 ≤ y ≤ m."""
        return np.clip((prices - self.unit_cost) / self.discomfort, 0, self.most)

    def gains(self, prices: FloatArray | float, amounts: FloatArray) -> FloatArray:
        """x y − b y − a y² / 2"""
        return amounts * (prices - self.unit_cost - self.discomfort * amounts / 2) + 0.0

    def cheapest(self, worth: float, least: FloatArray) -> FloatArray:
        """What to buy from each if a further unit is worth this much: 2 a y + b = worth, least ≤ y ≤ m."""
        return np.clip((worth - self.unit_cost) / (2 * self.discomfort), least, self.most)


def personal_prices(
    portfolio: Portfolio, needed: float, price: float, floor: float
) -> tuple[FloatArray, FloatArray]:
    """Prices and amounts. What is given at the `floor` price must not exceed what is `needed`."""
    a, b, most = portfolio
    least = portfolio.response(floor)
    amounts = portfolio.cheapest(price, least)
    if amounts.sum() > needed:
        kinks = np.sort(np.concatenate([b + 2 * a * least, b + 2 * a * most]))
        amounts = _totalling(needed, kinks, lambda worth: portfolio.cheapest(worth, least))[1]
    at_floor = (amounts <= least) & (b < floor)
    return np.where(at_floor, floor, np.maximum(floor, a * amounts + b)), amounts


def _totalling(
    needed: float, kinks: FloatArray, amounts_at: Callable[[float], FloatArray]
) -> tuple[float, FloatArray]:
    """Where amounts that rise linearly between the kinks add up to what is needed, and those amounts."""
    after = min(max(bisect_right(kinks, needed, key=lambda kink: amounts_at(kink).sum()), 1), len(kinks) - 1)
    low, high = amounts_at(kinks[after - 1]), amounts_at(kinks[after])
    share = min(max((needed - low.sum()) / ((high - low).sum() or 1.0), 0.0), 1.0)
    return float(kinks[after - 1] + share * (kinks[after] - kinks[after - 1])), low + share * (high - low)


def single_price(portfolio: Portfolio, needed: float, price: float, floor: float) -> tuple[float, float]:
    """The best price for everyone alike, and the amount that it draws.

    maximise (p − x) Σ yᵢ(x)  subject to  Σ yᵢ(x) ≤ needed,  x ≥ floor
    """
    a, b, most = portfolio
    kinks, top = np.concatenate([b, b + a * most]), max(price, floor)
    order = np.argsort(kinks)
    kinks, slopes = kinks[order], np.cumsum(np.concatenate([1 / a, -1 / a])[order].astype(np.longdouble))
    if portfolio.response(top).sum() > needed:
        top = max(_totalling(needed, kinks, portfolio.response)[0], floor)
    totals = np.concatenate([[0], np.cumsum(slopes[:-1] * np.diff(kinks))])
    # Between two kinks the saving (price − x) · total is a parabola.
    peaks = (price + kinks[:-1] - totals[:-1] / np.maximum(slopes[:-1], 1e-100)) / 2
    tried = np.clip(np.append(floor, np.clip(peaks, kinks[:-1], kinks[1:])), floor, top).astype(float)
    best = float(tried[((price - tried) * np.interp(tried, kinks, totals.astype(float))).argmax()])
    return best, min(float(portfolio.response(best).sum()), needed)
