import os
import random
import subprocess
import sys
from functools import partial
from itertools import accumulate

import pytest

from ceap_gui import Row, ScenarioError, generate, replace
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot import turns
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.rules import VCG_RULES, settle
from ceap_gui.markets.spot.solvers import memory, methods
from ceap_gui.markets.spot.solvers.exact import translation
from ceap_gui.markets.spot.solvers.exact.best import Best
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow
from ceap_gui.markets.spot.solvers.exact.search import Search
from ceap_gui.markets.spot.solvers.exact.translation import Translator
from ceap_gui.markets.spot.solvers.mip import cbc
from ceap_gui.markets.spot.solvers.mip.proposals import Proposals
from ceap_gui.markets.spot.solvers.problem import split
from ceap_gui.markets.spot.solvers.tree import hulls, messages
from ceap_gui.markets.spot.solvers.tree import solver as tree
from ceap_gui.model import edits
from tests.reference import best_welfare, in_other_units, random_market
from tests.support import ROOT, grid

TREE, CBC = Options("tree"), Options("cbc")
FORESTS = int(os.environ.get("CEAP_TEST_FORESTS", 120))


def moved(result):
    return sum(abs(link.flow) for link in result.links)


def assert_history_does_not_matter(markets):
    warm = [clear(each) for each in markets]
    for each, result in zip(markets, warm, strict=True):
        memory.forget()
        assert replace(clear(each), seconds=0) == replace(result, seconds=0)


@pytest.mark.parametrize("seed", range(FORESTS))
def test_forests_give_the_same_welfare_and_payments_as_cbc(seed, monkeypatch):
    monkeypatch.setattr(tree, "TRUNK_PIECES", [150, 0, 4][seed % 3])
    energy, money = random.Random(seed).choice([(1, 1), (1, 1), (1e3, 1e-3), (1 / 3, 0.7), (3.14159e-4, 1e5)])
    market = in_other_units(random_market(seed, loops=False, size=10), energy, money)
    ours, theirs = clear(market, TREE), clear(market, CBC)
    assert (ours.status, ours.solver) == (theirs.status, "tree")
    assert ours.welfare == pytest.approx(theirs.welfare, abs=1e-7 * money)
    if energy in (1, 1e3) and money == 1:
        assert moved(ours) == pytest.approx(moved(theirs))
    paid, expected = settle(market, ours, VCG_RULES, TREE), settle(market, theirs, VCG_RULES, CBC)
    for rule in VCG_RULES:
        for mine, other in zip(paid[rule].prosumers, expected[rule].prosumers, strict=True):
            assert mine.gain == pytest.approx(other.gain, abs=1e-6 * money)


@pytest.mark.parametrize("loops", [0, 4])
@pytest.mark.parametrize("seed", range(5))
def test_generated_feeders_agree_with_highs(seed, loops):
    feeder = generate(70, seed=seed, loops=loops)
    result = clear(feeder)
    assert (result.status, result.solver) == ("optimal", "cbc" if loops else "tree")
    assert result.welfare == pytest.approx(best_welfare(feeder, presolve=True), abs=1e-4)
    assert feeder == generate(70, seed=seed, loops=loops) != generate(70, seed=seed + 1, loops=loops)


@pytest.mark.parametrize("seed", range(25))
def test_folding_branches_into_loops_loses_nothing(seed):
    market = random_market(seed, size=70)
    assert clear(market).welfare == pytest.approx(clear(market, CBC).welfare)


def test_an_edit_recomputes_only_its_path_and_history_does_not_matter(monkeypatch):
    feeder, sums = generate(300), []
    clear(feeder)
    edited = edits.update_links(feeder, [feeder.link_keys[-1]], capacity=0.5)
    add_up = messages.Messages._add_up
    monkeypatch.setattr(messages.Messages, "_add_up", lambda *arguments: sums.append(1) or add_up(*arguments))
    warm = clear(edited)
    assert 0 < len(sums) < 100
    memory.forget()
    assert replace(clear(edited), seconds=0) == replace(warm, seconds=0)


@pytest.mark.parametrize(("loops", "concave", "trunk"), [(0, False, 150), (0, False, 8), (12, True, 150)])
@pytest.mark.parametrize("seed", range(3))
def test_a_run_of_edits_gives_what_each_gives_from_cold(seed, loops, concave, trunk, monkeypatch):
    monkeypatch.setattr(tree, "TRUNK_PIECES", trunk)
    rng, market = random.Random(seed), generate(90, seed=seed, loops=loops, concave=concave)
    if concave:  # few prices, so that there are ties
        offers = {p.id: tuple(Row(r.min, r.max, 10.0) for r in p.offer) for p in market.prosumers[::2]}
        market = edits.set_offers(market, offers)
    markets = [market]
    for _ in range(12):
        if rng.random() < 0.6:
            market = edits.update_links(
                market, [rng.choice(market.link_keys)], capacity=rng.randint(1, 60) / 10
            )
        else:
            first, second = rng.sample(market.prosumers, 2)
            market = edits.set_offers(market, {first.id: second.offer})
        markets.append(market)
    assert_history_does_not_matter(markets)


@pytest.mark.parametrize(("loops", "concave"), [(0, False), (5, False), (5, True)])
def test_an_edit_may_bring_numbers_of_any_length_and_be_undone(loops, concave):
    feeder = generate(60, loops=loops, concave=concave)
    id, key = feeder.prosumers[5].id, feeder.link_keys[5]
    rows = Row(0, 1.2345678901234567e-5, 20.123456789012345), Row(0, 1e17, 1e-30), Row(0, 2.001, 1e17)
    edited = [edits.set_offers(feeder, {id: (row,)}) for row in rows]
    edited += [edits.update_links(feeder, [key], capacity=size) for size in (1e-25, 2**0.5, None)]
    assert_history_does_not_matter([each for edit in edited for each in (feeder, edit)])


@pytest.mark.parametrize("spare_bids", [0, 500])
@pytest.mark.parametrize("blocks", [10, 64])
def test_ties_go_the_same_way_while_blocks_come_and_go(blocks, spare_bids, monkeypatch):
    monkeypatch.setattr(translation, "_SPARE_BIDS", spare_bids)
    block, rng = (Row(0, 0, 0), Row(1, 1, 10)), random.Random(blocks)
    offers = {f"b{number}": [(0, 0, 0), (1, 1, 10)] if number < blocks else [] for number in range(70)}
    markets = [grid({"s": [(-5, 0, 1)], **offers}, *[("s", id, 1) for id in offers])]
    for _ in range(16):
        id = f"b{rng.choice([0, 1, 2, 3, 66, 67, 68, 69])}"
        markets.append(edits.set_offers(markets[-1], {id: rng.choice([block, ()])}))
    assert_history_does_not_matter(markets)


@pytest.mark.parametrize("seed", range(6))
def test_a_hub_with_many_leaves_agrees_with_highs(seed):
    feeder = generate(130, seed=seed)
    star = replace(
        feeder,
        links=tuple(
            replace(link, source=feeder.prosumers[0].id, target=p.id)
            for link, p in zip(feeder.links, feeder.prosumers[1:], strict=True)
        ),
    )
    result = clear(star)
    assert (result.status, result.welfare) == ("optimal", pytest.approx(best_welfare(star, presolve=True)))


@pytest.mark.parametrize("rounding_will_do", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_narrowing_by_prices_loses_no_optimum(seed, rounding_will_do, monkeypatch):
    monkeypatch.setattr(Best, "is_good", rounding_will_do)
    monkeypatch.setattr(cbc, "_MANY_ROWS", 0)
    monkeypatch.setattr(methods, "_SEARCHABLE", 0)
    monkeypatch.setattr(methods, "_CLOSEST_CHOICES", 3)
    feeder = generate(90, seed=seed, loops=12)
    result = clear(feeder)
    assert (result.status, result.welfare) == ("optimal", pytest.approx(best_welfare(feeder, presolve=True)))


def test_loops_are_refused_by_name():
    ring = grid({"a": [], "b": [], "c": []}, ("a", "b", 1), ("b", "c", 1), ("c", "a", 1))
    with pytest.raises(ScenarioError, match="without loops, but c–a closes one"):
        clear(ring, TREE)


def test_subset_sum_outgrows_the_budget_and_other_methods_take_over(monkeypatch):
    rng = random.Random(1)
    sizes = [rng.randint(10**6, 10**7) for _ in range(45)]
    offers = {"plant": [(-sum(sizes) // 2, 0, 0, 0)]}
    offers |= {str(i): [(0, 0, 0, 0), (size, size, rng.randint(1, 9), 0)] for i, size in enumerate(sizes)}
    star = grid(offers, *(("plant", str(i), None) for i in range(45)))
    with pytest.raises(messages.OverBudget):
        tree.solve_tree(Translator().market(split(star)[0].problem), messages.Work(), 1, Deadline(None))
    result = clear(star)
    assert (result.solver, result.welfare) == ("cbc", pytest.approx(best_welfare(star)))
    monkeypatch.setattr(turns, "_INSISTENCE", 1)
    assert clear(star, TREE).welfare == result.welfare


def test_cbc_loads_without_numpy_and_leaves_it_to_whoever_comes_next():
    code = (
        "import sys, ceap_gui.markets.spot.solvers.mip.cbc; assert 'numpy' not in sys.modules; "
        "import ceap_gui.markets.spot.solvers.mip.highs, numpy"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize("seed", range(3))
def test_rounding_makes_a_star_of_nothing_but_blocks_add_up(seed):
    rng, offers = random.Random(seed), {}
    for index in range(400):
        amount = rng.choice([-1, 1]) * round(rng.uniform(0.5, 6), 3)
        offers[f"p{index}"] = [(0, 0, 0, 0), (amount, amount, round(rng.uniform(5, 40), 2), 0)]
    star = grid(offers, *[("p0", leaf, None) for leaf in list(offers)[1:]])
    best = Best(Translator().market(split(star)[0].problem))
    Search(best, partial(tree.concave_optimum, best.market)).round_off()
    assert best.is_good and sum(best.allocation.nets) == 0


@pytest.mark.parametrize("part", [0.01, 1])
def test_amounts_of_17_digits_leave_the_exact_flow_little_to_mend(part, monkeypatch):
    rng, feeder, work = random.Random(1), generate(600, loops=30, concave=True), []
    scales = {p: rng.uniform(0.9, 1.1) for p in feeder.prosumers if rng.random() < part}
    offers = {
        p.id: tuple(Row(r.min * scale, r.max * scale, r.slope, r.intercept * scale) for r in p.offer)
        for p, scale in scales.items()
    }
    market, balance = edits.set_offers(feeder, offers), PricedFlow.balance
    monkeypatch.setattr(PricedFlow, "balance", lambda flow: (balance(flow), work.append(flow.work))[0])
    result = clear(market)
    assert (result.status, result.welfare) == ("optimal", pytest.approx(best_welfare(market, presolve=True)))
    assert sum(work) < 5 * len(market.prosumers)


@pytest.mark.parametrize("seed", range(20))
def test_the_hull_of_a_long_feeder_is_that_of_all_its_parts_at_once(seed):
    rng, parts = random.Random(seed), []
    for _ in range(150):
        width, slope = rng.randint(1, 9), rng.randint(0, 20)
        start = rng.choice([0, -width])
        parts.append(hulls.hull_of([(start, start + width, slope, 0)], 1))
    along = parts[0]
    for part in parts[1:-1]:
        along = hulls.total([part, along], 10**6)
    limit = rng.choice([5, 200, 10**6])
    along, at_once = hulls.total([along, parts[-1]], limit), hulls.total(parts, limit)

    def slopes(hull):
        return [slope for slope, width in hull.segments for _ in range(width)]

    assert along[:3] == at_once[:3] and slopes(along) == slopes(at_once)
    assert len(slopes(along)) == along.end - along.start
    gains = [0, *accumulate(slope - 10.5 for slope in slopes(along))]
    near_best = [along.start + x for x, gain in enumerate(gains) if gain >= max(gains) - 7]
    low, high = hulls.window(along, 10.5, 7)
    assert near_best[0] - 1 <= low <= near_best[0] and near_best[-1] <= high <= near_best[-1] + 1


def test_an_allocation_that_reaches_the_exact_bound_needs_no_proof_by_a_solver(monkeypatch):
    """One tariff, and a connection that takes whatever the blocks leave."""
    offers = {"0": [(-2000, 0, 10, 0)]}
    offers |= {str(n): [(0, 0, 0, 0), (1 + n % 3, 1 + n % 3, 30, 0)] for n in range(1, 400)}
    offers["1"] = [(0, 50, 30, 0)]
    links = [(str(n), str((n + 1) % 400), 100.5) for n in range(400)]
    monkeypatch.setattr(Proposals, "ask", lambda *_, **__: None)
    monkeypatch.setattr(Search, "run", lambda *_: None)
    result = clear(grid(offers, *links))
    assert (result.status, result.welfare) == ("optimal", 201 * 20)


@pytest.mark.parametrize("seed", range(3))
def test_offers_that_reach_past_their_cable_do_not_loosen_a_stars_bound(seed):
    """Each buyer pays more for a second step, of which its cable carries too little to matter."""
    rng, offers = random.Random(seed), {"hub": [(-1000, 0, 10, 0)]}
    for leaf in range(150):
        first = rng.randint(5, 15)
        offers[str(leaf)] = [(0, 2, first, 0), (2, 8, 30, 2 * first - 60)]
    star = grid(offers, *[("hub", str(leaf), 2.1) for leaf in range(150)])
    best = Best(Translator().market(split(star)[0].problem))
    Search(best, lambda _: None).round_off()
    assert best.reaches_bound
    assert best.market.lattice.money(best.objective) == pytest.approx(best_welfare(star))
    assert clear(star).welfare == pytest.approx(best_welfare(star))


def test_a_concave_tree_whose_messages_outgrow_the_budget_goes_straight_to_the_flow(monkeypatch):
    tries = []

    def outgrown(market, *_):
        tries.append(market)
        raise messages.OverBudget

    monkeypatch.setattr(tree, "solve_tree", outgrown)
    market = grid({"pv": [(-3, 0, 10, 0)], "home": [(0, 2, 30, 0)]}, ("pv", "home", None))
    result = clear(market, TREE)
    assert (result.status, result.welfare, len(tries)) == ("optimal", 40, 1)
