"""The explanations' sentences: as claims about random markets, and on markets built to mislead them."""

import pytest
from msgspec.structs import replace

from ceap_gui import explain, solve
from ceap_gui.markets.spot.analysis import reinforcing
from ceap_gui.markets.spot.analysis.probing import Prober
from ceap_gui.markets.spot.clearing import DEFAULTS, clear
from ceap_gui.model.results import Flow, Result, Trade
from ceap_gui.model.valuation import value_at
from ceap_gui.present.spot import congestion, payment_views
from ceap_gui.present.spot.stories import Storyteller
from tests.claims import markets
from tests.claims.case import Case
from tests.claims.checking import check_market, check_sentence
from tests.support import case, grid

IDLE = (0, 0, 0, 0)
BLOCK = [IDLE, (3, 3, 30, 0)]


def told(market, id, result=None, seconds=10):
    result = result or clear(market)
    teller = Storyteller(market, result, Prober(market, result, DEFAULTS, seconds))
    return " ".join(teller.story(market.index_of[id]).sentences)


def allocated(market, *flows, status="optimal"):
    """The result with these flows, whatever a solver would choose."""
    nets = dict.fromkeys(market.index_of, 0)
    for link, flow in zip(market.links, flows, strict=True):
        nets[link.source] -= flow
        nets[link.target] += flow
    trades = [
        Trade(p.id, nets[p.id], value_at(p.offer, nets[p.id]) if p.offer else 0) for p in market.prosumers
    ]
    links = [Flow(k.source, k.target, flow) for k, flow in zip(market.links, flows, strict=True)]
    welfare = sum(trade.value for trade in trades)
    return Result(status=status, solver="cbc", welfare=welfare, prosumers=tuple(trades), links=tuple(links))


@pytest.mark.parametrize("seed", range(30))
def test_every_sentence_is_true(seed):
    assert check_market(markets.market(seed))


@pytest.mark.parametrize("seed", range(8))
def test_every_sentence_is_true_with_long_numbers(seed):
    assert check_market(markets.long_market(seed))


@pytest.mark.parametrize("sentence", ["p0 is lucky.", "That is all that it offered to buy."])
def test_an_unknown_or_false_sentence_fails(sentence):
    market = grid({"p0": [(0, 9, 9, 0)], "p1": [(-4, 0, 1, 0)]}, ("p0", "p1", 9))
    about = Case(market, clear(market))
    about.id = "p0"
    with pytest.raises(AssertionError):
        check_sentence(about, sentence)


@pytest.mark.parametrize(
    ("name", "id", "words"),
    [
        ("least-is-false", "shop", "It offers to buy up to 2 kWh, but has a fixed cost of 5.00 c€."),
        ("must", "store", "It must buy at least 1 kWh or sell at least 1 kWh."),
        ("block-behind-cable", "oven", "But at most 3 kWh can reach it: pv–j carries 3."),
        ("block-behind-cable", "oven", "Lifting the limit on pv–j would let it buy 4 kWh and add 1.80\xa0€"),
        ("open-switch", "home", "Closing the switch on pv–home would let it buy 9 kWh and add 4.05\xa0€"),
    ],
)
def test_the_real_reason_is_given(name, id, words):
    assert words in told(case(f"explain-{name}"), id)


def test_an_open_switch_is_a_cause_of_infeasibility():
    (cause,) = solve(case("cause-open-switch")).causes
    assert (
        cause.links == (0,) and "grid–store is open" in cause.message and "welfare of 4 c€" in cause.message
    )


def test_an_open_switch_is_named_beside_a_full_link():
    offers = {"s": [(-9, 0, 1, 0)], "b": [(6, 8, 30, 0)]}
    (cause,) = solve(grid(offers, ("s", "b", 4), ("b", "s", 9, True))).causes
    assert "s–b carries 4, and b–s is open: 2 kWh short" in cause.message


def test_a_link_that_holds_back_a_block_is_found_on_a_larger_grid():
    found = explain(case("explain-block-31-links"), prosumers=[]).congestion
    assert [(worth.link, worth.gain_if_unlimited) for worth in found.links] == [(0, 180)]


@pytest.mark.parametrize("homes", [0, 40])
@pytest.mark.parametrize(("opened", "words"), [(False, "Lifting the limits"), (True, "Closing the switches")])
def test_links_that_pay_only_together_are_named(homes, opened, words):
    offers = {"s": [(-99, 0, 10, 0)], "j": [], "b": BLOCK} | {f"h{n}": [(0, 1, 20, 0)] for n in range(homes)}
    chain = [(*ends, 5 if opened else 2, opened) for ends in ("sj", "jb")]
    market = grid(offers, *chain, *(("s", f"h{n}", 1) for n in range(homes)))
    text = congestion.describe(market, reinforcing.congestion(market, clear(market)))
    assert f"{words} on s–j and j–b together would add 60 c€" in text


def test_the_tree_solver_does_not_refuse_a_switch_that_closes_a_loop():
    offers = {"s": [(-9, 0, 1, 0)], "j": [], "b": [(0, 9, 2, 0)]}
    market = grid(offers, ("s", "j", 2), ("j", "b", 2), ("s", "b", 5, True))
    assert explain(market, solver="tree").congestion.switches[0].gain == 5


def test_a_small_gain_shows_beside_a_huge_welfare():
    offers = {
        "plant": [(-1e6, 0, 1, 0)],
        "city": [(0, 1e6, 1e4, 0)],
        "s": [(-2, 0, 1, 0)],
        "b": [(0, 2, 1.5, 0)],
    }
    market = grid(offers, ("plant", "city", None), ("s", "b", 1))
    assert reinforcing.congestion(market, clear(market)).cost == 0.5


def test_numbers_that_differ_do_not_read_the_same():
    market = grid({"s": [(-9, 0, 10.00001, 0)], "b": [(0, 9, 10, 0)]}, ("s", "b", 9))
    assert "at best s asks 10.00001." in told(market, "b")
    market = grid({"s": [(-9, 0, 10, 0)], "b": BLOCK}, ("s", "b", 2.99999))
    assert "is 3 kWh. But at most 2.99999 kWh" in told(market, "b")


def test_an_unproved_result_claims_no_more_than_it_shows():
    market = grid({"s": [(-9, 0, 5, 0)], "b": [(0, 9, 20, 0)], "c": BLOCK}, ("s", "b", 9), ("s", "c", 9))
    idle = allocated(market, 0, 0, status="feasible")
    assert "s asks 5, so a better allocation exists." in told(market, "b", idle)
    assert "welfare" not in told(market, "c", idle) and told(market, "c", idle).endswith(
        "not proved optimal."
    )


def test_a_story_that_ran_out_of_time_says_so():
    assert told(case("explain-open-switch"), "home", seconds=0).endswith("did not finish.")


def test_equal_blocks_go_by_id_for_winner_and_losers():
    offers = {"h10": BLOCK, "h2": BLOCK, "h3": BLOCK, "pv": [(-4, 0, 10, 0)]}
    market = grid(offers, *(("pv", id, None) for id in ("h10", "h2", "h3")))
    result, rule = allocated(market, 0, 3, 0), "but among blocks the earlier id goes first, here h2."
    assert f"a tie with h3 and h10: welfare would be the same if it bought less, {rule}" in told(
        market, "h2", result
    )
    assert f"a tie with h2: welfare would be the same if it bought, {rule}" in told(market, "h10", result)
    assert "the solver chose" in told(market, "h2", allocated(market, 3, 0, 0))


@pytest.mark.parametrize("offer", [BLOCK, [(0, 3, 30, 0)]])
def test_the_nearer_of_two_equal_bids_wins(offer):
    market = grid(
        {"pv": [(-3, 0, 10, 0)], "near": offer, "far": offer}, ("pv", "near", 9), ("near", "far", 9)
    )
    for id, other in (("near", "far"), ("far", "near")):
        story = told(market, id, allocated(market, 3, 0))
        assert f"a tie with {other}" in story and "would move more energy over the links" in story


def test_equal_divisible_bids_share_as_far_as_the_cables_allow():
    offers = {"pv": [(-6, 0, 10, 0)], "a": [(0, 4, 30, 0)], "b": [(0, 8, 30, 0)]}
    market = grid(offers, ("pv", "a", 9), ("pv", "b", 9))
    assert "with b at 30 c€/kWh: equal offers share in proportion, so each gets 50%" in told(
        market, "a", allocated(market, 2, 4)
    )
    assert "the solver chose" in told(market, "a", allocated(market, 4, 2))
    thin = grid(offers, ("pv", "a", 1), ("pv", "b", 9))
    for id, share in (("a", "25%"), ("b", "62.5%")):
        assert f"as far as the cables allow, so it gets {share}" in told(thin, id, allocated(thin, 1, 5))


def test_a_negative_price_is_explained_with_the_payments():
    market = grid({"wind": [(-9, 0, -4, 0)], "b": [(0, 3, 20, 0)]}, ("wind", "b", 9))
    settled = solve(market, payments="nodal")
    assert "is −4 c€/kWh, set by the ask of wind. It is negative because wind would pay to deliver" in (
        payment_views.budget_sentence(market, settled)
    )
    assert [row[-1] for row in payment_views.rule_table(market, settled).rows] == ["the ask of wind"] * 2


def test_a_price_above_every_offer_is_explained():
    offers = {"diesel": [IDLE, (-2, -2, 10, -100)], "clinic": [(2, 2, 20, 200)]}
    story = told(grid(offers, ("diesel", "clinic", 9)), "clinic")
    assert "midway between the price at which diesel breaks even (60) and" in story
    assert "above every price per kWh in the offers, at most 20, because it includes a fixed sum" in story


def test_a_payment_that_was_not_found_in_time_is_not_called_undefined():
    market = grid({"s": [(-9, 0, 5, 0)], "b": [(0, 9, 20, 0)]}, ("s", "b", 9))
    settled = solve(market, payments="vcg")
    late = replace(settled.prosumers[0], payment=None, proved=False)
    settled = replace(settled, budget=None, prosumers=(late, settled.prosumers[1]))
    assert "undefined" not in payment_views.budget_sentence(market, settled)
    assert payment_views.comparison_table(market, {"vcg": settled}).rows[0][3] == "not found"


@pytest.mark.parametrize("small", [[(0, 0.001, 999, 0)], [IDLE, (0.001, 0.001, 999, 0)]])
def test_a_loss_that_rounding_hides_is_no_tie(small):
    offers = {"plant": [(-1e6, 0, 1, 0)], "city": [(0, 2e6, 1000, 0)], "small": small, "kiln": BLOCK}
    market = grid(offers, *(("plant", id, None) for id in ("city", "small", "kiln")))
    assert "a tie" not in told(market, "small", allocated(market, 1e6, 0, 0))


def test_the_solver_and_the_story_agree_on_the_tie_rule():
    blocks = grid({"h10": BLOCK, "h2": BLOCK, "pv": [(-4, 0, 10, 0)]}, ("pv", "h10", 9), ("pv", "h2", 9))
    assert "the earlier id goes first, here h2." in told(blocks, "h10")
    mixed = grid({"a": [(0, 3, 30, 0)], "b": BLOCK, "pv": [(-3, 0, 10, 0)]}, ("pv", "a", 9), ("pv", "b", 9))
    assert all("the block of b goes before" in told(mixed, id) for id in "ab")


def test_a_full_cable_is_not_mistaken_for_the_order_of_ids():
    gapped = [(0, 4, 30, 0), (6, 6, 1, 0)]
    offers = {"pv": [(-4, 0, 10, 0)], "a": gapped, "b": gapped}
    assert "as far as the cables allow, so it gets 75%" in told(
        grid(offers, ("pv", "a", 9), ("pv", "b", 1)), "a"
    )
