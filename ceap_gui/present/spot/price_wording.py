"""Who sets a nodal price, in words."""

import math

from ceap_gui.markets.spot.payments.nodal import Bound, Price
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.figures import Figures, typed_numbers
from ceap_gui.present.spot.phrases import name


class PriceWording:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        rows = [row for prosumer in scenario.prosumers for row in prosumer.offer if row.min or row.max]
        self._highest = max((row.slope for row in rows), default=math.inf)
        self._highest_ask = max((row.slope for row in rows if row.min < 0), default=math.inf)

    def setter(self, found: Price) -> str:
        """For a table's cell."""
        if found.low == found.high:
            return self._source(found.low)
        return f"midway between {self._source(found.low)} and {self._source(found.high)}"

    def sentences(self, found: Price, subject: str = "Its nodal price") -> list[str]:
        figures = Figures(typed_numbers(prosumer.offer for prosumer in self._scenario.prosumers))
        return figures.compose(lambda: self.within(figures, found, subject))

    def within(self, figures: Figures, found: Price, subject: str = "Its nodal price") -> list[str]:
        """The sentences as part of a longer text, whose figures they share."""
        low, high = found.low, found.high
        how = f"set by {self._source(low)}"
        if low != high:
            how = (
                f"midway between {self._source(low)} ({figures(low.price)}) "
                f"and {self._source(high)} ({figures(high.price)})"
            )
        price = f"{figures(found.price)} {self._scenario.units.price}"
        return [f"{subject} is {price}, {how}.", *self._why(found, figures)]

    def is_above_every_offer(self, price: float) -> bool:
        return price > self._highest and not math.isclose(price, self._highest)

    def _source(self, bound: Bound) -> str:
        who = name(self._scenario, bound.prosumer)
        if bound.basis == "grid":
            return "offers elsewhere, within the grid's limits"
        if bound.basis == "break-even":
            return f"the price at which {who} breaks even"
        if bound.basis == "other amount":
            return f"the price at which {who} would as soon trade another amount"
        return f"the {bound.basis} of {who}"

    def _why(self, found: Price, figures: Figures) -> list[str]:
        energy = self._scenario.units.energy
        if found.low.basis == "grid":
            if found.price < 0:
                return ["It is negative because taking energy there makes room for other trades."]
            if self.is_above_every_offer(found.price):
                return ["That is above every offer, because taking energy there crowds out larger trades."]
            return []
        if found.price < 0:
            who = name(self._scenario, found.low.prosumer)
            if found.low.basis == "ask":
                return [f"It is negative because {who} would pay to deliver energy."]
            if found.low.basis == "bid":
                return [f"It is negative because {who} takes more energy only if it is paid to."]
            return [f"It is negative because {who} would pay to be left with less energy."]
        who = name(self._scenario, found.high.prosumer)
        if self.is_above_every_offer(found.price):
            return [
                f"That is above every price per {energy} in the offers, at most {figures(self._highest)}, "
                f"because it includes a fixed sum in the offer of {who}."
            ]
        if found.price > self._highest_ask and found.low == found.high and found.low.basis == "bid":
            return [f"That is above every seller's price per {energy}, because a bid sets it."]
        return []
