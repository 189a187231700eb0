import json
import random

import numpy as np
import pytest

from ceap_gui import (
    Battery,
    Household,
    Prosumer,
    Scenario,
    ScenarioError,
    derive,
    load,
    replace,
    roll,
    save,
    solve,
)
from ceap_gui.bidding import derivation
from ceap_gui.bidding.result import Extras
from ceap_gui.cli.main import main
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import released
from ceap_gui.model.valuation import value_at
from ceap_gui.samples import readings
from tests.literal_household import least_cost
from tests.support import CASES, ROOT, case, data_file, forecast

EXAMPLE = ROOT / "tests" / "cases" / "derived-offers-v1.json"
REFERENCE = {
    "household-5x12": ({2: -8.762229, 3.5: -3.837073, 4: -3.706357}, (-1.1598, 0.3866, 3.774329)),
    "household-5x12-fee": ({1.5: 105.422808, 2.5: 106.302591, 4: 107.288309}, (-7.1598, 0.3866, 3.300089)),
    "household-5x12-negative-prices": ({1: 5.359789, 3: 0.629789}, (-0.1902, -12.075547, -15.554947)),
}


def check_reference(scenario, costs, values):
    derived = derive(scenario, scenario.prosumers[0].id, prices=list(costs))
    assert [point.cost for point in derived.points] == pytest.approx(list(costs.values()), abs=1e-5)
    assert [value_at(derived.offer, q) for q in (-0.3, 0.1, 1)] == pytest.approx(values, rel=0.003)
    assert value_at(derived.offer, 0) == 0


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_cases(name):
    check_reference(case(name), *REFERENCE[name])


def test_the_large_reference_case():
    check_reference(
        load(data_file("cases/household-100x48.json")), {3: -11.892134}, (-1.174867, 0.38695, 3.561399)
    )


def random_household(rng):
    slots, count, capacity = rng.randint(2, 5), rng.randint(1, 3), rng.choice([1, 2.5, 5])

    def series(low, high):
        return tuple(round(rng.uniform(low, high), 1) for _ in range(slots))

    spot = series(rng.choice([-8, 3]), 12)
    flat = rng.random() < 0.4
    demands = tuple(series(-2, 2) for _ in range(count))
    return Household(
        net_demand=demands[0],
        buy_price=9.0 if flat else tuple(price + 2 for price in spot),
        sell_price=4.0 if flat else tuple(price - 2 for price in spot),
        import_fee=rng.choice([0.0, 0.0, 5.0]),
        market_price=rng.choice([spot, tuple(series(-5, 14) for _ in range(count))]),
        demand_scenarios=demands,
        battery=Battery(
            capacity,
            capacity / 2,
            power=rng.choice([None, 1.0, 3.0]),
            efficiency=rng.choice([1.0, 0.9]),
            final=rng.choice([None, capacity / 2]),
            reserve=rng.choice([0.0, capacity / 10]),
        ),
    )


@pytest.mark.parametrize("seed", range(25))
def test_curve_and_offer_agree_with_the_literal_mip(seed):
    rng = random.Random(seed)
    household, price = random_household(rng), rng.uniform(-3, 12)
    derived = derivation.derive(
        Scenario(prosumers=(Prosumer("h", household=household),)), "h", [price], Extras(), Monitor()
    )
    assert derived.points[0].cost == pytest.approx(least_cost(household, 1.0, price), abs=1e-5)
    idle = least_cost(household, 1.0, trade=0.0)
    for trade in (rng.uniform(-3, 0), rng.uniform(-0.3, 0.3), rng.uniform(0, 3)):
        cost, value = least_cost(household, 1.0, trade=trade), value_at(derived.offer, trade)
        if cost is None:
            assert value == -np.inf
        else:
            assert value == pytest.approx(idle - cost, rel=0.01, abs=1e-5)


def test_the_forecast_is_seeded_and_follows_the_day():
    meter = readings.made_up_meter(1.0)
    first, again, other = (
        forecast(each, 24, Monitor()).scenarios for each in (meter, meter, replace(meter, seed=9))
    )
    assert (first == again).all() and (first != other).any()
    actual = meter.net_demand[meter.now : meter.now + 24]
    assert np.corrcoef(first.mean(axis=0), actual)[0, 1] > 0.8


def test_too_little_history_offers_the_simpler_method():
    meter = replace(readings.made_up_meter(1.0), history=5 * 24)
    with pytest.raises(ScenarioError, match=r"needs 14 days.*there are 5.*past days"):
        forecast(meter, 24, Monitor())
    assert forecast(replace(meter, method="past-days"), 24, Monitor()).scenarios.shape == (5, 24)


def test_a_meter_that_never_changes_forecasts_itself():
    meter = replace(readings.made_up_meter(1.0), net_demand=(0.5,) * 900)
    assert (forecast(meter, 24, Monitor()).scenarios == 0.5).all()


def test_rolling_settles_the_cleared_trade_and_moves_the_battery(tmp_path):
    before = roll(load(EXAMPLE), 0)
    trades, after = solve(before).prosumers, roll(before, 1)
    assert sum(trade.net > 0 for trade in trades) == 2
    for old, new, trade in zip(before.prosumers, after.prosumers, trades, strict=True):
        if old.meter:
            (slot,) = new.meter.settled
            assert (slot.traded, slot.demand) == (trade.net, old.meter.net_demand[old.meter.now])
            assert slot.demand + slot.battery == pytest.approx(slot.traded + slot.retailer)
            assert new.meter.now == old.meter.now + 1 and new.offer != old.offer
            if battery := old.meter.battery:
                kept = slot.battery * battery.efficiency ** (1 if slot.battery > 0 else -1)
                assert new.meter.battery.initial == pytest.approx(battery.initial + kept)
    save(after, tmp_path / "later.json")
    assert load(tmp_path / "later.json") == after


def test_the_command_derives_and_keeps_its_inputs(tmp_path, capsys):
    assert (
        main(
            [
                "derive",
                str(CASES / "household-5x12.json"),
                "--prosumer",
                case("household-5x12").prosumers[0].id,
                "--prices",
                "2,4",
                "--json",
            ]
        )
        == 0
    )
    assert [p["cost"] for p in json.loads(capsys.readouterr().out)["points"]] == pytest.approx(
        [-8.762229, -3.706357]
    )
    plain, derived = tmp_path / "plain.json", tmp_path / "derived.json"
    save(Scenario(prosumers=(Prosumer("h"),)), plain)
    assert (
        main(
            [
                "derive",
                str(plain),
                "--prosumer",
                "h",
                "--made-up",
                "--method",
                "past-days",
                "-o",
                str(derived),
            ]
        )
        == 0
    )
    assert derive(load(derived), "h").offer == load(derived).prosumer("h").offer


def test_meter_data_keeps_its_clock_when_the_slot_changes():
    halved = replace(load(EXAMPLE), slot_hours=0.5)
    assert released.next_time(halved, halved.prosumer("oak")) == "2026-06-01 12:00"
    with pytest.raises(ScenarioError, match=r"Oak House: Its meter data is in slots of 1 h"):
        roll(halved, 1)
