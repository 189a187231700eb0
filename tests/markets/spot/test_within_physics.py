"""Clearing within the DC and the AC flow."""

import random

import highspy
import numpy as np
import pytest

from ceap_gui import Link, Prosumer, Row, Rules, Scenario, ScenarioError, SolverError, import_files, replace
from ceap_gui.api.base import ready
from ceap_gui.api.spot import with_physics
from ceap_gui.files.lp_file import lp_text
from ceap_gui.jobs.spot import clear_and_diagnose
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.check import check
from ceap_gui.markets.spot.clearing import DEFAULTS, Options, clear
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.markets.spot.payments.rules import settle
from ceap_gui.markets.spot.solvers.physical import search
from ceap_gui.model import edits
from ceap_gui.model.electrical import Circuit
from ceap_gui.model.selection import Selection
from ceap_gui.physics.check import check_result
from ceap_gui.physics.flow import PowerFlow
from ceap_gui.physics.network import build_network
from ceap_gui.present.spot import physics_wording, wording
from ceap_gui.present.spot.explanation import explain
from ceap_gui.present.spot.report import full_report
from tests.physical_grids import angle_optimum, mesh, street
from tests.support import data_file

SOLAR = [[(-12, 0, 0)]] * 6


def triangle(demand=(0, 9, 50)):
    """Two thirds of what `cheap` sells, and a third of what `dear` does, take the link of capacity 4."""
    offers = {"cheap": (Row(-20, 0, 10),), "dear": (Row(-20, 0, 20),), "town": (Row(*demand),)}
    ends = (("cheap", "town", 4), ("cheap", "dear", None), ("dear", "town", None))
    return Scenario(
        prosumers=tuple(Prosumer(id, offer=offer) for id, offer in offers.items()),
        links=tuple(Link(*each, electrical=Circuit(x=1.0)) for each in ends),
        rules=Rules(physics="dc"),
    )


def story(scenario, id):
    return " ".join(explain(scenario, clear(scenario), [id], DEFAULTS, Monitor()).prosumers[0].sentences)


def shuffled(scenario):
    rng, prosumers, links = random.Random(1), list(scenario.prosumers), list(scenario.links)
    rng.shuffle(prosumers)
    rng.shuffle(links)
    return replace(scenario, prosumers=tuple(prosumers), links=tuple(links))


def nets(result):
    return {trade.id: trade.net for trade in result.prosumers}


@pytest.mark.parametrize("seed", range(40))
def test_dc_matches_the_angle_formulation_in_any_order(seed):
    scenario = mesh(seed, shifts=seed % 3 == 0)
    result, expected = clear(scenario), angle_optimum(scenario)
    assert result.status == ("infeasible" if expected is None else "optimal")
    assert result.welfare == pytest.approx(expected, abs=1e-4)
    assert nets(clear(shuffled(scenario))) == nets(result)


@pytest.mark.parametrize("seed", range(15))
def test_dc_prices_are_an_equilibrium_and_lie_between_the_marginal_welfares(seed):
    scenario = mesh(seed, blocks=False)
    result, step = clear(scenario), 1e-3
    for prosumer, trade, price in zip(
        scenario.prosumers, result.prosumers, nodal_prices(scenario, result), strict=True
    ):
        (row,) = prosumer.offer
        assert (row.slope - price) * trade.net == pytest.approx(
            max((row.slope - price) * x for x in (row.min, row.max)), abs=1e-6
        )
        given = Row(row.min - step, row.max - step, row.slope, row.slope * step)
        richer = clear(edits.set_offers(scenario, {prosumer.id: (given,)}))
        assert richer.welfare - result.welfare <= price * step + 1e-8


def test_the_triangle_has_its_textbook_amounts_prices_and_cost():
    scenario = triangle()
    result = clear(scenario)
    assert nets(result) == {"cheap": -3, "dear": -6, "town": 9}
    assert nodal_prices(scenario, result) == [10, 20, 30]
    assert result.to_dict()["physics_cost"] == 60
    assert "costs 60" in physics_wording.cost_sentence(scenario, result)
    told = story(scenario, "cheap")
    assert "held back by how flows split" in told and "overload cheap–town" in told
    assert "better allocation" not in told
    text = str(full_report(scenario, result, DEFAULTS, Monitor()).sections[-1].paragraphs)
    assert "split by reactance" in text and wording.LOOP_NOTE not in text


def test_vcg_solves_again_within_the_physics():
    scenario = mesh(4, blocks=False)
    result = clear(scenario)
    for trade in settle(scenario, result, ["vcg"], DEFAULTS)["vcg"].prosumers:
        without = angle_optimum(edits.delete(scenario, Selection.of([trade.id])))
        assert trade.gain == pytest.approx(result.welfare - without, abs=1e-5)


def test_parallel_links_split_by_reactance():
    links = tuple(Link("cheap", "town", 4, electrical=Circuit(x=x)) for x in (1.0, 4.0))
    assert [link.flow for link in clear(replace(triangle(), links=links)).links] == [4, 1]


def test_only_links_on_loops_need_a_reactance():
    scenario = triangle()
    bare = (Link("cheap", "town", 4), *scenario.links[1:])
    with pytest.raises(ScenarioError, match=r"reactance.*cheap–town"):
        clear(replace(scenario, links=bare))
    assert clear(replace(scenario, links=bare[:2])).welfare == 160


def test_the_check_refuses_flows_that_break_the_voltage_law():
    with pytest.raises(SolverError, match="voltage law"):
        check(triangle(), clear(with_physics(triangle(), "none", None)))


def test_a_demand_that_only_the_split_rules_out_is_diagnosed():
    scenario = triangle(demand=(15, 15, 50))
    result = clear_and_diagnose(scenario, DEFAULTS, Monitor())
    assert result.status == "infeasible" and result.causes[0].links == (0,)
    assert result.repairs and all(clear(edits.repair(scenario, each)).cleared for each in result.repairs)


def test_the_lp_file_holds_the_voltage_law(tmp_path):
    scenario, path, model = mesh(3, shifts=True), tmp_path / "market.lp", highspy.Highs()
    path.write_text(lp_text(scenario))
    model.silent()
    model.readModel(str(path))
    model.run()
    assert model.getObjectiveValue() == pytest.approx(angle_optimum(scenario), abs=1e-4)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_dc_does_not_depend_on_the_size_of_the_unit(scale):
    for seed in range(8):
        scenario = mesh(seed)
        offers = {
            p.id: tuple(Row(r.min * scale, r.max * scale, r.slope, r.intercept * scale) for r in p.offer)
            for p in scenario.prosumers
        }
        links = tuple(replace(k, capacity=k.capacity and k.capacity * scale) for k in scenario.links)
        welfare = clear(scenario).welfare
        scaled = clear(edits.set_offers(replace(scenario, links=links), offers))
        assert scaled.welfare == pytest.approx(welfare and welfare * scale)


def test_ac_is_proved_where_the_free_optimum_passes():
    result = clear(street(SOLAR, band=(0.8, 1.2)))
    assert (result.status, result.welfare, result.within.cost) == ("optimal", 360, 0)


def test_ac_curtails_the_far_end_of_a_solar_street_and_says_why():
    scenario = street(SOLAR)
    result = clear(scenario)
    voltages = [bus.voltage for bus in check_result(scenario, result).prosumers]
    assert 1.0499 < max(voltages) <= 1.05
    assert (result.status, result.bound) == ("feasible", 360)
    assert nets(result)["h1"] == -12 and nets(result)["h6"] == 0
    assert nets(clear(shuffled(scenario))) == nets(result)
    assert "held back by voltage, which must not rise above 1.05" in story(scenario, "h6")
    assert "time" not in wording.status_line(scenario, result)
    assert nodal_prices(scenario, result)[-1] < 5


@pytest.mark.parametrize("sign", [1, -1])
def test_ac_picks_the_best_blocks_of_all_that_pass(sign):
    sizes, price = [sign * size for size in (14, 9, 11, 7, 12, 5)], 30 * (sign > 0)
    scenario = street([[(0, 0, 0), (size, size, price)] for size in sizes])
    choices = np.array([[0, *(s * (n >> i & 1) for i, s in enumerate(sizes))] for n in range(64)]).T
    voltage = PowerFlow(build_network(scenario)).run(choices).voltage
    most = np.abs(choices.sum(axis=0))[(np.abs(voltage - 1) <= 0.05).all(axis=0)].max()
    assert clear(scenario).traded == most


def test_ac_backs_off_from_a_flow_that_collapses_on_each_island():
    first, second = street([[(0, 90, 40)]], km=4), street(SOLAR, "b")
    both = replace(first, prosumers=first.prosumers + second.prosumers, links=first.links + second.links)
    result = clear(both, Options(time_limit=20))
    voltages = [bus.voltage for bus in check_result(both, result).prosumers]
    assert (min(voltages), max(voltages)) == pytest.approx((0.95, 1.05), abs=1e-4)


def test_ac_keeps_the_current_within_the_rating():
    scenario = street([[(0, 200, 40)]], band=(0.8, 1.2))
    assert 0.9999 < check_result(scenario, clear(scenario)).links[0].loading <= 1
    assert "held back by the current on grid–h1" in story(scenario, "h1")


@pytest.mark.parametrize("scenario", [street([[(60, 60, 40)]], km=0.5), street(SOLAR, band=(1.01, 1.05))])
def test_ac_says_where_nothing_passes(scenario):
    result = clear_and_diagnose(scenario, DEFAULTS, Monitor())
    assert result.status == "unknown" and "voltage at" in result.to_dict()["causes"][0]["message"]
    assert "AC check" in wording.status_line(scenario, result)


def test_the_published_cases():
    case118 = with_physics(
        import_files(data_file("data/grids/pglib_opf_case118_ieee.m")).scenario, "dc", None
    )
    result = clear(ready(case118))
    assert (result.status, round(result.welfare, 2)) == ("optimal", 1_678_005.44)
    case33 = ready(
        with_physics(import_files(data_file("data/grids/case33bw.m")).scenario, "ac", (0.95, 1.05))
    )
    kw = 1000 if case33.units.energy == "MWh" else 1
    assert clear(case33).traded * kw == pytest.approx(3148.4, rel=1e-3)


def test_without_a_grid_connection_ac_is_dc_and_says_so():
    scenario = with_physics(triangle(), "ac", None)
    result = clear(scenario)
    assert result.welfare == clear(triangle()).welfare
    assert wording.status_line(scenario, result).startswith("Proved optimal within the DC flow")


@pytest.mark.parametrize("seed", [2, 10, 34, 42, 58])
def test_dc_copes_with_couplers_beside_long_lines(seed):
    rng, scenario = random.Random(seed), mesh(seed, size=9, extra=5)
    links = (replace(k, electrical=Circuit(x=rng.choice([0, 1e-4, 0.37, 1, 900]))) for k in scenario.links)
    scenario = replace(scenario, links=tuple(links))
    result = clear(scenario)
    assert result.welfare == pytest.approx(result.bound, rel=1e-7) and check_result(scenario, result).holds


def test_whoever_is_held_back_is_not_told_that_more_would_gain_nothing():
    told = story(street([[(0, 90, 40)]], km=0.5), "h1")
    assert "held back by voltage" in told and "gain nothing" not in told


def blocks(sign):
    draw = random.Random(3)
    sizes = [sign * draw.randint(20, 60) / 10 for _ in range(16)]
    return street([[(0, 0, 0), (size, size, 30 * (sign > 0))] for size in sizes], km=0.06)


@pytest.mark.parametrize("sign", [1, -1])
def test_ac_still_trades_if_no_search_ends_within_the_time_limit(sign, monkeypatch):
    scenario = blocks(sign)
    searched = clear(scenario)
    monkeypatch.setattr(search, "good", lambda *_, **__: None)
    result = clear(scenario, Options(time_limit=30))
    assert check_result(scenario, result).holds
    assert result.welfare > 0.8 * searched.welfare > 0


def test_ac_spends_time_that_is_left_on_a_full_search(monkeypatch):
    scenario, good = blocks(1), search.good
    searched = clear(scenario)

    def only_in_full(grid, deadline, most_nodes=1):
        return None if most_nodes else good(grid, deadline, None)

    monkeypatch.setattr(search, "good", only_in_full)
    assert clear(scenario, Options(time_limit=30)).welfare == pytest.approx(searched.welfare)


def test_a_search_that_finds_nothing_does_not_put_all_the_loss_down_to_the_physics(monkeypatch):
    monkeypatch.setattr(search, "good", lambda *_, **__: None)
    scenario = street(SOLAR)
    result = clear(scenario, Options(time_limit=30))
    assert result.welfare == 0
    assert "perhaps more than the physics demands" in physics_wording.cost_sentence(scenario, result)
