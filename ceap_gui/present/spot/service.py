"""Who is served, who goes short, and what supply is left unused."""

import math
from typing import NamedTuple

from ceap_gui.model.following import origin_of
from ceap_gui.model.results import Result, is_full
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.valuation import Offer, extent, tidy

_NOISE = 1e-7


class Service(NamedTuple):
    """Each by the prosumer's place in the scenario."""

    served: list[int]
    short: dict[int, float]
    priced_out: list[int]
    """Buyers that get nothing because they offer too little."""
    unused: dict[int, float]
    """For every source whose energy is lost unless it is sold; 0 if it sells all."""

    @property
    def cut_short(self) -> float:
        return tidy(sum(self.short.values()))

    @property
    def left_unused(self) -> float:
        return tidy(sum(self.unused.values()))


_latest: list[tuple[Scenario, Result, Service]] = []


def service(scenario: Scenario, result: Result) -> Service:
    """The canvas, the headline and the overview all ask about one result, so the latest is kept."""
    for known_scenario, known_result, found in _latest[:]:
        if known_scenario is scenario and known_result is result:
            return found
    found = _service(scenario, result)
    _latest[:] = [(scenario, result, found)]
    return found


def _service(scenario: Scenario, result: Result) -> Service:
    found = Service([], {}, [], {})
    asks = _spare_supply(scenario, result)
    within_reach = _cheapest_within_reach(scenario, result, asks)
    cheapest = min(asks.values(), default=0.0)
    has_grid = any(prosumer.is_grid_connection for prosumer in scenario.prosumers)
    for node, (prosumer, trade) in enumerate(zip(scenario.prosumers, result.prosumers, strict=True)):
        if not prosumer.offer or prosumer.is_grid_connection or prosumer.kind == "battery":
            continue
        origin = origin_of(scenario, prosumer)
        if origin in ("household", "forecast") and not has_grid:  # its retailer takes care of the rest
            continue
        least, most = extent(prosumer.offer)
        if only_buys(prosumer):
            price = max(within_reach.get(node, cheapest), 0.0)
            if lack := _wanted_beyond(prosumer.offer, trade.net, trade.value, price):
                found.short[node] = lack
            else:
                (found.served if trade.net else found.priced_out).append(node)
        elif origin == "forecast":  # what it does not sell goes to its battery or its retailer
            continue
        elif least < 0 and most <= 0 and (origin == "household" or prosumer.kind == "solar"):
            left = trade.net - least
            found.unused[node] = tidy(left, -least) if left > -least * _NOISE else 0.0
    return found


def only_buys(prosumer: Prosumer) -> bool:
    offer = prosumer.offer
    return all(row.min >= 0 for row in offer) and any(row.max > 0 for row in offer)


def _wanted_beyond(offer: Offer, net: float, value: float, price: float) -> float:
    """How much more it would buy at that price."""
    best, wanted = 0.0, net
    for amount, worth in sorted((x, row.at(x)) for row in offer for x in (row.min, row.max) if x > net):
        gain = worth - value - price * (amount - net)
        if gain > best + _NOISE * (abs(worth) + abs(value) + price * amount):
            best, wanted = gain, amount
    return tidy(wanted - net, wanted)


def _spare_supply(scenario: Scenario, result: Result) -> dict[int, float]:
    """The lowest price at which each seller would sell more."""
    asks = {}
    for node, (prosumer, trade) in enumerate(zip(scenario.prosumers, result.prosumers, strict=True)):
        prices = [
            (trade.value - row.at(amount)) / (trade.net - amount)
            for row in prosumer.offer
            for amount in (row.min, row.max)
            if amount < 0 and trade.net - amount > -amount * _NOISE
        ]
        if prices and math.isfinite(min(prices)):
            asks[node] = min(prices)
    return asks


def _cheapest_within_reach(scenario: Scenario, result: Result, asks: dict[int, float]) -> dict[int, float]:
    """For each place, the cheapest spare supply that links with room could bring there."""
    onward: list[list[int]] = [[] for _ in scenario.prosumers]
    for link, (source, target), cleared in zip(scenario.links, scenario.link_ends, result.links, strict=True):
        if not link.limit:
            continue
        full = is_full(link.limit, cleared.flow)
        if not (full and cleared.flow > 0):
            onward[source].append(target)
        if not (full and cleared.flow < 0):
            onward[target].append(source)
    prices: dict[int, float] = {}
    for seller in sorted(asks, key=asks.__getitem__):
        waiting = [seller]
        while waiting:
            node = waiting.pop()
            if node not in prices:
                prices[node] = asks[seller]
                waiting += onward[node]
    return prices
