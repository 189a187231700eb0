"""Turns a problem's numbers into integers, in the largest powers of ten that keep all their digits."""

import math
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from msgspec import Struct

from ceap_gui.markets.curves import Piece, Stretch, convolve
from ceap_gui.markets.spot.problem import Problem
from ceap_gui.model.valuation import Offer, Row, compare_at, tidy

_Decimal = tuple[int, int]
"""Digits, and a power of ten."""

# A number with more digits was computed rather than typed, so sums that should match may be a rounding off.
_MOST_TYPED = 10**11
_SLACK = 1e-12
_NO_DIGITS = 400
_NOTHING: list[Stretch] = [(0, 0, 0, [])]


@lru_cache(maxsize=2**17)
def _decimal(number: float) -> _Decimal:
    if number == 0:
        return 0, _NO_DIGITS
    for precision in (14, 16):
        mantissa, power = f"{number:.{precision}e}".split("e")
        digits = mantissa.replace(".", "").rstrip("0")
        if abs(int(digits)) < _MOST_TYPED:
            break
    return int(digits), int(power) - len(digits.lstrip("-")) + 1


def _whole(number: float, power: int) -> int:
    digits, own = _decimal(number)
    return int(digits * 10 ** (own - power)) if digits else 0


class Digits(Struct, eq=False):
    """What an offer asks of the lattice. A concave run comes with its amount nearest 0 and its value."""

    energy_power: int
    price_power: int
    value_power: int
    typed: bool
    rounded: bool
    size: float
    runs: list[tuple[list[Row], float, float]]


def digits_of(offer: Offer) -> Digits:
    runs: list[list[Row]] = []
    for row in sorted(offer, key=lambda row: (row.min == row.max, row.min)):
        last = runs[-1][-1] if runs else None
        joins = last and last.min < last.max == row.min < row.max and row.slope <= last.slope
        if last and joins and compare_at(last, row, row.min) == 0:
            runs[-1].append(row)
        else:
            runs.append([row])
    anchored = []
    for run in runs:
        # Values are summed outwards from here, so that rounding in the intercepts makes no false jumps.
        anchor = min(max(0.0, run[0].min), run[-1].max)
        row = next(row for row in run if row.max >= anchor)
        anchored.append((run, anchor, tidy(row.at(anchor), abs(row.intercept)) if anchor else row.intercept))
    ends = [_decimal(x) for row in offer for x in (row.min, row.max)]
    return Digits(
        min([power for _, power in ends]),
        min([_decimal(row.slope)[1] for row in offer]),
        min([_decimal(value)[1] for *_, value in anchored]),
        all(abs(digits) < _MOST_TYPED for digits, _ in ends),
        any(x != float(f"{x:.14e}") for row in offer for x in (row.min, row.max)),
        max([max(-row.min, row.max) for row in offer]),
        anchored,
    )


class Lattice(NamedTuple):
    energy_power: int
    value_power: int
    toll_scale: int
    """Values are multiplied by this, so that the tolls on all flows add up to less than one unit of value."""
    slack: int
    """How far a balance or a capacity may be missed; 0 unless some amounts are computed ones."""

    @staticmethod
    def fitting(problem: Problem, offers: list[Digits]) -> "Lattice":
        capacities = [
            _decimal(capacity) for capacity in {edge.capacity for edge in problem.edges} - {math.inf}
        ]
        energy = min([each.energy_power for each in offers] + [power for _, power in capacities])
        energy = 0 if energy == _NO_DIGITS else energy
        sizes = [each.size for each in offers]
        slack = 0
        if not all(each.typed for each in offers) or any(digits >= _MOST_TYPED for digits, _ in capacities):
            allowance = float(f"{_SLACK * median([size for size in sizes if size] or [1]):.0e}")
            energy = min(energy, _decimal(allowance)[1])
            slack = _whole(allowance, energy)
        value = min(
            0, min([each.value_power for each in offers]), min([each.price_power for each in offers]) + energy
        )
        most_movement = (_whole(max(sizes), energy) + slack) * len(offers) ** 2
        return Lattice(energy, value, 1 << (most_movement.bit_length() // 30 + 1) * 30, slack)

    def amount(self, energy: float) -> int:
        return _whole(energy, self.energy_power)

    def nearest_amount(self, energy: float) -> int:
        return round(energy * 10.0**-self.energy_power)

    def energy(self, amount: int) -> float:
        power = self.energy_power
        return float(amount / 10**-power if power < 0 else amount * 10**power)

    def money(self, value: int) -> float:
        """With the tolls taken out again."""
        return float(-(-value // self.toll_scale) / 10**-self.value_power)

    def curve(self, offer: Digits) -> list[Piece]:
        energy, value_power, scale = self.energy_power, self.value_power, self.toll_scale
        stretches: list[Stretch] = []
        for run, anchor, anchor_value in offer.runs:
            start = x = _whole(run[0].min, energy)
            middle, value = _whole(anchor, energy), _whole(anchor_value, value_power) * scale
            segments = []
            for row in run:
                end, slope = _whole(row.max, energy), _whole(row.slope, value_power - energy) * scale
                if end > x:
                    segments.append((slope, end - x))
                    if x < middle:
                        value -= slope * (min(end, middle) - x)
                x = end
            stretches.append((start, x, value, segments))
        return convolve(stretches, _NOTHING, min(s[0] for s in stretches), max(s[1] for s in stretches))

    def rows(self, stretches: list[Stretch]) -> Offer:
        """A curve as an offer again, without its tolls."""
        scale, rows = self.toll_scale, []
        per_price = 10.0 ** (self.value_power - self.energy_power)
        for x, _, tolled_value, segments in stretches:
            value = (tolled_value + scale // 2) // scale
            for tolled_slope, width in segments or [(0, 0)]:
                slope = (tolled_slope + scale // 2) // scale
                rows.append(
                    Row(
                        self.energy(x),
                        self.energy(x + width),
                        slope * per_price,
                        self.money((value - slope * x) * scale),
                    )
                )
                x, value = x + width, value + slope * width
        return tuple(rows)
