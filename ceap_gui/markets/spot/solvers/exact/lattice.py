"""The units in which an island's numbers are whole, and its whole objective.

One integer holds three aims, each too small to outweigh the one before: the welfare, a toll on every unit
of flow, and a bonus for blocks with early ids.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.digits import Digits, anchor_of, ratio
from ceap_gui.model.valuation import Offer, Row

# Beside computed amounts, a least amount may be missed by one part in this many, so that sums can match.
_LEEWAY = 10**13


def _power_above(number: int) -> int:
    """In coarse steps, so that an edit seldom changes the lattice."""
    return 1 << (number.bit_length() // 10 + 1) * 10


def _reach(run: Offer) -> tuple[float, float, float]:
    return max(-run[0].min, run[-1].max), run[-1].max, run[0].min


class Lattice(NamedTuple):
    per_energy: int
    """Whole amounts in one unit of energy."""
    per_money: int
    grain: int
    """All objectives are multiples of this, so that a bound can be rounded without harm."""
    toll: int
    welfare_step: int
    """What the least difference in welfare adds to the objective."""
    widest_flow: int
    """More than any link can be asked to carry."""
    leeway_price: int
    """Steeper than any offer, so that leeway is a last resort; 0 if all amounts are typed."""
    greatest_objective: int
    """More than any offers can be worth together, and than any slope."""

    @staticmethod
    def fitting(offers: list[Digits], capacities: set[float], most_bonus: int) -> "Lattice":
        limits = [ratio(capacity) for capacity in capacities - {math.inf}]
        per_energy = math.lcm(
            *{each.energy_denominator for each in offers}, *{limit.denominator for limit in limits}
        )
        per_price = math.lcm(*{each.price_denominator for each in offers})
        per_money = math.lcm(per_energy * per_price, *{each.money_denominator for each in offers})
        size, steepest = max([each.size for each in offers]), max([each.steepest for each in offers])
        widest = _power_above(2 * len(offers) * math.ceil(size) * per_energy)
        grain = 2 * widest
        toll = grain * _power_above(most_bonus)
        step = toll * _power_above(4 * widest * len(offers))
        leeway_price = 0
        if not all(each.typed for each in offers) or not all(limit.typed for limit in limits):
            steeper = math.ceil(2 * Fraction(steepest) * per_price) + 1
            leeway_price = (1 << steeper.bit_length()) * (per_money // per_energy // per_price) * step
        worth = math.ceil((steepest + 1) * (size + 1) + max([each.intercept for each in offers]))
        greatest = _power_above(8 * len(offers) * worth * per_money) * step
        return Lattice(per_energy, per_money, grain, toll, step, widest, leeway_price, greatest)

    def amount(self, energy: float) -> int:
        return ratio(energy).times(self.per_energy)

    def capacity(self, energy: float) -> int:
        return self.widest_flow if energy == math.inf else min(self.amount(energy), self.widest_flow)

    def nearest_amount(self, energy: float) -> int:
        numerator, denominator = energy.as_integer_ratio()
        return (2 * numerator * self.per_energy + denominator) // (2 * denominator)

    def energy(self, amount: int | Fraction) -> float:
        return float(amount / self.per_energy)

    def energies(self, amounts: Iterable[int | Fraction]) -> list[float]:
        per_energy = self.per_energy
        return [float(amount / per_energy) for amount in amounts]

    def steps(self, objective: int) -> int:
        """The welfare alone, in its least steps."""
        return (objective + self.welfare_step // 2) // self.welfare_step

    def money(self, objective: int) -> float:
        return self.steps(objective) / self.per_money

    def stretches(self, offer: Digits, weight: int) -> list[Stretch]:
        """In order. The further out a stretch reaches, the more times it earns the weight as a bonus."""
        if len(offer.runs) == 1:
            return [self._stretch(offer.runs[0], 0)]
        by_reach, bonus = sorted(offer.runs, key=_reach), weight * self.grain
        return sorted([self._stretch(run, rank * bonus) for rank, run in enumerate(by_reach)])

    def _stretch(self, run: Offer, bonus: int) -> Stretch:
        per_price, step = self.per_money // self.per_energy, self.welfare_step
        anchor, holder = anchor_of(run)
        middle = self.amount(anchor)
        value = ratio(holder.slope).times(per_price) * middle if middle else 0
        if holder.intercept:
            value += ratio(holder.intercept).times(self.per_money)
        value = value * step + bonus
        start = x = self.amount(run[0].min)
        segments = []
        for row in run:
            end = self.amount(row.max)
            if end > x:
                slope = ratio(row.slope).times(per_price) * step
                segments.append((slope, end - x))
                if x < middle:
                    value -= slope * (min(end, middle) - x)
                x = end
        # Only least amounts can make a market infeasible, so only they need leeway.
        leeway = abs(middle) // _LEEWAY if self.leeway_price else 0
        if leeway and middle > 0:
            return (
                start - leeway,
                x,
                value - self.leeway_price * leeway,
                [(self.leeway_price, leeway), *segments],
            )
        if leeway:
            return start, x + leeway, value, [*segments, (-self.leeway_price, leeway)]
        return start, x, value, segments

    def rows(self, stretches: list[Stretch]) -> Offer:
        """A curve as an offer again, with its welfare alone."""
        rows = []
        for x, _, objective, segments in stretches:
            value = self.steps(objective)
            for tolled_slope, width in segments or [(0, 0)]:
                slope = self.steps(tolled_slope)
                price, intercept = (
                    slope * self.per_energy / self.per_money,
                    (value - slope * x) / self.per_money,
                )
                rows.append(Row(self.energy(x), self.energy(x + width), price, intercept))
                x, value = x + width, value + slope * width
        return tuple(rows)
