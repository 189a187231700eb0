"""A market in exact fractions, and the scenario in floats that the solvers get to see."""

from fractions import Fraction
from typing import NamedTuple

from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.valuation import Row


class Piece(NamedTuple):
    """An offer row: worth slope·x + intercept from low to high."""

    low: Fraction
    high: Fraction
    slope: Fraction
    intercept: Fraction = 0

    def at(self, amount):
        return self.slope * amount + self.intercept


class Cable(NamedTuple):
    """Joins two places by their index. A capacity of None is unlimited."""

    source: int
    target: int
    capacity: Fraction | None
    open: bool = False


class Market(NamedTuple):
    offers: list[list[Piece]]
    cables: list[Cable]
    numbers: list[int]
    """The ids are p2, p10 and so on, so these numbers give their natural order."""

    def id(self, place):
        return f"p{self.numbers[place]}"

    def scenario(self):
        prosumers = tuple(
            Prosumer(self.id(place), offer=tuple(Row(*map(float, piece)) for piece in offer))
            for place, offer in enumerate(self.offers)
        )
        links = tuple(
            Link(self.id(source), self.id(target), None if capacity is None else float(capacity), is_open)
            for source, target, capacity, is_open in self.cables
        )
        return Scenario(prosumers=prosumers, links=links)


IDLE = Piece(0, 0, 0, 0)


def shuffled(market, rng):
    """The same market in another order, and for each new cable its old index and its direction."""
    places = rng.sample(range(len(market.offers)), len(market.offers))
    moved_to = {old: new for new, old in enumerate(places)}
    order = rng.sample(range(len(market.cables)), len(market.cables))
    origins = [(index, rng.choice([1, -1])) for index in order]
    cables = []
    for index, direction in origins:
        cable = market.cables[index]
        source, target = (moved_to[cable.source], moved_to[cable.target])[::direction]
        cables.append(cable._replace(source=source, target=target))
    offers = [rng.sample(market.offers[old], len(market.offers[old])) for old in places]
    return Market(offers, cables, [market.numbers[old] for old in places]), origins
