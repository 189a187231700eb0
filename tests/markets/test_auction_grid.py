"""The auction with grid connections, islands and overloads."""

import json
import random

import mip
import networkx as nx
import numpy as np
import pytest

from ceap_gui import Battery, Household, Link, Prosumer, Scenario, SolverError, replace, save
from ceap_gui.cli.main import main
from ceap_gui.markets.auction.check import check
from ceap_gui.markets.auction.clearing import clear_day
from ceap_gui.markets.auction.network import TransportNetwork
from ceap_gui.model.market_inputs import Rules
from ceap_gui.present.auction import views
from ceap_gui.present.auction.report import report

GRID = Prosumer("grid", grid_connection=True)
SLOTS = range(3)


def street(transformer, **households):
    homes = [Prosumer(id, household=household) for id, household in households.items()]
    links = [Link("grid", "bus", transformer), *(Link("bus", id, None) for id in households)]
    return Scenario(prosumers=(GRID, Prosumer("bus"), *homes), links=tuple(links))


def by_id(result):
    return {each.id: each for each in result.prosumers}


def random_grid(seed):
    rng = random.Random(seed)
    prosumers = [GRID, Prosumer("other", grid_connection=seed % 3 == 0)]
    for id in "abcd":
        sell = [rng.randint(-2 if seed % 4 == 0 else 1, 5) for _ in SLOTS]
        buy = [price + rng.randint(-1 if seed % 5 == 0 else 1, 9) for price in sell]
        if seed % 7 == 0:
            buy, sell = [3, 9, 7], [1, 2, 2]
        battery = Battery(3, 2, rng.choice([None, 0, 3]), 0, rng.choice([None, 1]), rng.choice([1, 0.8]))
        household = Household(
            demand=tuple(rng.randint(0, 4) / 2 for _ in SLOTS),
            generation=tuple(rng.choice([0, 0, 1, 4]) for _ in SLOTS),
            buy_price=tuple(buy),
            sell_price=tuple(sell),
            battery=rng.choice([battery, None]),
        )
        prosumers.append(Prosumer(id, household=household))
    ids = [prosumer.id for prosumer in prosumers]
    links = [Link(*rng.sample(ids, 2), rng.choice([None, 0.5, 1, 2])) for _ in range(rng.randint(4, 7))]
    return Scenario(prosumers=tuple(prosumers), links=tuple(links))


def literal(scenario):
    """The least overload, and the least bill with it. Every binary is written out, in CBC."""
    graph = nx.Graph((link.source, link.target) for link in scenario.links)
    graph.add_nodes_from(prosumer.id for prosumer in scenario.prosumers)
    connections = {prosumer.id for prosumer in scenario.prosumers if prosumer.grid_connection}
    fed = {id for group in nx.connected_components(graph) if group & connections for id in group}

    def solve(most_overload):
        model = mip.Model(solver_name=mip.CBC)
        model.verbose, model.max_mip_gap, model.preprocess = 0, 0, 0
        inflow = {(id, t): mip.LinExpr() for id in graph for t in SLOTS}
        local, bill, overload = {key: mip.LinExpr() for key in inflow}, mip.LinExpr(), mip.LinExpr()
        for link in scenario.links:
            for t in SLOTS:
                flow, over = model.add_var(lb=-99), model.add_var(ub=99 if link.source in fed else 0)
                model += flow <= min(link.limit, 99) + over
                model += -flow <= min(link.limit, 99) + over
                inflow[link.target, t] += flow
                inflow[link.source, t] -= flow
                overload += over
        for prosumer in scenario.prosumers[2:]:
            id, home = prosumer.id, prosumer.household
            battery = home.battery or Battery(0, 0)
            level = mip.LinExpr(const=battery.initial)
            for t in SLOTS:
                up, down, local_in, local_out, retail_in, retail_out = (model.add_var() for _ in range(6))
                cut = model.add_var(ub=home.generation[t] if id in fed else 0)
                charging, importing = (model.add_var(var_type=mip.BINARY) for _ in range(2))
                model += up <= (battery.power or 20) * charging
                model += down <= (battery.power or 20) * (1 - charging)
                level = level + up * battery.efficiency - down * (1 / battery.efficiency)
                model += level <= battery.capacity
                model += level >= 0
                model += local_in + retail_in <= 20 * importing
                model += local_out + retail_out <= 20 * (1 - importing)
                meter = local_in + retail_in - local_out - retail_out
                model += meter == home.demand[t] - home.generation[t] + up - down + cut
                local[id, t] += local_in - local_out
                inflow[id, t] -= meter if id in fed else local_in - local_out
                bill += home.buy_price[t] * retail_in - home.sell_price[t] * retail_out
            if battery.final is not None:
                model += level == battery.final
        balances = [balance for (id, _), balance in inflow.items() if id not in connections]
        for group in nx.connected_components(graph):
            balances += [mip.xsum(local[id, t] for id in group) for t in SLOTS]
        for balance in balances:
            if balance.expr:
                model += balance == 0
        if most_overload is not None:
            model += overload <= most_overload + 1e-8
        model.objective = mip.minimize(overload if most_overload is None else bill)
        assert model.optimize() == mip.OptimizationStatus.OPTIMAL
        return model.objective_value

    least = solve(None)
    return least, solve(least)


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_the_literal_program_in_any_order(seed):
    scenario = random_grid(seed)
    rules = Rules(sharing="energy")
    result = clear_day(scenario, rules, 60)
    assert result.status == "optimal"
    reached = result.outcomes["auction"].overload, -result.total_utility
    assert reached == pytest.approx(literal(scenario), abs=1e-4)
    turned = tuple(Link(link.target, link.source, link.capacity) for link in reversed(scenario.links))
    reordered = replace(scenario, prosumers=scenario.prosumers[::-1], links=turned)
    assert by_id(clear_day(reordered, rules, 60)) == by_id(result)
    by_value = clear_day(scenario, Rules("traded-value"), 60)
    assert by_value.outcomes["auction"].overload == pytest.approx(reached[0], abs=1e-6)
    assert by_value.relief_cost == pytest.approx(result.relief_cost, abs=1e-5)
    assert by_value.traded_value >= result.traded_value - 1e-5


def test_exports_are_cut_in_proportion_and_the_transformer_carries_everything():
    scenario = street(3, a=Household((-6,), 30, 8), b=Household((-2,), 30, 8), c=Household((1,), 30, 8))
    result = clear_day(scenario, Rules())
    assert [each.alone_utility for each in result.prosumers[2:]] == [24, 8, -30]
    assert (result.links[0].flow, result.outcomes["auction"].curtailed) == ([-3], 4)
    assert (result.total_utility, views.remarks(scenario, result)) == (24, [])
    ignoring = clear_day(scenario, Rules(ignore_links=True))
    assert (ignoring.total_utility, ignoring.links[0].flow) == (56, [0])
    assert views.remarks(scenario, ignoring) == ["Links are ignored."]


def test_an_overload_is_least_and_is_reported_everywhere(tmp_path, capsys):
    scenario = street(2, a=Household((1, 5), 30, 8, battery=Battery(9, 0)))
    save(scenario, tmp_path / "s.json")
    assert main(["auction", str(tmp_path / "s.json"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert sum(printed["links"][0]["overload"]) == 2 and printed["outcomes"]["alone"]["overload"] == 3
    assert printed["notes"][0].startswith("grid–bus is overloaded at 01:00–02:00: it carries 4 kWh")
    result = clear_day(scenario, Rules())
    assert views.overlay(scenario, result, 1).spotlight.links == {scenario.link_keys[0]}
    assert views.links_table(scenario, result).rows[0][-2:] == [2, "at 01:00–02:00"]


def test_relief_is_paid_by_those_behind_the_overload():
    scenario = street(2, a=Household((0, 4), (10, 30), 1, battery=Battery(4, 0)))
    outside = Prosumer("b", household=Household((1, 1), 30, 1))
    scenario = replace(
        scenario, prosumers=(*scenario.prosumers, outside), links=(*scenario.links, Link("grid", "b", 5))
    )
    result = clear_day(scenario, Rules())
    assert (result.links[0].flow, result.relief_cost) == ([2, 2], 40)
    assert [each.utility - each.alone_utility for each in result.prosumers[2:]] == [-40, 0]
    assert views.remarks(scenario, result)[0].endswith("paid by a.")
    assert "Nobody pays more" not in str(report(scenario, result, Rules()))


def test_money_stays_in_its_island():
    amounts = {"a": -10, "b": 10, "c": -0.1, "d": 0.1}
    homes = tuple(Prosumer(id, household=Household((amount,), 30, 6)) for id, amount in amounts.items())
    scenario = Scenario(prosumers=homes, links=(Link("a", "b", None), Link("c", "d", None)))
    result = clear_day(scenario, Rules())
    assert [each.payment for each in result.prosumers] == pytest.approx([-180, 180, -1.8, 1.8])
    assert views.remarks(scenario, result) == [views.RETAIL_NOT_COUNTED]


@pytest.mark.parametrize("sharing", ["equal", "energy"])
def test_identical_households_fare_alike(sharing):
    home = Household((1, 2), 30, 8, battery=Battery(2, 0, efficiency=0.9))
    result = by_id(
        clear_day(street(9, roof=Household((-3, 0), 30, 8), a=home, b=home), Rules(sharing=sharing))
    )
    assert replace(result["a"], id="b") == result["b"] and result["a"].utility > result["a"].alone_utility


def test_the_check_withholds_flows_without_retail_energy_and_hidden_overloads():
    scenario = street(2, a=Household((5,), 30, 8))
    result = clear_day(scenario, Rules())
    for change, message in (({"flow": [0], "overload": [0]}, "balance"), ({"overload": [0]}, "carries more")):
        links = [replace(result.links[0], **change), result.links[1]]
        with pytest.raises(SolverError, match=message):
            check(scenario, Rules(), replace(result, links=links))


def test_a_money_pump_is_named_without_a_result():
    scenario = street(9, oak=Household((1, 1, 1), (30, 5, 30), 8, battery=Battery(2, 0)))
    warning = views.money_pump(scenario, scenario.prosumer("oak"))
    assert "oak is above the buying price at 01:00–02:00" in warning
    assert views.remarks(scenario, clear_day(scenario, Rules())) == [warning]
    assert views.money_pump(scenario, GRID) is None


@pytest.mark.parametrize(("date", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_days_on_which_the_clocks_change(date, hours):
    scenario = street(9, a=Household((1,) * 48, 30, 8))
    scenario = replace(scenario, start=f"{date} 00:00", time_zone="Europe/Madrid")
    result = clear_day(scenario, Rules())
    assert result.total_utility == -30 * hours
    assert len({views.slot_name(scenario, slot) for slot in range(hours)}) == hours
    chart = views.household_chart(scenario, result, scenario.prosumer("a"))
    assert chart.readout(hours - 0.5, 0).startswith("23:00") and chart.x_label == "Hours since 00:00"
    assert f"auction for {date}" in str(report(scenario, result, Rules()))


@pytest.mark.parametrize("last_link", [[4.0], [1.0, 3.0]], ids=["radial", "parallel"])
def test_the_farthest_link_is_relieved_first(last_link):
    ends = np.array([[0, 1]] + [[1, 2]] * len(last_link))
    network = TransportNetwork(
        np.array([True, False, False]), ends, np.array([5.0, *last_link]), np.array([1, 2])
    )
    meters = np.array([[-6.0, 1], [-8, -5]])
    cuts = network.export_cuts(meters)
    assert cuts == pytest.approx(np.array([[3, 0], [6, 1]]))
    assert not network.overloads(network.flows(meters + cuts)).any()
