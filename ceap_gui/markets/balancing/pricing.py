"""The convex equivalent (5), solved through the multiplier of its one coupling row."""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np

Array = Any


class Portfolio(NamedTuple):
    """The paper's a, b and m for each prosumer."""

    discomfort: Array
    unit_cost: Array
    most: Array

    def response(self, prices: Array) -> Array:
        """What each gives at its price, by (3)."""
        return np.clip((prices - self.unit_cost) / self.discomfort, 0, self.most)

    def cheapest(self, worth: float, least: Array) -> Array:
        """What to buy from each if a further unit is worth this much."""
        return np.clip((worth - self.unit_cost) / (2 * self.discomfort), least, self.most)


def personal_prices(portfolio: Portfolio, needed: float, price: float, floor: float) -> tuple[Array, Array]:
    """Prices and amounts. What is given at the `floor` price must not exceed what is `needed`."""
    a, b, most = portfolio
    least = portfolio.response(floor)
    amounts = portfolio.cheapest(price, least)
    if amounts.sum() > needed:
        kinks = np.sort(np.concatenate([b + 2 * a * least, b + 2 * a * most]))
        amounts = _totalling(needed, kinks, lambda worth: portfolio.cheapest(worth, least))[1]
    return np.where((amounts <= least) & (b < floor), floor, np.maximum(floor, a * amounts + b)), amounts


def _totalling(needed: float, kinks: Array, amounts_at: Any) -> tuple[float, Array]:
    """Where amounts that rise linearly between the kinks add up to what is needed, and those amounts."""
    after = min(max(bisect_right(kinks, needed, key=lambda kink: amounts_at(kink).sum()), 1), len(kinks) - 1)
    low, high = amounts_at(kinks[after - 1]), amounts_at(kinks[after])
    share = min(max((needed - low.sum()) / ((high - low).sum() or 1.0), 0.0), 1.0)
    return float(kinks[after - 1] + share * (kinks[after] - kinks[after - 1])), low + share * (high - low)


def single_price(portfolio: Portfolio, needed: float, price: float, floor: float) -> tuple[float, float]:
    """The best price for everyone alike, and the amount that it draws."""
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
