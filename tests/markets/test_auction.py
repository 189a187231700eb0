import json
import random

import mip
import pytest

from ceap_gui import (
    Battery,
    Household,
    Link,
    Prosumer,
    Scenario,
    ScenarioError,
    SolverError,
    auction,
    load,
    replace,
)
from ceap_gui.cli.main import main
from ceap_gui.markets.auction import planning
from ceap_gui.markets.auction.check import check
from ceap_gui.markets.auction.clearing import clear_day
from ceap_gui.markets.auction.program import Program
from ceap_gui.model import edits
from ceap_gui.model.market_inputs import Rules
from tests.support import CASES, case, data_file


def random_day(seed, slots=4):
    rng, prosumers = random.Random(seed), [Prosumer("hub")]
    for index in range(3):
        sell = [rng.randint(-2 if seed % 3 == 0 else 1, 5) for _ in range(slots)]
        buy = [price + rng.randint(-1 if seed % 5 == 0 else 1, 9) for price in sell]
        battery = Battery(
            3, 1, rng.choice([None, 1, 2]), rng.choice([0, 0.5]), rng.choice([None, 1]), rng.choice([1, 0.8])
        )
        household = Household(
            tuple(rng.randint(-4, 4) / 2 for _ in range(slots)),
            tuple(buy),
            tuple(sell),
            battery=rng.choice([battery, battery, None]),
        )
        prosumers.append(Prosumer(str(index), household=household))
    links = [Link("hub", str(index), rng.choice([None, 0.5, 2])) for index in range(3)] + [
        Link("0", "1", 0.5)
    ]
    return Scenario(prosumers=tuple(prosumers), links=tuple(links))


def literal(scenario, objective, alone_utility=None):
    """Every binary written out, in CBC."""
    model, slots = mip.Model(solver_name=mip.CBC), range(4)
    model.verbose, model.max_mip_gap, model.preprocess = 0, 0, 0
    inflow, bill, value = {(p.id, t): mip.LinExpr() for p in scenario.prosumers for t in slots}, 0, 0
    for link in scenario.links:
        for t in slots:
            limit = 0 if objective == "alone" else min(link.limit, 99)
            flow = model.add_var(lb=-limit, ub=limit)
            inflow[link.target, t] += flow
            inflow[link.source, t] -= flow
    for prosumer in scenario.prosumers[1:]:
        home, battery = prosumer.household, prosumer.household.battery or Battery(0, 0)
        level = mip.LinExpr(const=battery.initial)
        for t in slots:
            charge, discharge, local_in, local_out, retail_in, retail_out = (
                model.add_var() for _ in range(6)
            )
            charging, importing = (model.add_var(var_type=mip.BINARY) for _ in range(2))
            model += charge <= (battery.power or 20) * charging
            model += discharge <= (battery.power or 20) * (1 - charging)
            level = level + charge * battery.efficiency - discharge * (1 / battery.efficiency)
            model += level <= battery.capacity
            model += level >= battery.reserve
            model += local_in + retail_in <= 20 * importing
            model += local_out + retail_out <= 20 * (1 - importing)
            model += local_in + retail_in - local_out - retail_out == home.net_demand[t] + charge - discharge
            inflow[prosumer.id, t] -= local_in - local_out
            bill += home.buy_price[t] * retail_in - home.sell_price[t] * retail_out
            value += home.buy_price[t] * local_in - home.sell_price[t] * local_out
        if battery.final is not None:
            model += level == battery.final
    for balance in inflow.values():
        model += balance == 0
    if objective == "traded-value":
        model += bill <= -alone_utility + 1e-9
    model.objective = mip.maximize(value if objective == "traded-value" else -bill)
    model.optimize()
    return model.objective_value


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_the_literal_program_in_cbc(seed):
    scenario, objective = random_day(seed), ["welfare", "traded-value"][seed % 2]
    result = clear_day(scenario, Rules(objective), 60)
    assert result.status == "optimal" and result.alone_utility == pytest.approx(
        literal(scenario, "alone"), abs=1e-5
    )
    reached = result.total_utility if objective == "welfare" else result.traded_value
    assert (
        reached == result.bound == pytest.approx(literal(scenario, objective, result.alone_utility), abs=1e-5)
    )
    assert result.alone_utility - 1e-9 <= result.sequential_utility


@pytest.mark.parametrize("seed", range(16))
def test_a_large_days_first_plans_are_as_good_in_parts(seed, monkeypatch):
    scenario = random_day(seed)
    if seed % 2:
        scenario = edits.update_prosumers(scenario, ["hub"], grid_connection=True)
    whole = clear_day(scenario, Rules(), 60)
    monkeypatch.setattr(planning, "_MOST_AT_ONCE", 0)
    monkeypatch.setattr(planning, "_GROUP", 8)
    parts = clear_day(scenario, Rules(), 60)
    assert parts.total_utility == pytest.approx(whole.total_utility, abs=1e-5)
    if not seed % 2:  # with a connection, a tie in a battery's timing decides which exports are cut
        assert parts.alone_utility == pytest.approx(literal(scenario, "alone"), abs=1e-5)
    # Given the same stand-alone plans, the slots are matched as well.
    monkeypatch.setattr(planning, "_alone_in_groups", lambda c: planning._alone(c, Program(c)))
    matched = clear_day(scenario, Rules(), 60)
    assert matched.sequential_utility == pytest.approx(whole.sequential_utility, abs=1e-5)


def test_the_papers_two_players(capsys):
    assert main(["auction", str(CASES / "auction-two-players.json"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [(p["utility"], p["payment"], p["market"]) for p in result["prosumers"]] == [
        (1.5, -1.5, [0, -1, 0]),
        (-1.5, 1.5, [0, 1, 0]),
    ]
    assert (result["alone_utility"], result["sequential_utility"], result["traded_value"]) == (-1, -1, 2)
    assert auction(case("auction-two-players"), objective="traded-value").traded_value == 3


def test_six_households_and_both_ways_of_sharing():
    scenario = case("auction-6x12")
    by_energy = auction(scenario, sharing="energy")
    assert (by_energy.alone_utility, by_energy.total_utility) == pytest.approx(
        (-1742.440316, -1395.877008), abs=1e-5
    )
    rates = [
        (p.utility - p.alone_utility) / sum(map(abs, p.market)) for p in by_energy.prosumers if any(p.market)
    ]
    assert rates == pytest.approx([rates[0]] * len(rates))
    assert auction(scenario, ignore_links=True).total_utility == pytest.approx(-1167.85967, abs=1e-5)
    assert auction(scenario, objective="traded-value").traded_value == pytest.approx(654.712, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "alone"), [("auction-50x48", -10692.604842), ("auction-200x48-one-tariff", -45516.153589)]
)
@pytest.mark.parametrize("seconds", [0.01, 2])
def test_any_time_limit_gives_a_schedule_no_worse_than_alone(name, alone, seconds):
    result = auction(load(data_file(f"cases/{name}.json")), time_limit=seconds)
    assert result.alone_utility == pytest.approx(alone, abs=1e-5) and result.total_utility > alone


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"net_demand": (0, 1)}, "Household 2: its profile has 2 slots, but that of 1 has 3"),
        ({"sell_price": (1, 1)}, "Household 2: sell_price has 2 values"),
        ({"battery": Battery(1, 2)}, r"Household 2: its initial charge \(2\) is above"),
        ({"battery": Battery(9, 0, final=9, power=1)}, "Household 2: its final charge .* allows only 3"),
    ],
)
def test_an_impossible_household_is_named(change, message):
    scenario = case("auction-two-players")
    with pytest.raises(ScenarioError, match=message):
        auction(
            edits.update_prosumers(
                scenario, ["2"], household=replace(scenario.prosumers[1].household, **change)
            )
        )


def test_the_check_withholds_a_wrong_schedule():
    scenario = case("auction-two-players")
    result = clear_day(scenario, Rules())
    overfull = replace(result.prosumers[1], battery=[0, 2, -1], retailer=[0, 1, 0])
    with pytest.raises(SolverError, match="battery leaves its limits"):
        check(scenario, Rules(), replace(result, prosumers=[result.prosumers[0], overfull]))


def test_energy_resold_by_a_battery_counts_once_as_kept_local():
    days = {
        "roof": Household((-4, 0), 30, 8),
        "store": Household((0, 0), 30, 8, battery=Battery(2, 0)),
        "home": Household((0, 2), 30, 8),
    }
    scenario = Scenario(prosumers=[Prosumer(id, household=day) for id, day in days.items()])
    assert auction(scenario, ignore_links=True).outcomes["auction"].kept_local == 0.5
