"""The curves that may serve as a household's offer, and what each is worth to it."""

import itertools
from typing import NamedTuple

import numpy as np

from ceap_gui.bidding import recourse
from ceap_gui.bidding.offer_table import offer_of
from ceap_gui.bidding.recourse import FirstSlot, Polyline, TradeCost
from ceap_gui.bidding.result import CURVE_POINTS, StraightLine
from ceap_gui.bidding.situation import Situation
from ceap_gui.markets.arrays import FloatArray
from ceap_gui.model.households import limits
from ceap_gui.model.valuation import Offer

_STEPS_OF_A_RAMP = 24
_PRICES_TO_JUDGE_BY = 50


class Ramp(NamedTuple):
    """A line that saturates, as in the paper's figure 1."""

    line: StraightLine
    least: float
    most: float

    def at(self, prices: FloatArray) -> FloatArray:
        return np.clip(self.line.slope * prices + self.line.intercept, self.least, self.most)


def price_range(slot: FirstSlot) -> FloatArray:
    return np.linspace(slot.sell, slot.buy, CURVE_POINTS)


def line_through(prices: FloatArray, quantities: FloatArray) -> StraightLine:
    """By least squares."""
    offsets = prices - prices.mean()
    slope = float(offsets @ quantities / (offsets @ offsets)) if np.ptp(prices) else 0.0
    return StraightLine(slope, float(quantities.mean() - slope * prices.mean()))


def benchmark(now: Situation) -> Ramp:
    """Section IV-C: the most that can be imported at the selling price, and exported at the buying price."""
    slot, demand = now.slot, float(now.demands[:, 0].mean())
    battery, (up, down) = slot.battery, limits(slot.battery, slot.slot_hours)
    most = demand + min(up, (battery.capacity - battery.initial) / battery.efficiency)
    least = demand - min(down, (battery.initial - battery.reserve) * battery.efficiency)
    return Ramp(line_through(np.array([slot.sell, slot.buy]), np.array([most, least])), least, most)


def fitted(cost: TradeCost, slot: FirstSlot) -> Ramp:
    """Of the lines through each run of the curve's points, the nearest once it saturates at the limits."""
    prices = price_range(slot)
    trades = recourse.best_trades(cost, prices)[0]
    least = -float(cost.selling.xs[-1]) if cost.selling else 0.0
    most = float(cost.buying.xs[-1]) if cost.buying else 0.0
    ramps = (
        Ramp(line_through(prices[first : last + 1], trades[first : last + 1]), least, most)
        for first, last in itertools.combinations(range(len(prices)), 2)
    )
    return min(ramps, key=lambda ramp: float(((ramp.at(prices) - trades) ** 2).sum()))


def _cost_along(ramp: Ramp, slot: FirstSlot) -> TradeCost:
    """The cost whose best trades follow the ramp, in steps. No unit is worth more than at the retailer."""
    if slot.buy <= slot.sell:
        return TradeCost(0.0, None, None)
    low, high = sorted(ramp.at(np.array([slot.buy, slot.sell])).tolist())
    noise = 1e-7 * max(abs(low), abs(high))
    corners = np.linspace(low, high, _STEPS_OF_A_RAMP + 1 if high - low > 100 * noise else 1)

    def side(sign: int) -> Polyline | None:
        sizes = np.append(0.0, np.sort(sign * corners[sign * corners > noise]))
        if len(sizes) == 1:
            return None
        middles = sign * (sizes[:-1] + sizes[1:]) / 2
        prices = np.where(middles < low, slot.buy, slot.sell)
        sloping = (low < middles) & (middles < high)
        prices[sloping] = (middles[sloping] - ramp.line.intercept) / ramp.line.slope
        return Polyline(sizes, np.append(0.0, -sign * np.cumsum(prices * np.diff(sizes))))

    return TradeCost(0.0, side(1), side(-1))


def cost_by(curve: str, now: Situation, costs: list[TradeCost]) -> TradeCost:
    """What each trade costs, if that curve is believed. `costs` are those of the scenarios."""
    if curve == "deterministic":
        return now.if_certain().cost()
    if curve == "benchmark":
        return _cost_along(benchmark(now), now.slot)
    derived = recourse.expected_at_risk(costs, now.slot, now.risk)
    if curve == "linear-fit":
        return _cost_along(fitted(derived, now.slot), now.slot)
    return derived


def trades_by(curve: str, now: Situation, believed: dict[str, TradeCost], prices: FloatArray) -> FloatArray:
    if curve == "benchmark":
        return benchmark(now).at(prices)
    if curve == "linear-fit":
        return fitted(believed["derived"], now.slot).at(prices)
    return recourse.best_trades(believed[curve], prices)[0]


def offer_in(now: Situation) -> Offer:
    return offer_of(cost_by(now.curve, now, now.costs()))


def worth(believed: TradeCost, slot: FirstSlot, costs: list[TradeCost]) -> tuple[float, float, float]:
    """The gain, the loss and the risk of trading by a belief, as `Candidate` has them."""
    prices = slot.sell + (slot.buy - slot.sell) * (np.arange(_PRICES_TO_JUDGE_BY) + 0.5) / _PRICES_TO_JUDGE_BY
    trades = recourse.best_trades(believed, prices)[0]
    bought, sold = max(float(trades.max()), 0.0), max(-float(trades.min()), 0.0)
    imports, exports = recourse.reaches(costs)
    true = recourse.expected_up_to(costs, slot, max(bought, imports[-1]), max(sold, exports[-1]))
    paid = np.full(len(prices), true.idle)
    for curve, sizes in ((true.buying, trades), (true.selling, -trades)):
        if curve:
            paid = np.where(sizes > 0, curve.at(sizes) + prices * trades, paid)
    loss = float((paid - recourse.best_trades(true, prices)[1]).mean())
    risk = max(np.mean(imports < bought * (1 - 1e-9)), np.mean(exports < sold * (1 - 1e-9)))
    return float((true.idle - paid).mean()), round(max(loss, 0.0), 10), float(risk)
