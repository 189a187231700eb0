"""Misreports, whole units, the auction's range of payments, and gains under one price."""

import itertools
import json
import math

import pytest
from pytest import approx

from ceap_gui import ScenarioError, auction, balance, load, misreport, replace, variant, whole_units
from ceap_gui.cli.main import main
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, clear
from ceap_gui.markets.spot.payments.rules import RULES, VCG_RULES, settle
from ceap_gui.model.valuation import value_at
from ceap_gui.present.balancing import gains
from ceap_gui.present.spot import discrete as discrete_views
from ceap_gui.present.spot import misreports as misreport_views
from ceap_gui.studies import discrete, misreporting
from tests.reference import random_market
from tests.support import grid


def example(name, *claims):
    scenario = load(EXAMPLES / f"{name}.json")
    assert [claim for claim in claims if claim not in scenario.caption] == []
    return scenario


def test_under_vcg_the_peak_is_at_the_truth():
    worse, paying = 0, set()
    for seed in range(24):
        scenario = random_market(seed, concave=seed % 2 == 0, size=5)
        result = clear(scenario)
        for trade in [trade for trade in result.prosumers if trade.net][:1]:
            found = misreporting.misreports(scenario, trade.id, 1.25, 1.5, 5, DEFAULTS, Monitor())
            index = scenario.index_of[trade.id]
            for rule, settled in settle(scenario, result, list(RULES)).items():
                assert found.truth.gains[rule] == approx(settled.prosumers[index].gain), (seed, rule)
            for rule, each in itertools.product(VCG_RULES, [found.stated, *found.by_price, *found.by_volume]):
                if each.gains[rule] is not None:
                    assert each.gains[rule] <= found.truth.gains[rule] + 1e-9, (seed, rule)
                    worse += each.gains[rule] < found.truth.gains[rule]
            paying |= {rule for rule in RULES if found.best(rule) is not found.truth}
    assert worse > 20 and paying == {"nodal", "pay-as-bid"}


def test_the_example_of_lying_and_units():
    scenario = example(
        "lying-and-units",
        "32 c€ instead of 21 by offering only 2 kWh",
        "under VCG no lie pays",
        "8 of the 46",
    )
    found = misreport(scenario, "roof", volume=2)
    assert found.truth.gains == {"nodal": 21, "pay-as-bid": 0, "vcg": 46, "vcg-keep-links": 46}
    assert found.stated.gains == {"nodal": 32, "pay-as-bid": 0, "vcg": 32, "vcg-keep-links": 32}
    assert found.best("vcg") is found.truth and found.best("pay-as-bid").price > 4
    assert "pays Roof under “Nodal prices” and “Pay as bid”." in misreport_views.verdict(scenario, found)
    whole = whole_units(scenario)
    assert (whole.welfare, whole.added, [each.whole_net for each in whole.prosumers]) == (46, 8, [-3, 2, 1])
    assert whole_units(scenario, 0.1).added == 0


def test_an_amount_that_cannot_be_delivered_has_no_gain():
    scenario = example("lying-and-units")
    found = misreport(scenario, "roof", volume=4, points=3)
    assert (found.stated.net, found.stated.deliverable) == (-4, False)
    assert set(found.stated.gains.values()) == {None}
    assert "sell 4 kWh, which its true offer does not allow" in misreport_views.verdict(scenario, found)
    assert misreport_views.gain_charts(scenario, found)[1].series[-1].xs == [7]


def brute_force(scenario, unit):
    """Tries every whole flow on every link. None needs to exceed all that can be sold."""
    reach = sum(max([0, *(-row.min for row in each.offer)]) for each in scenario.prosumers)
    counts = [int(min(link.limit, reach) / unit) for link in scenario.links]
    best = -math.inf
    for flows in itertools.product(*(range(-count, count + 1) for count in counts)):
        nets = [0.0] * len(scenario.prosumers)
        for (source, target), flow in zip(scenario.link_ends, flows, strict=True):
            nets[source] -= flow * unit
            nets[target] += flow * unit
        values = [
            value_at(each.offer, net) if each.offer or net else 0
            for each, net in zip(scenario.prosumers, nets, strict=True)
        ]
        best = max(best, sum(values))
    return None if best == -math.inf else best


def test_whole_units_match_brute_force():
    adding = 0
    for seed in range(90):
        scenario = random_market(seed, loops=seed % 4 == 0, concave=seed % 2 == 1, size=4)
        unit = 2 if len(scenario.links) > 4 else (0.75, 1, 1.25)[seed % 3]
        found = discrete.whole_units(scenario, unit, DEFAULTS, Monitor())
        assert found.whole_welfare == approx(brute_force(scenario, unit)), seed
        assert all((each.whole_net or 0) % unit == 0 for each in found.prosumers), seed
        adding += bool(found.added)
    assert adding > 10


def test_equal_offers_do_not_share_a_unit_and_a_wide_offer_needs_no_row_for_each():
    tied = grid({"a": [(-1, 0, 1)], "b": [(0, 1, 3)], "c": [(0, 1, 3)]}, ("a", "b", 5), ("a", "c", 5))
    found = whole_units(tied)
    assert (found.added, sorted(each.whole_net for each in found.prosumers)) == (0, [-1, 0, 1])
    wide = grid({"a": [(-1e9, 0, 1)], "b": [(0, 0.35, 3)]}, ("a", "b", None))
    assert whole_units(wide, 0.1).added == approx(0.1)


def test_a_forced_trade_between_units_has_no_solution():
    scenario = grid({"a": [(-3, 0, 1)], "b": [(2.5, 2.5, 3)]}, ("a", "b", 5))
    found = whole_units(scenario)
    assert (found.whole_status, found.added, found.no_whole_amount) == ("infeasible", None, ["b"])
    assert "b must trade" in discrete_views.verdict(scenario, found)


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf])
def test_bad_numbers_are_refused(bad):
    scenario = example("lying-and-units")
    with pytest.raises(ScenarioError, match="unit must be"):
        whole_units(scenario, bad)
    with pytest.raises(ScenarioError, match="stated"):
        misreport(scenario, "roof", volume=bad)


def test_the_commands(capsys):
    path = str(EXAMPLES / "lying-and-units.json")
    assert main(["misreport", path, "--prosumer", "roof", "--volume", "2", "--points", "2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["stated"]["gains"]["nodal"] == 32
    assert main(["misreport", path, "--prosumer", "roof", "--points", "2"]) == 0
    assert main(["discrete", path]) == 0
    assert main(["auction", str(EXAMPLES / "two-players.json"), "--payment-range"]) == 0
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("beats the truth", "Continuous amounts add 8", "Pays at most"))


def test_the_range_of_payments_is_the_papers_and_stays_within_an_island():
    scenario = example("two-players", "Any payment from 1 to 2 c€")
    hermit = replace(scenario.prosumers[1], id="3")
    result = auction(replace(scenario, prosumers=(*scenario.prosumers, hermit)))
    assert [(day.least_payment, day.most_payment) for day in result.prosumers] == [(-2, -1), (1, 2), (0, 0)]


def test_prosumers_gain_less_under_personal_prices_on_the_street():
    scenario = example("balancing-street", "cost the aggregator less", "gain less: 2.71 c€ against 3.89")
    result = balance(scenario)
    assert gains.totals(result) == approx((2.71, 3.89), abs=0.005) and result.cost < result.single_price.cost
    assert "gain less with personal prices" in gains.comparison(scenario, result)
    shortage = variant(scenario, "Shortage")
    result = balance(shortage)
    assert "unpaid and two are paid" in shortage.caption and "gain more with personal" in shortage.caption
    pumps = [each for each in result.prosumers if each.id not in ("bakery", "flats") and each.flexibility]
    assert sorted(each.price > 0 for each in pumps) == [False, False, True, True]
    assert gains.totals(result) == approx((1.70, 1.44), abs=0.005)
    assert gains.totals(balance(variant(scenario, "Helping the operator"))) == (0, 0)


def test_the_balancing_papers_example_3():
    scenario = example(
        "balancing-two", "4 kWh at 6 c€/kWh", "from 3 € to 2.68 €", "one price does just as well"
    )
    result = balance(scenario)
    assert [(each.flexibility, each.price) for each in result.prosumers] == [(4, 6)] * 2
    assert (result.operator_only_cost, result.cost, result.single_price.cost) == (300, 268, 268)
    assert gains.totals(result) == (16, 16) and "as with one price" in gains.comparison(scenario, result)
