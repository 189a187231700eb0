"""Nodal prices, read off the allocation.

They are duals of the problem with each prosumer held to its concave stretch. Those are the prices that lie
between each prosumer's marginal prices and never rise along spare capacity, so no solver is needed. Among
them we prefer prices at which nobody loses money, then those at which nobody wants another amount, and take
the middle of what is left. Where the physics binds, the solver's own duals stand in their place.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Literal, NamedTuple

from ceap_gui.markets.spot.payments.spare import SpareCapacity
from ceap_gui.model.graph import islands
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, slopes_at, tidy, value_at

_Range = tuple[float, float]
_ANY: _Range = (-math.inf, math.inf)

Basis = Literal["bid", "ask", "break-even", "other amount", "grid"]


class Bound(NamedTuple):
    """A price read off one prosumer's offer."""

    price: float
    prosumer: int
    basis: Basis


class Price(NamedTuple):
    """Midway between two bounds, which are the same where one offer sets the price."""

    price: float
    low: Bound
    high: Bound


_Bounds = tuple[Bound, Bound]
_price = attrgetter("price")


def nodal_prices(scenario: Scenario, result: Result) -> list[float | None]:
    """None on an island where no offer bounds the price."""
    return [None if found is None else found.price for found in prices_and_setters(scenario, result)]


def prices_and_setters(scenario: Scenario, result: Result) -> list[Price | None]:
    spare = SpareCapacity(scenario, result)
    trades = [(p.offer, trade.net) for p, trade in zip(scenario.prosumers, result.prosumers, strict=True)]
    ranges = [(Bound(-math.inf, -1, "bid"), Bound(math.inf, -1, "ask"))] * len(trades)
    wishes = [_wishes(node, offer, net) for node, (offer, net) in enumerate(trades)]
    for wanted in zip(*wishes, strict=True):
        ranges = _narrowed(spare, ranges, wanted)
    prices: list[Price | None] = [None] * len(trades)
    for members in islands(spare.neighbours):
        if finite := [end for member in members for end in ranges[member] if math.isfinite(end.price)]:
            span = min(finite, key=_price), max(finite, key=_price)
            for member in members:
                low, high = ranges[member]
                if not math.isfinite(low.price):
                    low = _clamped(low, span)
                if not math.isfinite(high.price):
                    high = _clamped(high, span)
                if low.price == high.price:
                    setter = high if low.basis in ("break-even", "other amount") else low
                    prices[member] = Price(low.price, setter, setter)
                else:
                    prices[member] = Price(tidy((low.price + high.price) / 2), low, high)
    for node, place in result.within.places.items() if result.within else ():
        prices[node] = None if place.price is None else _from_dual(node, place.price, wishes[node][0])
    return prices


def _from_dual(node: int, price: float, marginal: _Bounds) -> Price:
    """Set by the prosumer's own offer if it is marginal, and else by others' through the grid's limits."""
    own = (bound for bound in marginal if math.isclose(bound.price, price, rel_tol=1e-8))
    setter = next(own, Bound(price, node, "grid"))
    return Price(setter.price, setter, setter)


@lru_cache(maxsize=2**11)  # an edit leaves most trades as they were
def _wishes(node: int, offer: Offer, net: float) -> Sequence[_Bounds]:
    """The price ranges that a prosumer asks for, the most important first."""
    above, below = _marginal(offer, net)
    wishes = [
        (Bound(above, node, "bid" if net >= 0 else "ask"), Bound(below, node, "bid" if net > 0 else "ask"))
    ]
    others: tuple[tuple[Basis, _Range], ...] = (
        ("break-even", _breaks_even(offer, net)),
        ("other amount", _best_response(offer, net)),
    )
    return wishes + [(Bound(low, node, basis), Bound(high, node, basis)) for basis, (low, high) in others]


def _narrowed(spare: SpareCapacity, allowed: list[_Bounds], wanted: Sequence[_Bounds]) -> list[_Bounds]:
    """Meets the wishes as far as the allowed ranges let it. Wishes that clash leave the span between them."""
    lows = [_clamped(low, span) for (low, _), span in zip(wanted, allowed, strict=True)]
    highs = [_clamped(high, span) for (_, high), span in zip(wanted, allowed, strict=True)]
    for bounds, sign in ((lows, -1), (highs, 1)):
        seen: set[int] = set()
        # Of equal bounds, that of a partly accepted offer is passed on, as it alone would fix the price.
        order = sorted(
            (sign * bound.price, wanted[node][0].price != wanted[node][1].price, node)
            for node, bound in enumerate(bounds)
        )
        for _, _, node in order:
            for other in spare.reach([node], sign < 0, seen):
                bounds[other] = bounds[node]
    return [(a, b) if a.price <= b.price else (b, a) for a, b in zip(lows, highs, strict=True)]


def _clamped(bound: Bound, span: _Bounds) -> Bound:
    if bound.price <= span[0].price:
        return span[0]
    return span[1] if bound.price >= span[1].price else bound


def _marginal(offer: Offer, net: float) -> _Range:
    below, above = slopes_at(offer, net)
    if below is not None and above is not None and above > below:  # between two stretches: take the inner
        below, above = (below, None) if net > 0 else (None, above)
    lowest = -math.inf if above is None else above
    highest = math.inf if below is None else below
    return lowest, highest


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
