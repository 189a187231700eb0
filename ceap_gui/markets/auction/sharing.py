"""Fairness, on arrays: an even choice among equally good plans, and each household's part of the gain."""

import numpy as np

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.community import NEGLIGIBLE, Community, Plan


def evened(c: Community, plan: Plan, alone: Plan) -> Plan:
    """A plan that is no worse, in which no household is preferred to its like."""
    # Without a grid connection, whoever does not trade affects nobody, and keeps its own best plan.
    trades = np.abs(plan.market).sum(axis=1) > NEGLIGIBLE
    plan = plan.where(trades | c.network.fed, alone)
    return _in_proportion(c, _twins_averaged(c, plan))


def _twins_averaged(c: Community, plan: Plan) -> Plan:
    """An average keeps bills and charges as long as it mixes no opposite flows."""

    def opposed(amounts: Floats) -> bool:
        return bool(((amounts.max(axis=0) > NEGLIGIBLE) & (amounts.min(axis=0) < -NEGLIGIBLE)).any())

    if not c.twins:
        return plan
    meters, averaged = c.meters(plan), Plan(*(amounts.copy() for amounts in plan))
    for twins in c.twins:
        if not opposed(meters[twins]) and not opposed(plan.battery[twins]):
            for amounts in averaged:
                amounts[twins] = amounts[twins].mean(axis=0)
    fits = c.overloads(averaged).sum() <= c.overloads(plan).sum() * (1 + 1e-9)
    return averaged if fits else plan


def _in_proportion(c: Community, plan: Plan) -> Plan:
    """In each island and slot, those on one side at one price trade the same share of their meters."""
    meters, network = c.meters(plan), c.network
    meters = np.where(np.abs(meters) < NEGLIGIBLE / 100, 0.0, meters)
    prices = np.where(meters > 0, c.buy, c.sell)
    keys = np.broadcast_arrays(network.island[:, None], np.arange(c.slots), np.sign(meters), prices)
    group = np.unique(np.stack(keys).reshape(4, -1), axis=1, return_inverse=True)[1].ravel()
    traded, metered = np.bincount(group, plan.market.ravel()), np.bincount(group, meters.ravel())
    shares = np.divide(traded, metered, out=np.zeros(len(traded)), where=metered != 0)
    spread = plan._replace(market=meters * shares[group].reshape(meters.shape))
    # Only without a grid connection does it matter to the links who is billed.
    links, slots = np.nonzero(c.overloads(spread) * ~network.fed_links[:, None])
    blocked = np.zeros((network.island_count, c.slots), bool)
    blocked[network.island_of_node[network.ends[links, 0]], slots] = True
    return plan._replace(market=np.where(blocked[network.island], plan.market, spread.market))


def gains(c: Community, plan: Plan, alone: Plan, sharing: str) -> Floats:
    """What each household saves on its bill alone, once the payments are made.

    It is negative only in an island where relieving the links costs more than trading gains.
    """
    island = c.network.island
    savings = c.bills(alone) - c.bills(plan)
    island_gain = c.by_island(savings)[island]
    weights = np.where(
        island_gain < -NEGLIGIBLE, _parts_in_overload(c, alone), _parts_in_gain(c, plan, alone, sharing)
    )
    for twins in c.twins:
        weights[twins] = weights[twins].mean()
    weights[c.by_island(weights)[island] == 0] = 1.0
    island_gain[np.abs(island_gain) <= NEGLIGIBLE] = 0.0
    return np.asarray(island_gain * weights / c.by_island(weights)[island])


def _parts_in_gain(c: Community, plan: Plan, alone: Plan, sharing: str) -> Floats:
    """Who does not trade, but changes its bill by curtailing or storing, counts with the energy moved."""
    traded = np.abs(plan.market).sum(axis=1)
    moved = np.abs(c.meters(plan) - c.meters(alone)).sum(axis=1)
    moved[np.abs(c.bills(plan) - c.bills(alone)) <= NEGLIGIBLE] = 0.0
    energy = np.where(traded > NEGLIGIBLE, traded, moved)
    return np.asarray(energy if sharing == "energy" else energy > 0, float)


def _parts_in_overload(c: Community, alone: Plan) -> Floats:
    """What each household would draw through an overloaded link if everyone planned alone."""
    behind = c.network.drawing_through_overloads(c.flows(alone))
    return np.asarray(np.where(behind, np.maximum(c.meters(alone), 0), 0.0).sum(axis=1))
