import json
import random

import pytest

from ceap_gui import Scenario, SolverError, generate, load, replace, solve
from ceap_gui.files.scenario_json import loads
from ceap_gui.markets.spot.check import check
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.solvers import methods
from ceap_gui.markets.spot.solvers.mip import cbc
from ceap_gui.markets.spot.solvers.mip.program import Verdict
from tests.reference import best_welfare, in_other_units, least_movement, random_market
from tests.support import CASES, case, data_file, grid

SELLER, BUYER = [(-5, 0, 1, 0)], [(0, 5, 3, 0)]


def flows(result):
    return [link.flow for link in result.links]


def test_the_papers_example():
    result = clear(case("four-prosumers"))
    assert (result.status, result.welfare, result.bound) == ("optimal", 2, 2)
    assert flows(result) == [2, -3, 3]
    assert [(t.net, t.value) for t in result.prosumers] == [(-2, -3.5), (5, 11.5), (-3, -6), (0, 0)]


@pytest.mark.parametrize(
    ("name", "welfare"),
    [("watt-hours-and-euros", 0.11625), ("huge-grid-connection", 4), ("infeasible-clinic", None)],
)
def test_known_traps(name, welfare):
    assert clear(case(name)).welfare == pytest.approx(welfare)


def test_small_markets():
    for line in (CASES / "small-markets.jsonl").read_text().splitlines():
        known = json.loads(line)
        result = clear(loads(json.dumps(known["scenario"])))
        assert result.status == ("infeasible" if known["welfare"] is None else "optimal")
        assert result.welfare == pytest.approx(known["welfare"], abs=2e-6)


@pytest.mark.parametrize("name", ["radial-500", "concave-2000", "radial-2000", "meshed-2000"])
def test_large_cases(name):
    expected = json.loads(data_file("cases/expected.json").read_text())[f"{name}.json"]
    result = clear(load(data_file(f"cases/{name}.json")))
    assert result.status == "optimal" and result.welfare == pytest.approx(expected["welfare"], abs=1e-5)


@pytest.mark.parametrize("seed", range(120))
def test_agrees_with_highs_in_any_units_and_moves_the_least_energy(seed):
    market = random_market(seed)
    energy, money = random.Random(seed).choice([(1, 1), (1e3, 1e-3), (1e-3, 1e4), (1 / 3, 0.7), (1e6, 1e-6)])
    result, welfare = clear(in_other_units(market, energy, money), Options("cbc")), best_welfare(market)
    assert result.status == ("infeasible" if welfare is None else "optimal")
    if welfare is not None:
        assert result.welfare / money == pytest.approx(welfare, abs=1e-5)
        moved = sum(map(abs, flows(result))) / energy
        assert moved == pytest.approx(least_movement(market, welfare), abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_two_wide_grid_connections_on_unlimited_links(seed):
    def with_connections(width):
        market = random_market(seed)
        offer = [(0, 0, 0, 0), (0.5, width, 1, -0.25), (-width, 0, 3, 0)]
        extra = grid({"g": offer, "h": offer}, ("g", "0", None), ("h", "0", None), ("g", "h", None))
        return Scenario(prosumers=market.prosumers + extra.prosumers, links=market.links + extra.links)

    assert clear(with_connections(1e9)).welfare == pytest.approx(best_welfare(with_connections(99)), abs=1e-4)


@pytest.mark.parametrize("solver", ["auto", "cbc"])
@pytest.mark.parametrize(
    ("name", "welfare"),
    [
        ("small-bid-lost", 28500.035),
        ("energy-from-nothing", 998.5001),
        ("withheld-feasible", 26_000_000),
        ("meshed-small-bids-lost", 23035.4894),
        ("blocks-cbc-gives-up", 324.582),
        ("blocks-false-optimal", 817.5),
    ],
)
def test_markets_that_mislead_a_mip_solver(name, welfare, solver):
    result = clear(case(name), Options(solver))
    assert (result.status, result.welfare) == ("optimal", welfare)


def test_a_tiny_bid_does_not_set_the_price():
    result = solve(case("residual-sets-price"), payments="nodal")
    assert [trade.price for trade in result.prosumers] == [3000] * 3


@pytest.mark.parametrize("solver", ["cbc", "tree"])
def test_a_tiny_bid_has_its_vcg_payment_beside_a_huge_trade(solver):
    offers = {"plant": [(-2e9, 0, 1000, 0)], "mill": [(0, 1e9, 5000, 0)], "lamp": [(0, 1e-6, 1000.5, 0)]}
    market = grid(offers, ("plant", "mill", None), ("plant", "lamp", None))
    assert solve(market, solver=solver, payments="vcg").prosumers[2].payment == pytest.approx(1e-3, rel=1e-9)


def test_a_tiny_block_on_a_large_mesh_is_not_lost():
    feeder = generate(400, loops=30)
    offers = {"lamp": [(0, 0, 0, 0), (1e-9, 1e-9, 99, 0)], "cell": [(-1e-9, 0, 1, 0)]}
    extra = grid(offers, ("lamp", feeder.prosumers[7].id, 1), ("cell", feeder.prosumers[7].id, 1))
    result = clear(Scenario(prosumers=feeder.prosumers + extra.prosumers, links=feeder.links + extra.links))
    assert (result.status, result.prosumers[-2].net) == ("optimal", 1e-9)


def test_a_time_limit_leaves_neither_a_hard_island_nor_an_easy_one_empty():
    hard, easy = case("time-limit-empty-blocks"), grid({"s": SELLER, "z": BUYER}, ("s", "z", 9))
    both = Scenario(prosumers=hard.prosumers + easy.prosumers, links=hard.links + easy.links)
    result = solve(both, time_limit=6)
    assert 4798.58 + 10 <= result.welfare <= result.bound <= 5236.15 + 10
    assert result.prosumers[-1].net == 5


@pytest.mark.parametrize(("count", "loop"), [(60, True), (400, False)])
def test_a_good_allocation_of_blocks_is_reported_before_anything_slow_starts(count, loop, monkeypatch):
    rng, offers = random.Random(count), {"hub": []}
    for index in range(count):
        size = rng.choice([-1, 1]) * rng.randint(100, 2000) / 100
        offers[f"p{index}"] = [(size, size, rng.randint(500, 3000) / 100, 0)] + [(0, 0, 0, 0)] * (index > 2)
    market = grid(offers, *((id, "hub", None) for id in list(offers)[1:]), *[("p0", "p1", 1)] * loop)
    monkeypatch.setattr(methods._Solve, "_choose", lambda *_, **__: None)
    result = clear(market, Options(time_limit=60))
    assert result.welfare >= 0.99 * best_welfare(market, presolve=True)


@pytest.mark.parametrize("lie", ["infeasible", "failed", "optimal"])
@pytest.mark.parametrize("size", [8, 70, 400])
def test_a_wrong_answer_from_cbc_never_reaches_the_user(lie, size, monkeypatch):
    market = generate(size, loops=size // 8)
    right = clear(market)

    def lying(program, *_):
        return Verdict(lie, program.highs if lie == "optimal" else None, 0.0)

    monkeypatch.setattr(cbc, "run", lying)
    result = clear(market)
    assert (result.status, result.welfare) == ("optimal", right.welfare)


def test_highs_stands_in_after_a_crash(monkeypatch):
    monkeypatch.setenv("CEAP_WITHOUT_CBC", "1")
    monkeypatch.delattr(cbc, "run")
    result = clear(case("four-prosumers"))
    assert (result.welfare, result.methods[0]) == (2, "highs")


def test_the_checks_tolerance_follows_the_amounts_at_each_place():
    market = case("energy-from-nothing")
    result = clear(market)
    spoilt = replace(
        result, links=(result.links[0], replace(result.links[1], flow=result.links[1].flow - 1e-4))
    )
    with pytest.raises(SolverError, match="does not balance"):
        check(market, spoilt)


def test_trivial_grids():
    assert clear(Scenario()).welfare == 0
    assert clear(grid({"a": [(0, 0, 0, 7)], "b": []})).welfare == 7
    assert clear(grid({"a": [(1, 2, 1, 0)]})).status == "infeasible"


def test_parallel_links_share_a_flow_and_an_open_one_carries_nothing():
    market = grid({"s": SELLER, "b": BUYER}, ("s", "b", 2), ("b", "s", 8), ("s", "b", None, True))
    assert flows(clear(market)) == [1, -4, 0]


def test_a_trade_that_gains_nothing_is_not_made():
    assert flows(clear(grid({"s": [(-5, 0, 3, 0)], "b": BUYER}, ("s", "b", 9)))) == [0]


def test_amounts_that_add_up_in_decimals_but_not_in_floats():
    offers = {"a": [(-0.1, -0.1, 1, 0)], "b": [(-0.2, -0.2, 1, 0)], "c": [(0.3, 0.3, 2, 0)]}
    assert clear(grid(offers, ("a", "b", 0.1), ("b", "c", 0.3))).welfare == 0.3


def test_the_same_file_gives_the_same_result():
    for seed in range(20):
        first, second = (replace(clear(random_market(seed, size=20)), seconds=0) for _ in range(2))
        assert first == second


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda r: replace(r, welfare=2.5, bound=3), "not the sum"),
        (lambda r: replace(r, links=(replace(r.links[0], flow=2.5), *r.links[1:])), "more than it can"),
        (lambda r: replace(r, links=(replace(r.links[0], flow=1.9), *r.links[1:])), "does not balance"),
        (lambda r: replace(r, prosumers=(replace(r.prosumers[0], value=0), *r.prosumers[1:])), "value"),
    ],
)
def test_the_check_withholds_a_wrong_result(spoil, reason):
    scenario = case("four-prosumers")
    with pytest.raises(SolverError, match=reason):
        check(scenario, spoil(clear(scenario)))
