"""Turns the auction's plans into bills. In each island, the payments of every month sum to 0."""

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices
from ceap_gui.studies.year.homes import shares, sums_by
from ceap_gui.studies.year.tally import Tally

_TRADES = 1e-9


def _parts(weights: Floats, island: Indices) -> Floats:
    """Each household's part of its island's weights; equal parts where there are none."""
    weights = np.where(sums_by(island, weights)[island] > 0, weights, 1.0)
    return shares(weights, sums_by(island, weights)[island])


def settled(alone: list[Tally], auction: list[Tally], island: Indices, rule: str) -> tuple[Floats, float]:
    """The bills by household and month, and what the islands that lose in all lose."""
    before = np.column_stack([month.own_bills for month in alone])
    own = np.column_stack([month.own_bills for month in auction])
    traded = np.sum([month.bought + month.sold for month in auction], axis=0)
    traded[traded <= _TRADES * traded.max()] = 0.0
    by_energy, island_gains = _parts(traded, island)[:, None], sums_by(island, before - own)
    if rule == "local-prices":
        payments = np.column_stack([month.payments for month in auction])
        # Prices differ across a full link. What that leaves over goes back by energy traded.
        gains = before - own - payments + sums_by(island, payments)[island] * by_energy
    elif rule == "energy":
        gains = island_gains[island] * by_energy
    else:
        gains = island_gains[island] * _parts((traded > 0) * 1.0, island)[:, None]
    bills = before - gains - _top_ups(gains.sum(axis=1), island)[:, None] / gains.shape[1]
    return bills, float(np.maximum(-island_gains.sum(axis=1), 0).sum())


def _top_ups(gains: Floats, island: Indices) -> Floats:
    """Lifts every loss to 0, out of the others' gains in proportion, as far as those reach."""
    won, lost = np.maximum(gains, 0), np.maximum(-gains, 0)
    all_won, all_lost = sums_by(island, won), sums_by(island, lost)
    moved = np.minimum(all_won, all_lost)
    return lost * shares(moved, all_lost)[island] - won * shares(moved, all_won)[island]
