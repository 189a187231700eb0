import json
import random

import pytest

from ceap_gui import Scenario, SolverError, load, replace
from ceap_gui.files.scenario_json import loads
from ceap_gui.markets.spot.check import check
from ceap_gui.markets.spot.clearing import Options, clear
from tests.reference import best_welfare, in_other_units, least_movement, random_market
from tests.support import CASES, SHARED, case, grid, needs_shared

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


@needs_shared
@pytest.mark.parametrize("name", ["radial-500", "concave-2000", "radial-2000", "meshed-2000"])
def test_large_cases(name):
    expected = json.loads((SHARED / "cases" / "expected.json").read_text())[f"{name}.json"]
    result = clear(load(SHARED / "cases" / f"{name}.json"))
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
