import itertools
import json
import random

import numpy as np
import pytest

import ceap_gui
from ceap_gui import Balancing, Flexibility, Prosumer, Scenario, ScenarioError, load, replace, save
from ceap_gui.cli.main import main
from ceap_gui.markets.balancing import clearing
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.flexibility import PRESETS, coefficients, with_terms
from tests.support import CASES, case, data_file


def balance(scenario):
    return clearing.balance(scenario, Monitor())


def market(offers, *terms, **options):
    prosumers = tuple(
        Prosumer(f"p{index}", flexibility=Flexibility(*offer)) for index, offer in enumerate(offers)
    )
    return Scenario(prosumers=prosumers, balancing=Balancing(*terms, **options))


def bilevel(offers, terms):
    """Problem (2) by trying prices: each prosumer's regime in turn, then a grid that zooms in on the best."""
    a, b, m = np.array(offers, float).T
    best, top = np.inf, max(terms.price, terms.min_price)
    edges = [
        sorted({terms.min_price, *np.clip([bi, bi + ai * mi], terms.min_price, top)}) for ai, bi, mi in offers
    ]
    for ranges in itertools.product(*([(e[0], e[0]), *itertools.pairwise(e)] for e in edges)):
        low, high = np.array(ranges).T
        for _ in range(12):
            prices = np.stack(np.meshgrid(*np.linspace(low, high, 17).T), -1).reshape(-1, len(a))
            given = np.clip((prices - b) / a, 0, m)
            costs = (prices * given).sum(1) + terms.price * (terms.imbalance - given.sum(1))
            if not terms.beyond_imbalance:
                costs[given.sum(1) > terms.imbalance + 1e-12] = np.inf
            best, centre, reach = min(best, costs.min()), prices[costs.argmin()], (high - low) / 4
            low, high = np.maximum(low, centre - reach), np.minimum(high, centre + reach)
    return best


def test_the_papers_example(capsys):
    assert main(["balance", str(CASES / "balancing-two.json"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], result["cost"], result["from_tso"]) == ("optimal", 268, 22)
    assert result["prosumers"][0] == {
        "id": "1",
        "price": 6,
        "flexibility": 4,
        "gain": 8,
        "single_price_gain": 8,
    }


def test_the_large_reference_case():
    assert ceap_gui.balance(load(data_file("cases/balancing-1000.json"))).cost == pytest.approx(4.014249)


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_the_original_bilevel_problem(seed):
    rng = random.Random(seed)
    offers = [
        (rng.uniform(0.3, 4), rng.uniform(-5, 8), rng.choice([0, 1, 3, 6])) for _ in range(rng.randint(1, 3))
    ]
    scenario = market(
        offers,
        rng.uniform(0, 8),
        rng.uniform(1, 14),
        beyond_imbalance=seed % 4 == 0,
        min_price=rng.choice([0, 0, 2]),
    )
    terms, expected = scenario.balancing, bilevel(offers, scenario.balancing)
    if expected == np.inf:
        with pytest.raises(ScenarioError, match="more than the imbalance"):
            balance(scenario)
        return
    result = balance(scenario)
    assert expected - 0.01 <= result.cost <= expected + 1e-9
    for (a, b, m), each in zip(offers, result.prosumers, strict=True):
        amounts = np.linspace(0, m, 2001)
        assert each.price >= terms.min_price and 0 <= each.flexibility <= m
        assert each.gain == pytest.approx(((each.price - b) * amounts - a * amounts**2 / 2).max(), abs=1e-4)
    a, b, m = np.array(offers).T
    prices = np.linspace(terms.min_price, 15, 50_001)
    totals = np.clip((prices[:, None] - b) / a, 0, m).sum(1)
    costs = (prices * totals + terms.price * (terms.imbalance - totals))[
        (totals <= terms.imbalance) | terms.beyond_imbalance
    ]
    assert costs.min() - 0.02 <= result.single_price.cost <= costs.min() + 1e-9
    assert result.cost <= result.single_price.cost + 1e-9


@pytest.mark.parametrize(
    "aggregator, operator, cost",
    [
        ("surplus", "surplus", 268),
        ("surplus", "shortage", -300),
        ("shortage", "shortage", 268),
        ("shortage", "surplus", -300),
    ],
)
def test_the_four_cases(aggregator, operator, cost):
    assert balance(with_terms(case("balancing-two"), aggregator=aggregator, operator=operator)).cost == cost


def test_the_papers_devices():
    terms = Balancing(1, 0.6, electricity_price=0.1707, gas_price=0.0861)
    surplus, shortage = (
        [coefficients(offer, replace(terms, aggregator=side))[1] for offer in PRESETS.values()]
        for side in ("surplus", "shortage")
    )
    assert surplus == pytest.approx([0.1707, -0.6888, -0.5058], abs=1e-4) and shortage == [
        -cost for cost in surplus
    ]
    pump = Flexibility(1, device=ceap_gui.Device("heat-pump", 1.2, 0.3))
    assert [
        coefficients(pump, replace(terms, aggregator=side))[2] for side in ("surplus", "shortage")
    ] == pytest.approx([0.075, 0.025])


@pytest.mark.parametrize(
    "offer, words",
    [
        ((0, 1, 1), "p1: its discomfort is 0"),
        (
            (1, None, None, ceap_gui.Device("heat-pump", 1, 2)),
            "p1: its device runs at 2, above its rating of 1",
        ),
        ((1, -9, 5), "p1 would give 5 kWh unpaid.*imbalance of 2 kWh"),
        ((1,), "p1: its flexibility needs a unit cost"),
    ],
)
def test_a_refusal_says_who_and_why(offer, words):
    with pytest.raises(ScenarioError, match=words):
        balance(market([(1, 1, 1), offer], 2, 10))


def test_a_portfolio_comes_from_a_table_and_survives_every_format(tmp_path):
    table = tmp_path / "portfolio.csv"
    table.write_text(
        "Name;Discomfort;Unit cost;Max;Device;Rated power;Power;Gas "
        "input\nA;1;2,5;6;;;;\nB;3;;;Micro-CHP;1;0,5;8\n"
    )
    scenario = with_terms(ceap_gui.import_files(table).scenario, imbalance=3)
    assert [p.flexibility for p in scenario.prosumers] == [
        Flexibility(1, 2.5, 6),
        Flexibility(3, device=ceap_gui.Device("micro-chp", 1, 0.5, 8)),
    ]
    save(scenario, tmp_path / "saved.json")
    assert load(tmp_path / "saved.json") == scenario
    for suffix in ("html", "pdf", "png"):
        assert ceap_gui.export(scenario, tmp_path / f"out.{suffix}") == "optimal"
    assert "Personal prices" in (tmp_path / "out.html").read_text()


def test_a_generated_portfolio_is_seeded_and_clears():
    portfolio = ceap_gui.generate_portfolio(3000, seed=4)
    assert portfolio == ceap_gui.generate_portfolio(3000, seed=4) != ceap_gui.generate_portfolio(3000)
    result = balance(portfolio)
    assert result.cost < result.single_price.cost < result.operator_only_cost


def test_unpaid_flexibility_has_a_price_of_exactly_zero():
    offers = [(a / 7, -9 / a, 99) for a in range(1, 60)]
    assert {each.price for each in balance(market(offers, 999, 0)).prosumers} == {0}
