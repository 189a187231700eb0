"""Runs the batteries through the days: each for its own bill, or all together in the auction."""

import math
from collections.abc import Sequence

import numpy as np

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.community import Plan
from ceap_gui.studies.year.homes import Homes
from ceap_gui.studies.year.metered import Alone, Metered
from ceap_gui.studies.year.pooled import Pooled
from ceap_gui.studies.year.window import PricesInView
from ceap_gui.studies.year.zones import Zones

DAYS_IN_VIEW = 2
_NO_GAP = 1e-6


def _typical(values: Floats) -> float:
    sizes = np.abs(values[:, :: max(values.shape[1] // 997, 1)])
    sizes = sizes[sizes > 1e-100]
    return float(2.0 ** round(math.log2(np.median(sizes)))) if len(sizes) else 1.0


class _Rolling:
    """Plans two days and keeps one, since a day on its own would empty the batteries by midnight."""

    _program: Alone | Metered | Pooled

    def __init__(self, homes: Homes, period: range, per_day: int) -> None:
        self._homes, self._period, self._slots = homes, period, DAYS_IN_VIEW * per_day
        self._span = slice(period.start, period.stop)
        self._energy = _typical(homes.net[:, self._span])
        self._price = _typical(np.vstack([homes.buy, homes.sell])[:, self._span])
        self._levels: Floats | None = None
        self.gap = 0.0

    def _run(self, days: Sequence[range]) -> tuple[Plan, Floats]:
        kept = [self._day(day) for day in days]
        battery, market, curtailed, local = (np.hstack(each) for each in zip(*kept, strict=True))
        return Plan(battery, market, curtailed), local

    def _day(self, day: range) -> list[Floats]:
        homes, program = self._homes, self._program
        stop = min(day.start + self._slots, self._period.stop)
        known = stop - day.start

        def in_view(values: Floats, unit: float) -> Floats:
            padded = np.zeros((len(values), self._slots))
            padded[:, :known] = values[:, day.start : stop] / unit
            return padded

        program.start_from(program.batteries.initial if self._levels is None else self._levels, known)
        prices = PricesInView(*(in_view(each, self._price) for each in (homes.buy, homes.sell, homes.fee)))
        plan, local, gap = program.plan(
            in_view(homes.net, self._energy), prices, known, stop < self._period.stop
        )
        levels = program.values[program.level[:, len(day) - 1]]
        self._levels = np.clip(levels, program.batteries.reserve, program.batteries.capacity)
        if gap > _NO_GAP * known:
            self.gap += gap * self._energy * self._price
        return [*(each[:, : len(day)] * self._energy for each in plan), local[:, : len(day)] * self._price]


class Auction(_Rolling):
    def __init__(self, homes: Homes, period: range, per_day: int, network_fee: float) -> None:
        super().__init__(homes, period, per_day)
        zones, span = Zones(homes, period), self._span
        all_alike = len(homes.buy) == 1 and not network_fee and not homes.fee[:, span].any()
        if all_alike and (homes.sell[:, span] <= homes.buy[:, span]).all() and zones.links_fed.all():
            self._program = Pooled(homes, zones, self._slots, self._energy)
        else:
            self._program = Metered(homes, zones, self._slots, self._energy, network_fee / self._price)

    def run(self, days: Sequence[range]) -> tuple[Plan, Floats]:
        """The plan, and each household's local price: what one more unit would cost there."""
        plan, local = self._run(days)
        span = slice(days[0].start, days[-1].stop)
        buy, sell = self._homes.buy[:, span], self._homes.sell[:, span]
        # An overload is priced far above any tariff, only so that it is avoided.
        lowest, highest = np.minimum(sell.min(axis=0), 0), np.maximum(buy, sell).max(axis=0)
        return plan, np.clip(local, lowest, np.maximum(highest, 0))


class EveryoneAlone(_Rolling):
    """On a flat tariff, the best that a battery can do is to store what is over and cover what is short."""

    def __init__(self, homes: Homes, period: range, per_day: int) -> None:
        super().__init__(homes, period, per_day)
        buy, sell, fee = (each[:, self._span] for each in (homes.buy, homes.sell, homes.fee))
        flat = np.ptp(buy, axis=1) + np.ptp(sell, axis=1) + np.ptp(fee, axis=1) == 0
        dear, cheap = (buy + fee)[homes.tariff, 0], sell[homes.tariff, 0]
        simple = flat[homes.tariff] & (cheap >= 0) & (dear * homes.batteries.efficiency**2 > cheap)
        self._charges = {row: float(homes.batteries.initial[row]) for row in homes.storing if simple[row]}
        self._planned = homes.storing[~simple[homes.storing]]
        if len(self._planned):
            self._program = Alone(homes, self._planned, self._slots, self._energy)

    def run(self, days: Sequence[range]) -> Floats:
        """What each battery takes at its meter."""
        net = self._homes.net[:, days[0].start : days[-1].stop]
        battery = self._run(days)[0].battery if len(self._planned) else np.zeros(net.shape)
        for row in self._charges:
            battery[row] = self._by_rule(row, net[row].tolist())
        return battery

    def _by_rule(self, row: int, demands: list[float]) -> list[float]:
        capacity, reserve, _, most_in, most_out, kept = (float(each[row]) for each in self._homes.batteries)
        charge, amounts = self._charges[row], []
        for demand in demands:
            if demand < 0:
                amount = min(-demand, most_in, (capacity - charge) / kept)
                charge += amount * kept
            else:
                amount = -min(demand, most_out, (charge - reserve) * kept)
                charge += amount / kept
            amounts.append(amount)
        self._charges[row] = min(max(charge, reserve), capacity)
        return amounts
