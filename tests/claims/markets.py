"""Seeded markets that call for every kind of sentence."""

import random

from msgspec.structs import replace

from ceap_gui.model import edits
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.valuation import Row
from tests.reference import random_market


def market(seed):
    """Every other one is full of ties: few prices and sizes, with blocks, fixed costs and open switches."""
    rng = random.Random(seed)
    if seed % 2:
        drawn = random_market(seed, concave=seed % 8 == 1, size=7)
        prosumers = [replace(p, id=f"p{p.id}") for p in drawn.prosumers]
        links = [
            Link(f"p{k.source}", f"p{k.target}", k.capacity, k.open or rng.random() < 0.08)
            for k in drawn.links
        ]
        return Scenario(prosumers=tuple(prosumers), links=tuple(links))
    prosumers, count = [], rng.randint(3, 7)
    for index in range(count):
        size = rng.choice([2, 2, 4, -2, -4, -5])
        price = rng.choice([6, 6, 9] if size > 0 else [-1, 2, 2, 6])
        span = min(size, 0), max(size, 0)
        divisible, block = [Row(*span, price)], [Row(0, 0, 0), Row(size, size, price)]
        fixed_cost, forced = [Row(0, 0, 0), Row(*span, price, -3)], [Row(size, size, price)]
        rows = rng.choices([divisible, block, fixed_cost, forced, []], [10, 6, 2, 1, 2])[0]
        prosumers.append(Prosumer(f"p{index}", offer=tuple(rows)))
    pairs = [(rng.choice([0, rng.randrange(index)]), index) for index in range(1, count)]
    pairs += [rng.sample(range(count), 2) for _ in range(rng.choice([0, 0, 1, 2]))]
    links = [Link(f"p{a}", f"p{b}", rng.choice([1, 3, 3, 9, None]), rng.random() < 0.1) for a, b in pairs]
    return Scenario(prosumers=tuple(prosumers), links=tuple(links))


def long_market(seed):
    """With five digits in every amount and price, so that one that is rounded to four is false."""

    def longer(value):
        return value and round(value * 1.0001, 4)

    plain = market(2 * seed)
    offers = {
        p.id: tuple(Row(longer(r.min), longer(r.max), longer(r.slope), r.intercept) for r in p.offer)
        for p in plain.prosumers
    }
    links = tuple(replace(link, capacity=longer(link.capacity)) for link in plain.links)
    return replace(edits.set_offers(plain, offers), links=links)
