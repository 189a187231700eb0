"""Seeded families of markets written to hurt. `FAMILIES[name].market(seed)` gives one."""

import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from tests.hard_markets import exact, parts, recipes
from tests.hard_markets.parts import Dice


class Family(NamedTuple):
    name: str
    build: Callable
    weight: int
    """Its markets in every 1,000."""
    again: int = 4
    """One market in this many is also solved shuffled, and by both solvers if it is a tree."""
    well_scaled: bool = True
    """Whether a solver with ordinary tolerances can confirm the exact answer."""

    def market(self, seed):
        """A small market in which nobody trades tests little, so most of those are drawn again."""
        rng = random.Random(f"{self.name} {seed}")
        market = self.build(rng)
        for _ in range(2):
            if len(market.offers) > 15 or not _is_idle(market):
                break
            market = self.build(rng)
        return market


def _is_idle(market):
    answer = exact.solve(market)
    return answer is not None and answer.movement == 0


_ALL = [
    Family("blocks", recipes.small_blocks, 60),
    *(
        Family(
            f"blocks-{shape.__name__}-{cables}",
            partial(recipes.many_blocks, shape=shape, tight=tight),
            5,
            again=10,
        )
        for shape in (parts.star, parts.tree, parts.ring, parts.mesh)
        for cables, tight in (("loose", False), ("tight", True))
    ),
    Family("sizes-apart", recipes.sizes_apart, 60, well_scaled=False),
    Family("prices-apart", recipes.prices_apart, 50, well_scaled=False),
    Family("both-apart", recipes.both_apart, 30, well_scaled=False),
    Family("tiny-bids", recipes.tiny_bids, 40, well_scaled=False),
    Family("near-prices", recipes.near_prices, 40, well_scaled=False),
    Family("near-sizes", recipes.near_sizes, 40, well_scaled=False),
    Family("exact-ties", recipes.exact_ties, 40, again=1),
    Family("equal-bids", recipes.equal_bids, 20),
    Family("equal-blocks", recipes.equal_blocks, 20),
    Family("equal-paths", recipes.equal_paths, 20, again=1),
    Family("thirds", recipes.thirds, 40),
    Family("third-blocks", recipes.third_blocks, 30),
    Family("barely-feasible", recipes.barely_feasible, 30),
    Family("barely-infeasible", recipes.barely_infeasible, 30, well_scaled=False),
    Family("forced-behind-cable", recipes.forced_behind_cable, 20, well_scaled=False),
    Family("stars", partial(recipes.shaped, shape=parts.star), 30),
    Family("rings", partial(recipes.shaped, shape=parts.ring), 20),
    Family("meshes", partial(recipes.shaped, shape=parts.mesh), 30),
    Family("shuffled", recipes.shuffled_file, 40, again=1),
    Family("fixed-costs", partial(recipes.with_offers, kind=Dice.fixed_cost), 20),
    Family("jumps", partial(recipes.with_offers, kind=Dice.jump), 20),
    Family("points", partial(recipes.with_offers, kind=Dice.points), 20),
    Family("crossing-rows", partial(recipes.with_offers, kind=Dice.crossing), 20),
    Family("negative-prices", recipes.negative_prices, 20),
    Family("zero-prices", recipes.zero_prices, 20),
    Family("wide-connection", recipes.wide_connection, 30, well_scaled=False),
    Family("odd-links", recipes.odd_links, 20),
    Family("islands", recipes.islands, 14, well_scaled=False),
    Family("watt-hours-and-euros", recipes.watt_hours_and_euros, 20, well_scaled=False),
    Family("float-sums", recipes.float_sums, 30),
    Family("huge-constants", recipes.huge_constants, 20, well_scaled=False),
    Family("large-trees", partial(recipes.large, shape=parts.tree), 4),
    Family("large-meshes", partial(recipes.large, shape=parts.mesh), 4),
    Family("large-ties", partial(recipes.large, shape=None, dice=recipes.few_numbers), 4),
    Family(
        "large-sizes-apart",
        partial(recipes.large, shape=None, dice=recipes.sizes_far_apart),
        4,
        well_scaled=False,
    ),
]
FAMILIES = {family.name: family for family in _ALL}


def plan(count, names=tuple(FAMILIES), first_seed=0):
    """`count` pairs of a family's name and a seed, mixed by weight."""
    total = sum(FAMILIES[name].weight for name in names)
    turns = [
        (Fraction(index, FAMILIES[name].weight), name, first_seed + index)
        for name in names
        for index in range(count * FAMILIES[name].weight // total + 1)
    ]
    return [(name, seed) for _, name, seed in sorted(turns)[:count]]
