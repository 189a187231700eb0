"""The facts about a prosumer's outcome that can be read off the result, without a solver."""

import heapq
import math
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from ceap_gui.markets.spot.analysis.bottleneck import bottleneck
from ceap_gui.markets.spot.analysis.facts import (
    AtLimit,
    CutOff,
    Fact,
    HeldBack,
    LocalMargin,
    Margin,
    MustTrade,
    NextAmount,
    OutOfReach,
    Unproved,
)
from ceap_gui.markets.spot.analysis.ties import MarginalTies, same_price
from ceap_gui.markets.spot.payments.nodal import Price, prices_and_setters
from ceap_gui.markets.spot.payments.spare import SpareCapacity
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import (
    Offer,
    Row,
    amount_ranges,
    concave_stretches,
    must_trade,
    slopes_at,
    tidy,
    value_at,
)


class _Counterpart(NamedTuple):
    """Who would give up, or take, a little energy. The better one sorts first."""

    signed_price: float
    obstacles: int
    node: int
    full_links: tuple[int, ...]


def mirrored(offer: Offer) -> Offer:
    """With selling counted as positive."""
    return tuple(Row(-row.max, -row.min, -row.slope, row.intercept) for row in offer)


def wanted_sides(offer: Offer, net: float) -> list[bool]:
    """Whether it is buying, for each side on which it offered more than it got."""
    sides = [net > 0] if net else [True, False]
    ranges = {buying: amount_ranges(offer, not buying) for buying in sides}
    return [buying for buying in sides if ranges[buying] and abs(net) < ranges[buying][-1][1]]


class Reasoner:
    def __init__(self, scenario: Scenario, result: Result) -> None:
        self._scenario, self._result = scenario, result
        self.spare = SpareCapacity(scenario, result)
        self._counterparts: dict[tuple[int, bool], list[_Counterpart]] = {}

    def facts(self, node: int, brief: bool = False) -> list[Fact]:
        """If `brief`, without bottlenecks, ties and the price, which take longer on a large grid."""
        offer, net = self._scenario.prosumers[node].offer, self._result.prosumers[node].net
        facts = self._limits(offer, net)
        sides = wanted_sides(offer, net)
        if sides and not self.spare.neighbours[node]:
            facts.append(CutOff(tuple(k for k, ends in enumerate(self._scenario.link_ends) if node in ends)))
            sides = []
        within = self._result.within
        place = within.places.get(node) if within else None
        governed = within is not None and node in within.governed
        if place and place.limit:
            facts.append(HeldBack(place.limit, place.free_net))
        for buying in sides:
            price = self._price_of_more(node, buying)
            if price is not None and place:  # spare capacity no longer says who can reach whom
                # Whoever is held back sets the price at its place, which is then no reason of its own.
                sets_price = place.limit and math.isclose(price, place.price or 0.0, rel_tol=1e-8)
                if place.price is not None and not sets_price and _deters(place.price, price, buying):
                    facts.append(LocalMargin(buying, price, place.price))
            elif price is not None:
                margin = self._margin(node, buying, price)
                if not (governed and margin.verdict == "improvable"):  # the physics may forbid that
                    facts.append(margin)
            if step := _step(offer, abs(net), buying, price):
                facts.append(step)
                if not brief:
                    facts += self._out_of_reach(node, step)
        if self._result.status != "optimal":
            facts.append(Unproved())
        elif not brief and not governed:
            facts += self._ties.of(node)
        if offer and not brief and self.spare.neighbours[node] and (found := self._prices[node]):
            facts.append(found)
        return facts

    @staticmethod
    def _limits(offer: Offer, net: float) -> list[Fact]:
        if not net:
            return []
        ranges = amount_ranges(offer, net < 0)
        least, most = abs(net) <= ranges[0][0], abs(net) >= ranges[-1][1]
        facts: list[Fact] = []
        if most:
            facts.append(AtLimit(net > 0, "only" if least else "most"))
        elif least:
            facts.append(AtLimit(net > 0, "least"))
        if least and must_trade(offer):
            facts.append(MustTrade())
        return facts

    @cached_property
    def _margins(self) -> list[tuple[float | None, float | None]]:
        pairs = zip(self._scenario.prosumers, self._result.prosumers, strict=True)
        return [slopes_at(prosumer.offer, trade.net) for prosumer, trade in pairs]

    def _price_of_more(self, node: int, buying: bool) -> float | None:
        """Its price for a little more net energy, or if not `buying` for a little less."""
        below, above = self._margins[node]
        return above if buying else below

    @cached_property
    def _ties(self) -> MarginalTies:
        return MarginalTies(self._scenario, self._result, self.spare, self._margins)

    @cached_property
    def _prices(self) -> list[Price | None]:
        return prices_and_setters(self._scenario, self._result)

    @cached_property
    def _zones(self) -> list[int]:
        return self.spare.zones()

    @cached_property
    def _offered(self) -> dict[bool, list[float]]:
        """The most that each prosumer could give to a buyer, or take from a seller."""
        offers = [prosumer.offer for prosumer in self._scenario.prosumers]
        return {
            True: [max([0.0, *(-row.min for row in offer)]) for offer in offers],
            False: [max([0.0, *(row.max for row in offer)]) for offer in offers],
        }

    def _out_of_reach(self, node: int, step: NextAmount) -> list[Fact]:
        if step.kind == "drop":
            return []
        found = bottleneck(
            self._scenario, self.spare.neighbours, self._offered[step.buying], node, step.amount
        )
        return [OutOfReach(step, found.most, found.links, found.nearby)] if found else []

    def _margin(self, node: int, buying: bool, price: float) -> Margin:
        key = self._zones[node], buying
        if key not in self._counterparts:
            self._counterparts[key] = self._best_counterparts(*key)
        others = [each for each in self._counterparts[key] if each.node != node]
        if not others:
            return Margin(buying, price, "nobody")
        sign, best = 1 if buying else -1, others[0]
        shut_in = all(each.full_links for each in others)
        margin = Margin(
            buying, price, "improvable", best.node, sign * best.signed_price, best.full_links, shut_in
        )
        if same_price(best.signed_price, sign * price):
            return replace(margin, verdict="equal", other_price=price)
        if best.signed_price > sign * price:
            return replace(margin, verdict="priced out")
        if best.full_links:
            return replace(margin, verdict="full links")
        return margin

    def _best_counterparts(self, start: int, buying: bool) -> list[_Counterpart]:
        """The best two of all, then the best two within reach. Two, since one may be the asker."""
        sign = 1 if buying else -1
        seen: set[int] = set()
        found: list[_Counterpart] = []
        entrances: list[tuple[int, tuple[int, ...]]] = [(start, ())]
        for entrance, links in entrances:
            for here in self.spare.reach([entrance], buying, seen):
                if (margin := self._price_of_more(here, not buying)) is not None:
                    found.append(_Counterpart(sign * margin, len(links), here, links))
                entrances += [(o, (*links, k)) for o, k in self.spare.neighbours[here] if o not in seen]
        within_reach = [each for each in found if not each.full_links]
        return heapq.nsmallest(2, found) + heapq.nsmallest(2, within_reach)


def _deters(local: float, price: float, buying: bool) -> bool:
    return math.isclose(local, price, rel_tol=1e-8) or (local > price) == buying


def _step(offer: Offer, amount: float, buying: bool, price: float | None) -> NextAmount | None:
    """What lies beyond the concave part of the offer that it is on, if that could matter."""
    if not buying:
        offer = mirrored(offer)
    value = value_at(offer, amount)
    ahead = [stretch for stretch in concave_stretches(offer) if stretch[-1].max > amount]
    if not ahead:
        return None
    if price is None:
        start = ahead[0][0].min
        if start > amount:
            return NextAmount(buying, "gap", start)
        drop = tidy(value - value_at(ahead[0], amount), abs(value))
        return NextAmount(buying, "drop", amount, drop, ahead[0][-1].max)
    slope = price if buying else -price
    for stretch in ahead[1:]:
        ends = [(x, row.at(x)) for row in stretch for x in (row.min, row.max) if x > amount]
        best = max(((worth - value) / (x - amount) for x, worth in ends), default=-math.inf)
        if best > slope and not same_price(best, slope) and stretch[0].min > amount:
            return NextAmount(buying, "better terms", stretch[0].min)
    return None
