import math
import random

import pytest

from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.solvers import methods
from ceap_gui.markets.spot.solvers.exact import slack
from tests.support import grid


def tied_tree(seed):
    """Few prices and whole amounts, so that bids tie at their corners, and across full and idle cables."""
    rng, offers, links = random.Random(seed), {}, []
    for node in range(rng.choice([4, 8, 16, 60])):
        price, size = rng.choice([10, 20]), rng.randint(1, 4)
        offers[str(node)] = rng.choice(
            [
                [],
                [(0, size, price + 10, 0)],
                [(-size, 0, price, 0)],
                [(-size, 2, 20, 0)],
                [(-size, 0, price + 10, 0), (0, 3, price, 0)],
                [(0, 1, 30, 0), (1, 1 + size, 20, 10)],
                [(0, 0, 0, 0), (-size - 1, -1, price, 0)],
                [(1, 1 + size, 30, 0)] if node % 5 == 0 else [(0, 0, 0, 0), (size, size, 30, 0)],
            ]
        )
        if node:
            links.append((str(rng.randrange(min(node, 6))), str(node), rng.choice([1, 2, 3, 5, None])))
    return grid(offers, *links)


def cleared(market, steps_per_node, monkeypatch):
    monkeypatch.setattr(slack, "_STEPS_PER_NODE", steps_per_node)
    result = clear(market, Options("tree"))
    return result.status, result.prosumers, result.links


def test_ties_on_a_tree_are_shared_alike_with_and_without_prices(monkeypatch):
    shared_out = 0
    for seed in range(300):
        market = tied_tree(seed)
        _, trades, _ = walked = cleared(market, math.inf, monkeypatch)
        with monkeypatch.context() as patch:
            patch.setattr(methods, "slack_on_tree", lambda *_: None)
            assert cleared(market, 0, patch) == walked, seed
        assert cleared(market, 1, monkeypatch) == walked, seed
        shared_out += any(trade.net % 1 for trade in trades)
    assert shared_out > 50


def test_one_tie_on_a_tree_does_not_price_every_node(monkeypatch):
    monkeypatch.setattr(methods, "slack_at_prices", lambda _: pytest.fail("It priced them."))
    offers = {"pv": [(-3, 0, 10, 0)], "a": [(0, 2, 30, 0)], "b": [(0, 4, 30, 0)]}
    result = clear(grid(offers, ("pv", "a", None), ("pv", "b", None)), Options("tree"))
    assert [trade.net for trade in result.prosumers] == [-3, 1, 2]
