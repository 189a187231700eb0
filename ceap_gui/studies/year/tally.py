"""What is kept of one month under one outcome."""

from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.community import Plan
from ceap_gui.physics.period_result import PeriodCheck
from ceap_gui.studies.year.homes import Homes
from ceap_gui.studies.year.hours import Hours

_FULL = 1e-6


class Tally(NamedTuple):
    """The first arrays are by household, the next by link of the network."""

    own_bills: Floats
    """To the retailer, and fees."""
    payments: Floats
    """To other members, at the outcome's prices."""
    imported: Floats
    exported: Floats
    curtailed: Floats
    bought: Floats
    sold: Floats
    full_slots: Floats
    overloaded_slots: Floats
    peak_flows: Floats
    overload: float
    slots_with_overload: int
    peak_draw: float
    hourly_draw: Floats
    paid_to_export: float
    grid: PeriodCheck | None = None


def tally(
    homes: Homes, slots: range, plan: Plan, prices: Floats, flows: Floats, network_fee: float, hours: Hours
) -> Tally:
    span = slice(slots.start, slots.stop)
    meters = homes.net[:, span] + plan.battery + plan.curtailed
    retail = meters - plan.market
    imported, exported = np.maximum(retail, 0), np.maximum(-retail, 0)
    buy, sell, fee = (each[:, span][homes.tariff] for each in (homes.buy, homes.sell, homes.fee))
    bought = np.maximum(plan.market, 0).sum(axis=1)
    bills = (imported * buy - exported * sell + np.maximum(meters, 0) * fee).sum(
        axis=1
    ) + network_fee * bought
    carried, limits = np.abs(flows), homes.network.limits[:, None]
    overloaded, draw = carried > limits * (1 + _FULL), meters.sum(axis=0)
    return Tally(
        bills,
        (plan.market * prices).sum(axis=1),
        imported.sum(axis=1),
        exported.sum(axis=1),
        plan.curtailed.sum(axis=1),
        bought,
        np.maximum(-plan.market, 0).sum(axis=1),
        ((carried >= limits * (1 - _FULL)) & (carried > 0)).sum(axis=1),
        overloaded.sum(axis=1),
        carried.max(axis=1),
        float((carried - limits)[overloaded].sum()),
        int(overloaded.any(axis=0).sum()),
        max(float(draw.max()), 0.0),
        hours.summed(draw),
        float((exported * np.maximum(-sell, 0))[homes.network.fed].sum()),
    )
