"""One cleared market, and what the independent solver says of its variations."""

import math
import re

from msgspec.structs import replace

from ceap_gui.model import edits
from ceap_gui.model.valuation import value_at
from tests.reference import best_welfare


class Case:
    """A market, its result, and the prosumer that the sentences are about."""

    def __init__(self, scenario, result):
        self.scenario, self.result, self.id = scenario, result, None
        self.nets = {trade.id: trade.net for trade in result.prosumers}
        self.welfare = best_welfare(scenario)
        self.step = self.price = None

    @property
    def net(self):
        return self.nets[self.id]

    def offer(self, id=None):
        return self.scenario.prosumer(id or self.id).offer

    def amounts(self, sign, id=None):
        """The ends of its rows on one side, as positive amounts."""
        ends = [sorted((sign * row.min, sign * row.max)) for row in self.offer(id)]
        return [max(end, 0) for low, high in ends if high > 0 for end in (low, high)]

    def slope(self, sign, id=None):
        net, offer = self.nets[id or self.id], self.offer(id)
        return (value_at(offer, net + sign * 1e-5) - value_at(offer, net)) / (sign * 1e-5)

    def links(self, names):
        labels = [self.scenario.link_label(index) for index in range(len(self.scenario.links))]
        return [labels.index(name) for name in re.split(", | and ", names or "") if "–" in name]

    def changed(self, close=(), lift=()):
        links = [
            replace(k, open=k.open and i not in close, capacity=None if i in lift else k.capacity)
            for i, k in enumerate(self.scenario.links)
        ]
        return replace(self.scenario, links=tuple(links))

    def unlimited(self, kept=()):
        return self.changed(lift=set(range(len(self.scenario.links))) - set(kept))

    def at_least(self, sign, amount, scenario=None, id=None):
        """The market with its net amount, times the sign, held to at least this."""
        scenario, id = scenario or self.scenario, id or self.id
        low, high = (amount, math.inf) if sign > 0 else (-math.inf, -amount)
        rows = [r.between(max(r.min, low), min(r.max, high)) for r in scenario.prosumer(id).offer]
        rows = tuple(row for row in rows if row.min <= row.max)
        assert rows
        return edits.set_offers(scenario, {id: rows})

    def connected(self):
        found = {self.id}
        for _ in self.scenario.links:
            for link in self.scenario.links:
                if link.limit and found & {link.source, link.target}:
                    found |= {link.source, link.target}
        return found - {self.id}

    def within_reach(self, sign):
        """Who could send it more, or take more from it, over links with room."""
        found = {self.id}
        for _ in self.scenario.links:
            for link, cleared in zip(self.scenario.links, self.result.links, strict=True):
                if link.target in found and sign * cleared.flow < link.limit - 1e-9:
                    found.add(link.source)
                if link.source in found and -sign * cleared.flow < link.limit - 1e-9:
                    found.add(link.target)
        return found - {self.id}

    def counterpart_prices(self, sign):
        slopes = [self.slope(-sign, id) for id in self.connected() if self.offer(id)]
        return [slope for slope in slopes if abs(slope) < 1000]

    def gain(self, scenario):
        return best_welfare(scenario) - self.welfare
