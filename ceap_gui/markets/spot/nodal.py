"""Nodal prices, read off the allocation.

They are duals of the problem with each prosumer held to its concave stretch. Those are the prices that lie
between each prosumer's marginal prices and never rise along spare capacity, so no solver is needed. Among
them we prefer prices at which nobody loses money, then those at which nobody wants another amount, and take
the middle of what is left.
"""

import math
from collections.abc import Callable

from ceap_gui.markets.spot.spare import SpareCapacity
from ceap_gui.model.graph import islands
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, slopes_at, tidy, value_at

_Range = tuple[float, float]
_ANY: _Range = (-math.inf, math.inf)


def nodal_prices(scenario: Scenario, result: Result) -> list[float | None]:
    """None on an island where no offer bounds the price."""
    spare = SpareCapacity(scenario, result)
    trades = [(p.offer, trade.net) for p, trade in zip(scenario.prosumers, result.prosumers, strict=True)]
    ranges = [_ANY] * len(trades)
    wishes: tuple[Callable[[Offer, float], _Range], ...] = (_marginal, _breaks_even, _best_response)
    for wish in wishes:
        ranges = _narrowed(spare, ranges, [wish(offer, net) for offer, net in trades])
    prices: list[float | None] = [None] * len(trades)
    for members in islands(spare.neighbours):
        if finite := [end for member in members for end in ranges[member] if math.isfinite(end)]:
            lowest, highest = min(finite), max(finite)
            for member in members:
                low, high = (min(max(end, lowest), highest) for end in ranges[member])
                prices[member] = low if low == high else tidy((low + high) / 2)
    return prices


def _narrowed(spare: SpareCapacity, allowed: list[_Range], wanted: list[_Range]) -> list[_Range]:
    """Meets the wishes as far as the allowed ranges let it. Wishes that clash leave the span between them."""
    lows, highs = (
        [min(max(wish[side], low), high) for wish, (low, high) in zip(wanted, allowed, strict=True)]
        for side in (0, 1)
    )
    for bounds, inward in ((lows, True), (highs, False)):
        seen: set[int] = set()
        for node in sorted(range(len(bounds)), key=bounds.__getitem__, reverse=inward):
            for other in spare.reach([node], inward, seen):
                bounds[other] = bounds[node]
    return [(min(pair), max(pair)) for pair in zip(lows, highs, strict=True)]


def _marginal(offer: Offer, net: float) -> _Range:
    below, above = slopes_at(offer, net)
    if below is not None and above is not None and above > below:  # between two stretches: take the inner
        below, above = (below, None) if net > 0 else (None, above)
    return -math.inf if above is None else above, math.inf if below is None else below


def _breaks_even(offer: Offer, net: float) -> _Range:
    if net == 0:
        return _ANY
    average = tidy((value_at(offer, net) - stand_alone_value(offer)) / net)
    return (-math.inf, average) if net > 0 else (average, math.inf)


def _best_response(offer: Offer, net: float) -> _Range:
    value = value_at(offer, net)
    chords = [
        (x > net, (row.at(x) - value) / (x - net)) for row in offer for x in (row.min, row.max) if x != net
    ]
    return (
        tidy(max((slope for more, slope in chords if more), default=-math.inf)),
        tidy(min((slope for more, slope in chords if not more), default=math.inf)),
    )


def stand_alone_value(offer: Offer) -> float:
    """What a prosumer must be left with, not to lose money by trading."""
    idle = value_at(offer, 0.0)
    return min(idle, 0.0) if math.isfinite(idle) else 0.0
