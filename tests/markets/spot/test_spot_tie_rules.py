import random

import pytest

from ceap_gui import generate, replace
from ceap_gui.markets.spot.analysis.ties import tie_with
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.solvers.exact.market import Bid, Market
from ceap_gui.markets.spot.solvers.exact.narrowing import narrowed
from tests.support import grid

BLOCK = [(0, 0, 0, 0), (3, 3, 30, 0)]


def nets(market, solver="auto"):
    return {trade.id: trade.net for trade in clear(market, Options(solver)).prosumers}


def star(supply, bids, capacities=None):
    links = [("pv", id, (capacities or {}).get(id)) for id in bids]
    return grid({"pv": [(-supply, 0, 10, 0)], **bids}, *links)


def with_a_loop(market):
    loop = grid({"x": [], "y": []}, ("pv", "x", 1), ("x", "y", 1), ("y", "pv", 1))
    return replace(market, prosumers=market.prosumers + loop.prosumers, links=market.links + loop.links)


@pytest.mark.parametrize("solver", ["cbc", "tree"])
def test_equal_divisible_bids_share_in_proportion_as_far_as_cables_allow(solver):
    bids = {"a": [(0, 2, 30, 0)], "b": [(0, 4, 30, 0)], "c": [(0, 6, 30, 0)]}
    assert nets(star(6, bids), solver) == {"pv": -6, "a": 1, "b": 2, "c": 3}
    assert nets(star(6, bids, {"c": 1.5}), solver) == {"pv": -6, "a": 1.5, "b": 3, "c": 1.5}


def test_only_the_tied_step_counts_and_sellers_share_too():
    offers = {"a": [(-1, 0, 2, 0), (-3, -1, 5, 3)], "b": [(-6, 0, 5, 0)], "home": [(0, 5, 9, 0)]}
    assert nets(grid(offers, ("a", "home", None), ("b", "home", None))) == {"a": -2, "b": -3, "home": 5}


def test_the_nearer_of_two_equal_bids_wins_before_any_sharing():
    offers = {"pv": [(-3, 0, 10, 0)], "z": [(0, 3, 30, 0)], "a": [(0, 3, 30, 0)]}
    assert nets(grid(offers, ("pv", "z", None), ("z", "a", None))) == {"pv": -3, "z": 3, "a": 0}


@pytest.mark.parametrize("count", [3, 30, 100, 400])
@pytest.mark.parametrize("way", ["cbc", "tree", "loop"])
def test_equal_blocks_go_by_id_in_natural_order(count, way):
    ids = [f"h{number}" for number in range(1, count + 1)]
    market = star(count + 1, dict.fromkeys(random.Random(1).sample(ids, count), BLOCK))
    found = nets(with_a_loop(market)) if way == "loop" else nets(market, way)
    assert [id for id in ids if found[id]] == ids[: (count + 1) // 3]


def test_unlike_blocks_that_tie_go_by_id_on_a_large_grid_too():
    bids = {id: [(0, 0, 0, 0), (size, size, 30, 0)] for id, size in (("a", 1), ("b", 2), ("c", 3))}
    found = nets(star(3, bids | {f"x{number}": [(0, 1, 0.5, 0)] for number in range(350)}), "cbc")
    assert [found[id] for id in "abc"] == [1, 2, 0]


@pytest.mark.parametrize("size", [12, 90, 200])
def test_the_order_of_the_file_never_matters(size):
    market, rng = generate(size, loops=size // 10), random.Random(size)
    rounded = [
        replace(p, offer=tuple(replace(r, slope=round(r.slope)) for r in p.offer)) for p in market.prosumers
    ]
    market = replace(market, prosumers=tuple(rounded))
    turned = [replace(link, source=link.target, target=link.source) for link in market.links]
    shuffled = replace(
        market, prosumers=tuple(rng.sample(rounded, size)), links=tuple(rng.sample(turned, len(turned)))
    )
    first, second = clear(market), clear(shuffled)
    assert set(first.prosumers) == set(second.prosumers)
    assert {(k.source, k.target, k.flow) for k in first.links} == {
        (k.target, k.source, -k.flow) for k in second.links
    }


@pytest.mark.parametrize("most_loss, amounts", [(5, [3]), (6, [0, 3])])
def test_narrowing_keeps_a_choice_that_could_still_tie(most_loss, amounts):
    """At a price of 8, going without a block of 3 that is worth 30 loses 6."""
    market = Market(None, [Bid([(0, 0, 0, []), (3, 3, 30, [])])], [])
    assert [stretch[0] for stretch in narrowed(market, [8], most_loss).bids[0].stretches] == amounts


def test_a_tie_is_put_down_to_movement_only_if_the_other_allocation_moves_more():
    offers = {"pv": [(-3, 0, 10, 0)], "near": BLOCK, "far": BLOCK}
    links = ("pv", "near", None), ("near", "far", None)
    market = grid(offers, *links)
    short_way, long_way = clear(market), clear(grid(offers | {"near": []}, *links))
    assert tie_with(market, short_way, long_way, 2).rule == "movement"
    assert tie_with(market, long_way, short_way, 1).rule == "solver"


def test_equal_blocks_past_the_tie_budget_go_by_id_whatever_the_order_of_their_rows():
    rng = random.Random(1)
    sizes = {f"h{number}": rng.randint(10, 50) / 10 for number in range(1, 46)}
    bids = {id: [(0, 0, 0, 0), (size, size, 30, 0)] for id, size in sizes.items()}
    shuffled = {id: rng.sample(rows, 2) for id, rows in bids.items()}
    found = nets(star(60.8, shuffled))
    assert found == nets(star(60.8, bids))
    for size in set(sizes.values()):
        served = [found[id] for id in sizes if sizes[id] == size]
        assert served == sorted(served, reverse=True)
