import json
import random

import pytest

from ceap_gui import load, replace, solve
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.rules import RULES, VCG_RULES, settle
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from ceap_gui.model.valuation import value_at
from tests.reference import best_welfare, random_market, random_offer
from tests.support import case, data_file, grid


def settled(scenario, rule, solver="auto"):
    return settle(scenario, clear(scenario, Options(solver)), [rule], Options(solver))[rule]


@pytest.mark.parametrize(
    ("rule", "payments", "budget"),
    [
        ("vcg", [-4.75, 9.5, -7, -1], -3.25),
        ("vcg-keep-links", [-4.75, 9.5, -7, 0], -2.25),
        ("pay-as-bid", [-3.5, 11.5, -6, 0], 2),
    ],
)
def test_the_papers_example(rule, payments, budget):
    document = solve(case("four-prosumers"), payments=rule).to_dict()
    assert [each["payment"] for each in document["prosumers"]] == payments and document["budget"] == budget


@pytest.mark.parametrize("rule", VCG_RULES)
def test_vcg_on_a_feeder(rule):
    expected = json.loads(data_file("cases/expected.json").read_text())["radial-500.json"]
    scenario = load(data_file("cases/radial-500.json"))
    result = settled(scenario, rule)
    for id, without in expected["welfare_without"][rule].items():
        assert result.prosumers[scenario.index_of[id]].gain == pytest.approx(
            expected["welfare"] - without, abs=1e-5
        )


@pytest.mark.parametrize("seed", range(25))
def test_vcg_agrees_with_highs(seed):
    market = random_market(seed, size=7)
    result = clear(market)
    for rule, paid in settle(market, result, VCG_RULES).items():
        for prosumer, trade in zip(market.prosumers, paid.prosumers, strict=False):
            id = prosumer.id
            rest = (
                edits.delete(market, Selection.of([id]))
                if rule == "vcg"
                else edits.set_offers(market, {id: ()})
            )
            without = best_welfare(rest) if prosumer.offer else result.welfare
            assert trade.gain == (
                None if without is None else pytest.approx(result.welfare - without, abs=1e-5)
            )


@pytest.mark.parametrize("rule", VCG_RULES)
@pytest.mark.parametrize("seed", range(20))
def test_no_misreport_pays_and_nobody_loses_by_taking_part(seed, rule):
    market, rng = random_market(seed, size=6), random.Random(seed)
    honest = settled(market, rule)
    for index, trade in enumerate(honest.prosumers):
        truth = market.prosumers[index].offer
        if trade.gain is None or not truth:
            continue
        if rule == "vcg-keep-links" and value_at(truth, 0) >= 0:
            assert trade.gain >= -1e-7
        shaded = tuple(replace(row, slope=row.slope * rng.uniform(0.5, 1.5)) for row in truth)
        for lie in (shaded, random_offer(rng) or shaded):
            outcome = settled(edits.set_offers(market, {trade.id: lie}), rule)
            if outcome.cleared:
                got = outcome.prosumers[index]
                assert value_at(truth, got.net) - got.payment <= trade.gain + 1e-7


@pytest.mark.parametrize("seed", range(100))
def test_with_concave_offers_nodal_prices_are_an_equilibrium(seed):
    market = random_market(seed, concave=True, size=14)
    result = settled(market, "nodal")
    for prosumer, trade in zip(market.prosumers, result.prosumers, strict=True):
        for row in prosumer.offer:
            assert all(row.at(x) - trade.price * x <= trade.gain + 1e-9 for x in (row.min, row.max))
    rent = 0
    for link, (a, b), cleared in zip(market.links, market.link_ends, result.links, strict=True):
        rise = (result.prosumers[b].price or 0) - (result.prosumers[a].price or 0)
        assert rise == 0 or cleared.flow == (link.limit if rise > 0 else -link.limit)
        rent += rise * cleared.flow
    assert result.congestion_rent == pytest.approx(rent) and result.make_whole == 0


def test_a_block_that_loses_at_the_nodal_price_is_made_whole_apart():
    offers = {"plant": [(0, 0, 0, 0), (-10, -10, 5, 0)], "a": [(0, 8, 9, 0)], "b": [(0, 8, 2, 0)]}
    result = settled(grid(offers, ("plant", "a", None), ("a", "b", None)), "nodal")
    plant = result.prosumers[0]
    assert (plant.price, plant.payment, plant.make_whole, result.make_whole, result.budget) == (
        2,
        -20,
        30,
        30,
        0,
    )


def test_two_blocks_meet_halfway():
    offers = {"s": [(0, 0, 0, 0), (-3, -3, 4, 0)], "b": [(0, 0, 0, 0), (3, 3, 10, 0)]}
    assert [t.price for t in settled(grid(offers, ("s", "b", None)), "nodal").prosumers] == [7, 7]


def test_a_junction_pays_nothing_and_a_pivotal_supplier_is_undefined():
    market = grid({"s": [(-9, 0, 1, 0)], "j": [], "b": [(2, 3, 5, 0)]}, ("s", "j", 5), ("j", "b", 5))
    result = settled(market, "vcg")
    assert [t.payment for t in result.prosumers] == [None, 0, 3] and result.budget is None
    assert "infeasible without it" in result.prosumers[0].note


def test_payments_on_an_unproved_optimum_are_marked():
    scenario = case("four-prosumers")
    for result in settle(scenario, replace(clear(scenario), status="feasible"), list(RULES)).values():
        assert not any(trade.proved for trade in result.prosumers)
