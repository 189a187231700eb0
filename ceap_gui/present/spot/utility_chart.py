"""An offer as a chart: its value, or its marginal price, against the amount."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import pairwise

from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.scenario import Prosumer, Units
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, canonical, extent, tidy, value_at
from ceap_gui.present.chart import Chart, Line, Points, Series, Upright

_Dots = list[tuple[float, float]]

# An end this many times further out than everything else would squash the chart into a corner.
_FAR = 200


def utility_chart(prosumer: Prosumer, units: Units, net: float | None, marginal: bool = False) -> Chart:
    """`net` is the cleared amount, if there is a current result."""
    offer = prosumer.offer or NO_TRADE
    low, high = _shown_range(offer, net)
    best = canonical(offer)
    shown = _cut(best, low, high)
    series = _prices(shown) if marginal else _values(offer, shown, low, high)
    if net is not None and marginal:
        series.append(Upright(net, "full"))
    elif net is not None:
        series.append(Points([net], [value_at(offer, net)], "full", style="mark"))
    return Chart(
        prosumer.label,
        f"← sells · {units.energy} · buys →",
        f"Price ({units.price})" if marginal else f"Value ({units.money})",
        series,
        x_range=(min(low, 0), max(high, 0)) if low or high else (-1, 1),
        readout=partial(_readout, best, units, marginal),
    )


def _shown_range(offer: Offer, net: float | None) -> tuple[float, float]:
    low, high = extent(offer)
    sizes = sorted({abs(x) for row in offer for x in (row.min, row.max, net or 0)} - {0})
    near = [size for size, further in pairwise(sizes) if size * _FAR < further]
    if not near or (net and abs(net) > near[-1]) or low > near[-1] or high < -near[-1]:
        return low, high
    return max(low, -2 * near[-1]), min(high, 2 * near[-1])


def _cut(rows: Iterable[Row], low: float, high: float) -> list[Row]:
    return [r.between(max(r.min, low), min(r.max, high)) for r in rows if r.max >= low and r.min <= high]


def _segments(rows: Iterable[Row], height: str = "value") -> tuple[list[float], list[float]]:
    xs: list[float] = []
    ys: list[float] = []
    for row in rows:
        if row.min < row.max:
            xs += [row.min, row.max, row.max]
            ys += [*((row.at(row.min), row.at(row.max)) if height == "value" else (row.slope,) * 2), math.nan]
    return xs, ys


def _by_side(rows: list[Row], height: str) -> list[Series]:
    return [
        Line(*_segments(_cut(rows, -math.inf, 0), height), "sells"),
        Line(*_segments(_cut(rows, 0, math.inf), height), "buys"),
    ]


def _values(offer: Offer, best: list[Row], low: float, high: float) -> list[Series]:
    """Every row is drawn faintly, and the best ones over them. A hollow end is one that is outbid."""
    rows = _cut(offer, low, high)
    breaks = {x for row in canonical(offer) for x in (row.min, row.max)}
    ends = {(x, tidy(row.at(x))) for row in best for x in (row.min, row.max) if x in breaks}
    top = {x: tidy(value_at(best, x)) for x, _ in ends}
    attained = sorted((x, y) for x, y in ends if y == top[x])
    return [
        Line(*_segments(rows), "muted", style="faint"),
        _points([(row.min, row.at(row.min)) for row in rows if row.min == row.max], "faint"),
        *_by_side(best, "value"),
        Points(*_unzipped(sorted(ends.difference(attained))), "text", style="hollow"),
        _points(attained, "text"),
    ]


def _prices(best: list[Row]) -> list[Series]:
    """A single amount has no marginal price; its dot shows the price per unit."""
    blocks = [(row.min, row.at(row.min) / row.min) for row in best if row.min == row.max != 0]
    return [*_by_side(best, "price"), _points(blocks, "text")]


def _points(dots: _Dots, colour: str) -> Points:
    return Points(*_unzipped(dots), colour)


def _unzipped(dots: _Dots) -> tuple[list[float], list[float]]:
    return [x for x, _ in dots], [y for _, y in dots]


def _readout(best: Offer, units: Units, marginal: bool, amount: float, reach: float) -> str:
    nearest = min((x for row in best for x in (row.min, row.max)), key=lambda x: abs(x - amount))
    amount = nearest if abs(nearest - amount) <= reach else round(amount, -math.floor(math.log10(reach)))
    doing = "No trade"
    if amount > 0:
        doing = f"Buys {units.of_energy(amount)}"
    elif amount < 0:
        doing = f"Sells {units.of_energy(-amount)}"
    holders = [row for row in best if row.min <= amount <= row.max]
    if not holders:
        return f"{doing}: not offered"
    row = max(holders, key=lambda row: row.at(amount))
    if marginal and row.min < row.max:
        return f"{doing}: {rounded(row.slope)} {units.price} at the margin"
    return f"{doing}: value {money(tidy(row.at(amount)))} {units.money}"
