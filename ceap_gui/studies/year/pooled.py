"""The auction where all pay the same: then only each island's net draw matters, not whose it is."""

import math

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices
from ceap_gui.markets.auction.community import Plan
from ceap_gui.studies.year.homes import Homes, labelled, shares, sums_by
from ceap_gui.studies.year.matching import matched
from ceap_gui.studies.year.window import NUDGE, PricesInView, Window
from ceap_gui.studies.year.zones import Zones


class Pooled(Window):
    """Batteries in one zone that differ only in size run as one, and share the work by size."""

    def __init__(self, homes: Homes, zones: Zones, slots: int, energy: float) -> None:
        self._homes, self._zones = homes, zones
        own = homes.batteries.picked(homes.storing)
        shape = (
            np.round(each / own.capacity, 9) for each in (own.reserve, own.initial, own.most_in, own.most_out)
        )
        self._pool = labelled(zones.of_home[homes.storing], own.efficiency, *shape)
        first = np.unique(self._pool, return_index=True)[1]
        super().__init__(
            own.with_sizes(lambda size: sums_by(self._pool, size) / energy, own.efficiency[first]), slots
        )
        self._part = own.capacity / sums_by(self._pool, own.capacity)[self._pool]
        self._island = labelled(homes.network.island)
        self._cut_zones, one_home = np.unique(zones.of_home, return_index=True)
        self._cut = self.add_columns((len(one_home), slots), 0, 0)
        self._islands = self._add_islands(homes.storing[first], one_home)
        self._zone_rows = rows = self.add_zones(zones, energy)
        self.put(rows[zones.of_home[homes.storing[first]]], (self.charge, -1), (self.discharge, 1))
        self.put(rows[self._cut_zones], (self._cut, -1))
        self.load(self.costs())

    def _add_islands(self, battery_homes: Indices, zone_homes: Indices) -> Indices:
        """bought − sold − Σ (charge − discharge) − Σ curtailed = Σ net demand"""
        shape = self._island.max() + 1, self.slots
        self._bought, self._sold = self.add_columns((2, *shape), 0, math.inf)
        rows = self.add_rows(shape, 0, 0, (self._bought, 1), (self._sold, -1))
        self.put(rows[self._island[battery_homes]], (self.charge, -1), (self.discharge, 1))
        self.put(rows[self._island[zone_homes]], (self._cut, -1))
        return rows

    def plan(
        self, net: Floats, prices: PricesInView, known: int, goes_on: bool
    ) -> tuple[Plan, Floats, float]:
        """The plan, each household's local price, and how far from the best the plan may be."""
        homes, zones = self._homes, self._zones
        by_island, by_zone = sums_by(self._island, net), sums_by(zones.of_home, net, zones.count)
        self.set_rows(self._islands, by_island, by_island)
        limited = zones.fed & ~zones.connected
        self.set_rows(self._zone_rows[limited], by_zone[limited], by_zone[limited])
        self.set_rows(self._zone_rows[~limited], -math.inf, math.inf)
        surplus = np.maximum(-net, 0) * homes.network.fed[:, None]
        self.set_columns(self._cut, 0, sums_by(zones.of_home, surplus)[self._cut_zones])
        count = len(self.batteries.capacity)
        storage = self.storage_costs(
            prices.buy.repeat(count, 0), prices.sell.repeat(count, 0), known, goes_on
        )
        gap = self.solve(
            self.costs(
                (self._bought, prices.buy), (self._sold, -prices.sell), (self._cut, NUDGE / 2), *storage
            )
        )
        battery = np.zeros(net.shape)
        battery[homes.storing] = self.battery[self._pool] * self._part[:, None]
        curtailed = self._spread_cuts(surplus, net + battery)
        local = self.row_prices[self._islands][self._island] + self.row_prices[self._zone_rows][zones.of_home]
        return Plan(battery, matched(net + battery + curtailed, self._island), curtailed), local, gap

    def _spread_cuts(self, surplus: Floats, meters: Floats) -> Floats:
        """In proportion: first over what would leave the homes, then over what their batteries take."""
        zone = self._zones.of_home
        left = np.zeros((zone.max() + 1, self.slots))
        left[self._cut_zones] = self.values[self._cut]
        curtailed = np.zeros(surplus.shape)
        if left.any():
            leaving = np.minimum(surplus, np.maximum(-meters, 0))
            for part in (leaving, surplus - leaving):
                available = sums_by(zone, part)
                taken = np.minimum(left, available)
                curtailed += part * shares(taken, available)[zone]
                left -= taken
        return curtailed
