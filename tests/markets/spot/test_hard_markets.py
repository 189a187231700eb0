"""A quick share of the hard markets benchmark, and checks of its judge."""

from fractions import Fraction

import pytest

from ceap_gui.model.results import Flow, Result, Trade
from tests.hard_markets import exact
from tests.hard_markets.families import FAMILIES
from tests.hard_markets.market import Cable, Market
from tests.hard_markets.parts import block, divisible
from tests.hard_markets.verdict import Fault, check_result, judge
from tests.reference import best_welfare, least_movement

QUICK = [name for name, family in FAMILIES.items() if family.weight > 5]


@pytest.mark.parametrize("name", FAMILIES)
def test_hard_markets_are_cleared_right(name):
    verdicts = {seed: judge(name, seed) for seed in range(1, 2 + FAMILIES[name].weight // 4)}
    assert {seed: verdict for seed, verdict in verdicts.items() if verdict.outcome != "right"} == {}


@pytest.mark.parametrize("name", [name for name in QUICK if FAMILIES[name].well_scaled])
def test_the_exact_answer_agrees_with_highs(name):
    for seed in range(2):
        market = FAMILIES[name].market(seed)
        answer, welfare = exact.solve(market), best_welfare(market.scenario())
        assert (answer is None) == (welfare is None)
        if answer:
            assert float(answer.welfare) == pytest.approx(welfare, abs=1e-4)
            movement = least_movement(market.scenario(), float(answer.welfare))
            assert float(answer.movement) == pytest.approx(movement, abs=1e-3)


def test_both_exact_methods_agree_on_blocks():
    for seed in range(40):
        market = FAMILIES["blocks"].market(seed)
        assert exact.solve(market) == exact.solve(market, only_enumerate=True)


def failed_check(offers, nets, flows):
    """On a star around a seller of 1,000 at 10, with the ids p1, p10 and p9."""
    market = Market([[divisible(-1000, 10)], *offers], [Cable(0, 1, None), Cable(0, 2, None)], [1, 10, 9])
    trades = tuple(
        Trade(market.id(place), net, float(market.offers[place][-1].at(net)))
        for place, net in enumerate(nets)
    )
    result = Result(
        status="optimal",
        solver="cbc",
        seconds=0,
        welfare=sum(trade.value for trade in trades),
        prosumers=trades,
        links=(Flow("p1", "p10", flows[0]), Flow("p1", "p9", flows[1])),
    )
    try:
        check_result(market, exact.solve(market), result)
    except Fault as fault:
        return fault.verdict.check
    return None


TINY = [[divisible(500, 30)], [divisible(Fraction(5, 10**7), 11)]]
EQUAL_BIDS = [[divisible(500, 30)], [divisible(1500, 30)]]
EQUAL_BLOCKS = [block(600, 30), block(600, 30)]


@pytest.mark.parametrize(
    ("offers", "nets", "flows", "check"),
    [
        (TINY, [-500.0000005, 500, 5e-7], [500, 5e-7], None),
        (TINY, [-500, 500, 0], [500, 0], "welfare"),
        (TINY, [-500, 500, 5e-7], [500, 0], "balance"),
        (TINY, [-501, 501, 0], [501, 0], "offer"),
        ([[divisible(500, 10)], [divisible(5, 1)]], [-500, 500, 0], [500, 0], "movement"),
        (EQUAL_BIDS, [-1000, 250, 750], [250, 750], None),
        (EQUAL_BIDS, [-1000, 500, 500], [500, 500], "shares"),
        (EQUAL_BLOCKS, [-600, 0, 600], [0, 600], None),
        (EQUAL_BLOCKS, [-600, 600, 0], [600, 0], "by-id"),
    ],
)
def test_the_judge_tells_right_from_wrong(offers, nets, flows, check):
    assert failed_check(offers, nets, flows) == check
