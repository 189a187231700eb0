"""Sharing slot by slot: the lesser of surplus and need, in proportion on both sides."""

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices
from ceap_gui.studies.year.homes import shares, sums_by


def matched(meters: Floats, island: Indices) -> Floats:
    """What each household buys locally; negative is sold."""
    needs, surpluses = np.maximum(meters, 0), np.maximum(-meters, 0)
    need, surplus = sums_by(island, needs), sums_by(island, surpluses)
    traded = np.minimum(need, surplus)
    return needs * shares(traded, need)[island] - surpluses * shares(traded, surplus)[island]


def shared_at_one_price(
    meters: Floats, island: Indices, worth: Floats, sell: Floats, price: float | None
) -> tuple[Floats, Floats]:
    """The trades and their prices. `worth` is the buying price less the network fee.

    Unless it is given, the price is midway between what the needs are worth and what the surpluses would
    earn. Whoever would lose by it stays out of that slot.
    """
    needs, surpluses = np.maximum(meters, 0), np.maximum(-meters, 0)
    if price is None:
        high = shares(sums_by(island, needs * worth), sums_by(island, needs))
        low = shares(sums_by(island, surpluses * sell), sums_by(island, surpluses))
        prices = ((high + low) / 2)[island]
    else:
        prices = np.full(meters.shape, price)
    slack = 1e-12 * np.abs(prices)
    willing = np.where(meters > 0, prices <= worth + slack, prices >= sell - slack)
    return matched(meters * willing, island), prices
