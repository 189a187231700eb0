import json
import random
from itertools import pairwise

import numpy as np
import pytest

import ceap_gui as ceap
from ceap_gui import Household, Prosumer, Scenario, ScenarioError, replace
from ceap_gui.bidding import derivation
from ceap_gui.bidding.result import Extras
from ceap_gui.cli.main import main
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.following import origin_of
from ceap_gui.model.forecasts import CURVES, TIMES_OF_DAY
from ceap_gui.model.market_inputs import Forecast
from ceap_gui.model.valuation import value_at
from ceap_gui.present.bidding.reasons import why_small
from tests.bidding.test_household import random_household
from tests.literal_household import least_cost
from tests.support import ROOT

EXAMPLE = ROOT / "resources" / "examples" / "derived-offers.json"


def derived(household, prices=None, **settings):
    home = Prosumer("h", household=replace(household, forecast=Forecast(**settings)))
    return derivation.derive(Scenario(prosumers=(home,)), "h", prices, Extras(), Monitor())


def literal_cost(household, trade, risk):
    """Each scenario's MIP covers as much of the trade as it can. None if too many fall short."""
    sign, costs, short = np.sign(trade), [], 0
    rate = np.ravel(household.sell_price if trade > 0 else household.buy_price)[0]
    markets = np.broadcast_to(household.market_price, np.shape(household.demand_scenarios))
    for demand, market in zip(household.demand_scenarios, markets, strict=True):
        one = replace(household, demand_scenarios=(demand,), market_price=tuple(market))
        # At so good a price it trades all that it can, which is then the cost's slope.
        reach = (least_cost(one, 1.0, -1000 * sign) - least_cost(one, 1.0, -2000 * sign)) / 1000
        covered = sign * min(abs(trade), max(reach - 1e-7, 0))
        short += reach < abs(trade)
        costs.append(least_cost(one, 1.0, trade=float(covered)) - rate * (trade - covered))
    return np.mean(costs) if short <= risk * len(costs) else None


@pytest.mark.parametrize("seed", range(10))
def test_an_offer_at_risk_agrees_with_the_literal_mips(seed):
    rng = random.Random(seed)
    household = random_household(rng)
    while len(household.demand_scenarios) < 3:
        household = random_household(rng)
    found, idle = derived(household, risk=0.34), least_cost(household, 1.0, trade=0.0)
    for edge in (max(found.reach.buys, 0.1), -max(found.reach.sells, 0.1)):
        for trade in (0.97 * edge, 1.03 * edge):
            cost = literal_cost(household, trade, 0.34)
            expected = -np.inf if cost is None else pytest.approx(idle - cost, rel=0.01, abs=1e-3)
            assert value_at(found.offer, trade) == expected


UNSURE = Household((1.0,), 30.0, 10.0, demand_scenarios=((-1.0,), (1.0,), (2.0,), (3.0,)))


def test_an_empty_offer_says_why_and_a_risk_fills_it():
    strict, bold = derived(UNSURE), derived(UNSURE, risk=0.25)
    assert "can buy nothing, though in half of them it could import 2" in why_small(Scenario(), strict)
    assert value_at(strict.offer, 1) == -np.inf
    assert value_at(bold.offer, 1) == pytest.approx(0.75 * 30 + 0.25 * 10)
    # It gains 25 − p below a price of 25, and forgoes buying at 20 and at 15, and selling at 25.
    assert bold.candidates["derived"].gain == pytest.approx(15**2 / 2 / 20, rel=0.01)
    assert bold.candidates["derived"].loss == pytest.approx((10**2 + 5**2 + 5**2) / 2 / 20, rel=0.01)
    assert bold.candidates["derived"].risk == 0.25
    assert not why_small(Scenario(), derived(Household((1.0,), 30.0, 10.0)))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("curve", CURVES)
def test_the_offer_trades_what_its_curve_says(curve, seed):
    household = random_household(random.Random(seed))
    low, high = np.ravel(household.sell_price)[0], np.ravel(household.buy_price)[0]
    prices = np.linspace(low + 0.013, high - 0.017, 7).tolist()
    found = derived(household, prices, curve=curve)
    corners = [end for row in found.offer for end in (row.min, row.max)]
    for price, quantity in zip(prices, found.candidates[curve].quantities, strict=True):
        best = max(value_at(found.offer, end) - price * end for end in corners)
        quantity = min(max(quantity, min(corners)), max(corners))
        assert value_at(found.offer, quantity) - price * quantity == pytest.approx(best, abs=0.1)
    fit = found.candidates["linear-fit"]
    assert -found.reach.sells <= min(fit.quantities) <= max(fit.quantities) <= found.reach.buys
    assert all(a >= b - 1e-9 for a, b in pairwise(fit.quantities)) and fit.risk == 0


def test_settings_are_saved_from_the_command(tmp_path, capsys):
    path = tmp_path / "bold.json"
    flags = ["--prosumer", "shop", "--risk", "0.3", "--curve", "linear-fit", "--times", "9:00"]
    assert main(["derive", str(EXAMPLE), *flags, "--json", "-o", str(path)]) == 0
    assert list(json.loads(capsys.readouterr().out)["times"]) == ["9:00"]
    saved = ceap.load(path)
    shop = saved.prosumer("shop")
    assert (shop.household.forecast.risk, shop.household.forecast.curve) == (0.3, "linear-fit")
    assert origin_of(saved, shop) == "forecast" and ceap.derive(saved, "shop").offer == shop.offer


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"risk": 25}, "share from 0 to 0.5"),
        ({"curve": "straight"}, "no curve"),
        ({"first": "2026-05-06"}, "needs 14 days"),
        ({"first": "2026-06-02", "last": "2026-06-01"}, "before it starts"),
        ({"first": "2027-01-01"}, "outside the period"),
    ],
)
def test_rolling_days_names_a_mistake(wrong, said):
    with pytest.raises(ScenarioError, match=said):
        ceap.roll_days(ceap.load(EXAMPLE), **wrong)


def test_without_uncertainty_or_batteries_rolling_is_sharing():
    days = {"a": (-2.0, 1.0, -1.0, 0.0), "b": (1.0, 1.0, 3.0, 1.0)}
    homes = tuple(
        Prosumer(id, household=Household(day * 5, 30.0, 10.0, forecast=Forecast(method="past-days")))
        for id, day in days.items()
    )
    street = Scenario(prosumers=homes, links=(ceap.Link("a", "b", 9.0),), slot_hours=6.0, start="2026-01-01")
    street = replace(street, rules=replace(street.rules, network_fee=2.0))
    result = ceap.roll_days(street, first="2026-01-03", last="2026-01-04")
    assert result.traded["rolling"] == result.delivered == pytest.approx(4)
    assert result.bills["rolling"] == pytest.approx(result.bills["alone"] - 4 * 18)
    assert result.bills["rolling"] == pytest.approx(result.bills["shared"])


def test_the_captions_of_the_example():
    file = ceap.load(EXAMPLE)
    bold, straight = (ceap.variant(file, name) for name in ("Accepting a risk", "Straight lines"))
    for each in (file, bold, straight):
        assert {origin_of(each, p) for p in each.prosumers if p.household} == {"forecast"}
    assert "shop buys over twice as much" in bold.caption
    strict_shop, bold_shop = (ceap.solve(each).prosumers[file.index_of["shop"]].net for each in (file, bold))
    assert bold_shop > 2 * strict_shop > 0
    assert "pay less than alone, but more than in the auction" in bold.caption
    bills = ceap.roll_days(bold).bills
    assert bills["auction"] < bills["rolling"] < bills["alone"]
    assert "overreaches in about half of the scenarios, and the linear fit in none" in straight.caption
    oak = ceap.derive(straight, "oak", times=TIMES_OF_DAY)
    assert oak.curve == "benchmark"
    assert 0.4 < oak.candidates["benchmark"].risk < 0.6 and oak.candidates["linear-fit"].risk == 0
    assert "sell more at 13:00 than at 03:00" in straight.caption
    assert oak.times["13:00"][-1].quantity < oak.times["03:00"][-1].quantity
