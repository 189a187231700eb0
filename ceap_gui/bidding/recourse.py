"""The paper's problem (1)-(16), solved exactly by dynamic programming over the battery's charge.

Given the first slot's trade, the scenarios are independent. In a later slot an import costs min(buy, market)
plus the fee, and an export earns max(sell, market). So each slot's cost is piecewise linear in the change of
charge, and the cost of the rest of the day follows by convolution. The binaries disappear, without assuming
anything about the prices.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.convolution import Stretch, convolve, stretches_of
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import HouseholdDay
from ceap_gui.model.households import NO_BATTERY, limits, stored
from ceap_gui.model.market_inputs import Battery

MAX_SCENARIO_SLOTS = 200_000
_RESOLUTION = 1e-12  # of the battery's size and of the largest price


class Polyline(NamedTuple):
    """Continuous and piecewise linear."""

    xs: FloatArray
    ys: FloatArray

    def at(self, xs: FloatArray) -> FloatArray:
        return np.interp(xs, self.xs, self.ys)


class Outlook(NamedTuple):
    """One scenario: its first slot's demand, and the cost of the later slots by the charge left for them."""

    demand: float
    later: Polyline


def outlooks(household: HouseholdDay, slot_hours: float, monitor: Monitor) -> list[Outlook]:
    slots, battery = len(household.net_demand), household.battery or NO_BATTERY
    scenarios = household.demand_scenarios or (household.net_demand,)
    if len(scenarios) * slots > MAX_SCENARIO_SLOTS:
        raise ScenarioError(f"There may be {MAX_SCENARIO_SLOTS:,} scenarios × slots at most.")
    buy, sell = np.array(household.buy_price), np.array(household.sell_price)
    fee = np.array(household.import_fee)
    markets = local_prices(household)
    found = []
    for number, (demand, market) in enumerate(zip(scenarios, markets, strict=True)):
        if number % 20 == 0:
            monitor.progress(Progress("Scenario", number, len(scenarios)))
        rates = list(
            zip((np.minimum(buy, market) + fee).tolist(), np.maximum(sell, market).tolist(), strict=True)
        )
        found.append(Outlook(demand[0], _later_cost(battery, slot_hours, demand[1:], rates[1:])))
    return found


def local_prices(household: HouseholdDay) -> FloatArray:
    """By scenario and slot. Unless given, they are midway between the retailer's prices."""
    midway = (np.array(household.buy_price) + np.array(household.sell_price)) / 2
    prices = np.array(household.market_prices) if household.market_prices else midway
    return np.broadcast_to(prices, (len(household.demand_scenarios) or 1, len(household.net_demand)))


def _later_cost(
    battery: Battery, slot_hours: float, demands: tuple[float, ...], rates: list[tuple[float, float]]
) -> Polyline:
    """The least cost of the later slots, by the charge s before them. Backwards from the last slot:

        Vₜ(s) = min over a of  rate · (demandₜ + a) + Vₜ₊₁(s′)
        s′ = s + η a if a > 0, else s + a / η
        −down ≤ a ≤ up,  reserve ≤ s′ ≤ capacity,  and s′ = final after the last slot, if that is set

    The battery takes a at the meter. The rate is that of importing if demandₜ + a > 0, else of exporting.
    """
    if not battery.capacity:
        bills = (
            demand * (importing if demand > 0 else exporting)
            for demand, (importing, exporting) in zip(demands, rates, strict=True)
        )
        return Polyline(np.zeros(2), np.full(2, sum(bills), float))
    up, down = limits(battery, slot_hours)
    unit = (battery.capacity or 1.0) * _RESOLUTION
    per_unit = (max((abs(rate) for pair in rates for rate in pair), default=0.0) or 1.0) * _RESOLUTION
    low, high, efficiency = round(battery.reserve / unit), round(battery.capacity / unit), battery.efficiency
    # In integers, as minus the cost, and against the charge given up. The limits are rounded outwards.
    first, last = -math.ceil(up * efficiency / unit), math.ceil(down / efficiency / unit)
    final = None if battery.final is None else round(battery.final / unit)
    pieces = [(low, high, 0, 0) if final is None else (final, final, 0, 0)]
    constant = 0.0
    for demand, (importing, exporting) in zip(reversed(demands), reversed(rates), strict=True):
        constant += (demand + up) * (importing if demand + up > 0 else exporting)
        balanced = round(-stored(battery, -demand) / unit)
        stage: list[Stretch] = []
        value = 0
        for start, stop in pairwise(sorted({first, 0, last, min(max(balanced, first), last)})):
            rate = importing if stop <= balanced else exporting
            slope = round((rate / efficiency if stop <= 0 else rate * efficiency) / per_unit)
            if stage and slope <= stage[-1][3][-1][0]:
                stage[-1] = stage[-1][0], stop, stage[-1][2], [*stage[-1][3], (slope, stop - start)]
            else:
                stage.append((start, stop, value, [(slope, stop - start)]))
            value += slope * (stop - start)
        pieces = convolve(stretches_of(pieces), stage or [(0, 0, 0, [])], low, high)
    points = [(x, slope * x + base) for start, stop, slope, base in pieces for x in (start, stop)]
    points = [points[0], *points[1::2]]
    return Polyline(
        np.array([x * unit for x, _ in points]),
        constant - np.array([float(value) for _, value in points]) * unit * per_unit,
    )


class FirstSlot(NamedTuple):
    buy: float
    sell: float
    fee: float
    battery: Battery
    slot_hours: float

    def choices(self, outlook: Outlook, kinks: tuple[float, ...] = (0.0,)) -> Polyline:
        """The later cost against the energy through the meter, with points at these amounts too.

        net = demand + a,  −down ≤ a ≤ up,  and the charge after a is one that the later slots allow
        """
        battery, (up, down) = self.battery, limits(self.battery, self.slot_hours)
        change = outlook.later.xs - battery.initial
        actions = np.where(change > 0, change / battery.efficiency, change * battery.efficiency)
        low, high = max(actions[0], -down), min(actions[-1], up)
        actions = np.unique(
            np.clip([*actions, 0.0, *(kink - outlook.demand for kink in kinks)], min(low, high), high)
        )
        charges = battery.initial + np.where(
            actions > 0, actions * battery.efficiency, actions / battery.efficiency
        )
        return Polyline(outlook.demand + actions, outlook.later.at(charges))


class TradeCost(NamedTuple):
    """The least cost given the trade: at 0, and by the size of the trade on each side that is open."""

    idle: float
    buying: Polyline | None
    selling: Polyline | None


def trade_cost(slot: FirstSlot, outlook: Outlook) -> TradeCost:
    """Rows (14) and (15): to buy q the household must import at least q, and to sell q export at least q.

        buying(q)  = min over net ≥ q  of cost(net) − buy · q
        selling(q) = min over net ≤ −q of cost(net) + sell · q

    cost(net) is the first slot's bill at the retailer, plus the later cost.
    """
    nets, later = slot.choices(outlook)
    costs = later + np.where(nets > 0, nets * (slot.buy + slot.fee), nets * slot.sell)
    return TradeCost(
        float(costs.min()),
        _at_least(Polyline(nets, costs), slot.buy),
        _at_least(Polyline(-nets[::-1], costs[::-1]), -slot.sell),
    )


def _at_least(cost: Polyline, saving: float) -> Polyline | None:
    """The least cost among amounts of q or more, less what q saves at the retailer."""
    if cost.xs[-1] <= 1e-11 * np.abs(cost.xs).max():
        return None
    xs = np.append(0.0, cost.xs[cost.xs > 0])
    ys = cost.at(xs)
    least = np.minimum.accumulate(ys[::-1])[::-1]
    # Where a rising piece passes the level of a later dip, the minimum turns flat.
    turns = (ys[:-1] < least[1:]) & (ys[1:] > least[1:])
    crossings = xs[:-1][turns] + np.diff(xs)[turns] * (least[1:] - ys[:-1])[turns] / np.diff(ys)[turns]
    xs, ys = np.append(xs, crossings), np.append(least, least[1:][turns])
    order = np.argsort(xs, kind="stable")
    return Polyline(xs[order], (ys - saving * xs)[order])


def expected(costs: list[TradeCost]) -> TradeCost:
    """The mean over equally likely scenarios, for the trades that all of them allow."""

    def mean(curves: list[Polyline | None]) -> Polyline | None:
        known = [curve for curve in curves if curve]
        if len(known) < len(curves):
            return None
        xs = np.unique(
            np.minimum(np.concatenate([curve.xs for curve in known]), min(curve.xs[-1] for curve in known))
        )
        return Polyline(xs, sum((curve.at(xs) for curve in known), np.zeros(len(xs))) / len(known))

    return TradeCost(
        float(np.mean([cost.idle for cost in costs])),
        mean([c.buying for c in costs]),
        mean([c.selling for c in costs]),
    )


def reaches(costs: list[TradeCost]) -> tuple[FloatArray, FloatArray]:
    """The most that each scenario can import, and export. Both are sorted, the least first."""
    buying = [cost.buying.xs[-1] if cost.buying else 0.0 for cost in costs]
    selling = [cost.selling.xs[-1] if cost.selling else 0.0 for cost in costs]
    return np.sort(buying), np.sort(selling)


def limits_at(costs: list[TradeCost], risk: float) -> tuple[float, float]:
    """The most to buy, and to sell, that no more than this share of the scenarios cannot cover."""
    buying, selling = reaches(costs)
    spared = min(math.floor(risk * len(costs) + 1e-9), len(costs) - 1)
    return float(buying[spared]), float(selling[spared])


def expected_up_to(costs: list[TradeCost], slot: FirstSlot, bought: float, sold: float) -> TradeCost:
    """For trades up to these. Each scenario covers what it can, and the retailer takes the rest."""

    def extended(curve: Polyline | None, idle: float, most: float, rate: float) -> Polyline | None:
        if most <= 0:
            return None
        xs, ys = curve or Polyline(np.zeros(1), np.array([idle]))
        inner = xs < most
        last = np.interp(most, xs, ys) + rate * max(most - xs[-1], 0.0)
        return Polyline(np.append(xs[inner], most), np.append(ys[inner], last))

    return expected(
        [
            TradeCost(
                idle, extended(buying, idle, bought, -slot.sell), extended(selling, idle, sold, slot.buy)
            )
            for idle, buying, selling in costs
        ]
    )


def expected_at_risk(costs: list[TradeCost], slot: FirstSlot, risk: float) -> TradeCost:
    return expected_up_to(costs, slot, *limits_at(costs, risk)) if risk else expected(costs)


def best_trades(cost: TradeCost, prices: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each price, the trade that minimises (16) and that minimum. Of equal trades, the smallest.

    min over q of  price · q + cost(q)
    """
    trades, costs = np.zeros(1), np.array([cost.idle])
    for curve, sign in ((cost.buying, 1), (cost.selling, -1)):
        if curve:
            trades, costs = np.append(trades, sign * curve.xs), np.append(costs, curve.ys)
    order = np.argsort(np.abs(trades), kind="stable")
    totals = np.outer(prices, trades[order]) + costs[order]
    least = totals.min(axis=1)
    is_least = totals <= least[:, None] + 1e-9 * np.abs(totals).max()
    return trades[order][is_least.argmax(axis=1)], least
