"""The auction where it matters whose meter energy passes: with mixed tariffs, or with fees."""

import math

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices, Mask
from ceap_gui.markets.auction.community import Plan
from ceap_gui.studies.year.homes import Homes, labelled, shares, sums_by
from ceap_gui.studies.year.window import NUDGE, PricesInView, Window
from ceap_gui.studies.year.zones import Zones


class Meters(Window):
    """Households with batteries, each against its own retailer."""

    def __init__(self, homes: Homes, rows: Indices, slots: int, energy: float) -> None:
        own = homes.batteries.picked(rows)
        super().__init__(own.with_sizes(lambda size: size / energy, own.efficiency), slots)
        self._homes, self._rows = homes, rows
        flows = self.add_columns((5, len(rows), slots), 0, 0)
        self.local_in, self.retail_in, self.local_out, self.retail_out, self.cut = flows
        self._add_meters()

    def _add_meters(self) -> None:
        """local_in + retail_in − local_out − retail_out − charge + discharge − curtailed = net demand

        Against reselling: local_in + retail_in − charge ≤ max(net demand, 0), and a battery's time is
        shared: charge / most_in + discharge / most_out ≤ 1.
        """
        shape, batteries = self.charge.shape, self.batteries
        imports = (self.local_in, 1), (self.retail_in, 1), (self.charge, -1)
        exports = (self.local_out, -1), (self.retail_out, -1), (self.discharge, 1), (self.cut, -1)
        self._meters = self.add_rows(shape, 0, 0, *imports, *exports)
        homes = self._homes
        self._own_imports: Indices | None = None
        if len(homes.buy) > 1 or (homes.sell > homes.buy).any() or (homes.fee < 0).any():
            self._own_imports = self.add_rows(shape, -math.inf, 0, *imports)
            rates = (
                (self.charge, 1 / batteries.most_in[:, None]),
                (self.discharge, 1 / batteries.most_out[:, None]),
            )
            self.add_rows(shape, -math.inf, 1, *rates)

    def opposites(self) -> list[tuple[list[Indices], list[Indices], Mask]]:
        everyone = np.ones(len(self._rows), bool)
        meters = [self.local_in, self.retail_in], [self.local_out, self.retail_out], everyone
        return [*super().opposites(), meters]

    def meter_costs(
        self, net: Floats, prices: PricesInView, known: int, goes_on: bool, trades: bool
    ) -> Floats:
        """Also sets the meters' rows and bounds for these net demands."""
        net, tariff = net[self._rows], self._homes.tariff[self._rows]
        buy, sell, fee = (each[tariff] for each in prices)
        self.set_rows(self._meters, net, net)
        if self._own_imports is not None:
            self.set_rows(self._own_imports, -math.inf, np.maximum(net, 0))
        most_in = np.maximum(net, 0) + self.batteries.most_in[:, None]
        most_out = np.maximum(self.batteries.most_out[:, None] - net, 0)
        self.set_columns(self.retail_in, 0, most_in)
        self.set_columns(self.retail_out, 0, most_out)
        if trades:
            self.set_columns(self.local_in, 0, most_in)
            self.set_columns(self.local_out, 0, most_out)
            self.set_columns(self.cut, 0, np.maximum(-net, 0) * self._homes.network.fed[self._rows, None])
        bills = (self.retail_in, buy + fee), (self.retail_out, -sell), (self.local_in, fee + NUDGE)
        return self.costs(*bills, (self.cut, NUDGE / 2), *self.storage_costs(buy + fee, sell, known, goes_on))


class Alone(Meters):
    def __init__(self, homes: Homes, rows: Indices, slots: int, energy: float) -> None:
        super().__init__(homes, rows, slots, energy)
        self.load(self.costs())

    def plan(
        self, net: Floats, prices: PricesInView, known: int, goes_on: bool
    ) -> tuple[Plan, Floats, float]:
        gap = self.solve(self.meter_costs(net, prices, known, goes_on, trades=False))
        battery, nothing = np.zeros((2, *net.shape))
        battery[self._rows] = self.battery
        return Plan(battery, nothing, nothing), nothing, gap


class Metered(Meters):
    """Households without a battery act in groups, one for each zone and tariff."""

    def __init__(self, homes: Homes, zones: Zones, slots: int, energy: float, network_fee: float) -> None:
        super().__init__(homes, homes.storing, slots, energy)
        self._zones, self._network_fee = zones, network_fee
        self._plain = np.setdiff1d(np.arange(len(homes.tariff)), homes.storing)
        self._group = labelled(zones.of_home[self._plain], homes.tariff[self._plain])
        self._leaders = self._plain[np.unique(self._group, return_index=True)[1]]
        self._group_in, self._group_out, self._group_cut = self.add_columns(
            (3, len(self._leaders), slots), 0, 0
        )
        self._surpluses = self.add_rows(
            self._group_in.shape, -math.inf, 0, (self._group_out, 1), (self._group_cut, 1)
        )
        self._zone_rows = self.add_zones(zones, energy)
        self._add_trades()
        self.load(self.costs())

    def _add_trades(self) -> None:
        """With a grid connection: Σ local_out − Σ local_in = 0 in the island, and links carry the meters.

        Without one, each zone draws Σ local_in − Σ local_out over its links.
        """
        network, zone = self._homes.network, self._zones.of_home
        island = labelled(network.island)
        islands = self.add_rows((island.max() + 1, self.slots), 0, 0)
        self._market_rows = np.where(network.fed[:, None], islands[island], self._zone_rows[zone])
        # Those who can trade with each other freely, by household.
        self._market = labelled(self._market_rows[:, 0], self._homes.tariff)
        traders = (
            (self._rows, self.local_in, self.local_out),
            (self._leaders, self._group_in, self._group_out),
        )
        for rows, bought, sold in traders:
            self.put(self._market_rows[rows], (bought, -1), (sold, 1))
        fed = network.fed[self._rows, None] * 1.0
        self.put(
            self._zone_rows[zone[self._rows]], (self.charge, -fed), (self.discharge, fed), (self.cut, -1)
        )
        self.put(self._zone_rows[zone[self._leaders]], (self._group_cut, -1))

    def plan(
        self, net: Floats, prices: PricesInView, known: int, goes_on: bool
    ) -> tuple[Plan, Floats, float]:
        homes, zones, fed = self._homes, self._zones, self._homes.network.fed
        costs = self.meter_costs(net, prices, known, goes_on, trades=True)
        own_surplus = np.maximum(-net[self._plain], 0)
        need, surplus = (
            sums_by(self._group, np.maximum(net[self._plain], 0)),
            sums_by(self._group, own_surplus),
        )
        self.set_columns(self._group_in, 0, need)
        self.set_columns(self._group_out, 0, surplus)
        self.set_columns(self._group_cut, 0, surplus * fed[self._leaders, None])
        self.set_rows(self._surpluses, -math.inf, surplus)
        draws = sums_by(zones.of_home, net * fed[:, None], zones.count)[~zones.connected]
        self.set_rows(self._zone_rows[~zones.connected], draws, draws)
        tariff = homes.tariff[self._leaders]
        costs[self.local_in] += self._network_fee
        costs[self._group_in] = self._network_fee + NUDGE - prices.buy[tariff]
        costs[self._group_out] = prices.sell[tariff]
        costs[self._group_cut] = prices.sell[tariff] + NUDGE / 2
        gap = self.solve(costs)
        battery, curtailed = np.zeros((2, *net.shape))
        battery[self._rows], curtailed[self._rows] = self.battery, self.values[self.cut]
        curtailed[self._plain] = own_surplus * shares(self.values[self._group_cut], surplus)[self._group]
        local = self.row_prices[self._market_rows]
        local += self.row_prices[self._zone_rows][zones.of_home] * fed[:, None]
        return Plan(battery, self._spread_trades(net + battery + curtailed), curtailed), local, gap

    def _spread_trades(self, meters: Floats) -> Floats:
        """Those on one tariff who could stand in for each other trade the same share of their meters."""
        market, count, trades = self._market, self._market.max() + 1, np.zeros(meters.shape)
        for sign, own, groups in ((1, self.local_in, self._group_in), (-1, self.local_out, self._group_out)):
            traded = sums_by(market[self._rows], self.values[own], count)
            traded += sums_by(market[self._leaders], self.values[groups], count)
            side = np.maximum(sign * meters, 0)
            trades += sign * side * np.minimum(shares(traded, sums_by(market, side)), 1)[market]
        return trades
