"""Checks every day of an outcome against the households' data alone."""

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Mask
from ceap_gui.markets.auction.community import Plan
from ceap_gui.markets.monitor import failed_check
from ceap_gui.model.clock import Clock
from ceap_gui.studies.year.homes import Homes


class Checker:
    """For one outcome, month after month. It keeps its own count of the batteries' charge."""

    def __init__(self, homes: Homes, clock: Clock, keeps_local_links: bool) -> None:
        self._homes, self._clock, self._keeps_local_links = homes, clock, keeps_local_links
        self._charge = homes.batteries.initial.copy()

    def check(self, slots: range, plan: Plan, flows: Floats) -> None:
        homes, network = self._homes, self._homes.network
        net = homes.net[:, slots.start : slots.stop]
        meters = net + plan.battery + plan.curtailed
        slack = 1e-6 * max(np.abs(net).max(), np.abs(plan.battery).max(), 1e-300)

        def refuse(wrong: Mask, fault: str) -> None:
            if wrong.any():
                slot = slots[int(wrong.any(axis=0).argmax())]
                raise failed_check(f"{fault} at {self._clock.moment_name(slot)}")

        refuse(~np.isfinite(meters + plan.market), "an amount is missing")
        refuse(self._battery_faults(plan.battery, slack), "a battery leaves its limits")
        made = homes.generation[:, slots.start : slots.stop] + np.maximum(-plan.battery, 0)
        refuse((plan.curtailed < -slack) | (plan.curtailed > made + slack), "more is curtailed than there is")
        own = (plan.market >= np.minimum(meters, 0) - slack) & (plan.market <= np.maximum(meters, 0) + slack)
        refuse(~own, "a household trades something other than its own energy")
        unmatched = np.zeros((network.island_count, len(slots)))
        np.add.at(unmatched, network.island, plan.market)
        refuse(np.abs(unmatched) > 10 * slack, "the local trades do not balance")
        missing = np.zeros((network.node_count, len(slots)))
        missing[network.homes] = np.where(network.fed[:, None], meters, plan.market)
        for (source, target), flow in zip(network.ends.tolist(), flows, strict=True):
            missing[source] += flow
            missing[target] -= flow
        refuse(np.abs(missing[~network.connections]) > 10 * slack, "the links do not carry what is drawn")
        if self._keeps_local_links:
            over = np.abs(flows) > network.limits[:, None] + 10 * slack
            refuse(over[~network.fed_links], "a link carries more than it can")

    def _battery_faults(self, battery: Floats, slack: float) -> Mask:
        capacity, reserve, _, most_in, most_out, kept = (each[:, None] for each in self._homes.batteries)
        levels = self._charge[:, None] + np.where(battery > 0, battery * kept, battery / kept).cumsum(axis=1)
        self._charge = np.clip(levels[:, -1], reserve[:, 0], capacity[:, 0])
        too_fast = (battery > most_in + slack) | (battery < -most_out - slack)
        return np.asarray(too_fast | (levels > capacity + 100 * slack) | (levels < reserve - 100 * slack))
