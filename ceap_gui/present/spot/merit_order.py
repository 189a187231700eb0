"""Supply and demand of the whole market, as if there were no cables and blocks could be split."""

import math
from bisect import bisect_left
from itertools import accumulate, pairwise

from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, Row, value_at
from ceap_gui.present.chart import Chart, Line, Series, Upright

NOTE = (
    "The curves ignore the cables and treat blocks as divisible, "
    "so they need not cross at the cleared volume."
)

_Steps = list[tuple[float, float]]
"""Prices with their amounts. A forced amount has an infinite price."""


def demand_steps(offer: Offer) -> _Steps:
    """The concave envelope of the buying side."""
    ends = sorted({max(x, 0.0) for row in offer if row.max >= 0 for x in (row.min, row.max)})
    hull: list[tuple[float, float]] = []
    for point in ((x, value_at(offer, x)) for x in ends):
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) <= _slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    steps = [(_slope(left, right), right[0] - left[0]) for left, right in pairwise(hull)]
    if hull and hull[0][0] > 0:
        forced = all(row.min > 0 for row in offer)
        steps.append((math.inf if forced else hull[0][1] / hull[0][0], hull[0][0]))
    return steps


def _slope(left: tuple[float, float], right: tuple[float, float]) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])


def curves_chart(scenario: Scenario, result: Result) -> Chart:
    offers, units = [prosumer.offer for prosumer in scenario.prosumers], scenario.units
    mirrored = (tuple(Row(-r.max, -r.min, -r.slope, r.intercept) for r in offer) for offer in offers)
    demand = sorted((step for offer in offers for step in demand_steps(offer)), reverse=True)
    supply = sorted((-price, amount) for offer in mirrored for price, amount in demand_steps(offer))
    finite = [price for price, _ in demand + supply if math.isfinite(price)] or [0.0]
    margin = 0.15 * (max(finite) - min(finite) or 1)
    ends = [[0.0, *accumulate(amount for _, amount in steps)] for steps in (supply, demand)]
    widest = max(ends[0][-1], ends[1][-1])
    shown = min(widest, 2.5 * (result.traded or min(ends[0][-1], ends[1][-1]) or widest)) or 1.0

    def line(steps: _Steps, xs: list[float], colour: str, name: str) -> Line:
        visible = steps[: bisect_left(xs, shown)]
        prices = [min(max(price, min(finite) - margin), max(finite) + margin) for price, _ in visible]
        corners = [min(x, shown) for pair in pairwise(xs[: len(visible) + 1]) for x in pair]
        return Line(corners, [price for price in prices for _ in (0, 1)], colour, name)

    def readout(amount: float, _: float) -> str:
        parts = []
        for steps, xs, verb in ((supply, ends[0], "asks"), (demand, ends[1], "bids")):
            if 0 < amount <= xs[-1]:
                price = steps[bisect_left(xs, amount) - 1][0]
                side = "Supply" if steps is supply else "Demand"
                parts.append(
                    f"{side} {verb} {units.of_price(price)}" if math.isfinite(price) else f"{side} is forced"
                )
        return ". ".join(parts)

    series: list[Series] = [
        line(supply, ends[0], "sells", "Supply"),
        line(demand, ends[1], "buys", "Demand"),
        Upright(result.traded, "full", f"Cleared: {units.of_energy(result.traded)}"),
    ]
    return Chart(
        "Supply and demand",
        f"Amount ({units.energy})",
        f"Price ({units.price})",
        series,
        x_range=(0, shown),
        readout=readout,
    )
