"""Grid files' own limits, costs and profiles. All the grids here are made up."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from ceap_gui import ScenarioError, import_files, load, solve
from ceap_gui.cli.main import main
from ceap_gui.model import series
from ceap_gui.model.market_inputs import Battery
from ceap_gui.model.valuation import value_at
from tests.support import data_file

FOLDER = Path(__file__).with_name("grid_limits")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def bought_mw(imported):
    scenario = imported.scenario
    per_mw = (1000 if scenario.units.energy == "kWh" else 1) * scenario.slot_hours
    return [round(trade.net / per_mw, 6) for trade in solve(scenario).prosumers]


def said(imported):
    return " ".join(imported.summary())


def frame(rows):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    data = [[row.get(column) for column in columns] for row in rows]
    table = {"columns": columns, "index": list(range(len(rows))), "data": data}
    return {"_class": "DataFrame", "_object": json.dumps(table)}


def net_file(folder, version="3.1.0", profiles=None, **tables):
    tables = {
        "bus": [{"vn_kv": 20}] * 2,
        "line": [{"from_bus": 0, "to_bus": 1}],
        "ext_grid": [{"bus": 0}],
    } | tables
    net = {name: frame(rows) for name, rows in tables.items()} | {"version": version}
    if profiles:
        net["profiles"] = {name: frame(rows) for name, rows in profiles.items()}
    (folder / "net.json").write_text(json.dumps({"_class": "pandapowerNet", "_object": net}))
    return folder / "net.json"


def case(folder, units, loads=(0, 150), kv=135, closed=1, rest=""):
    """A unit is its bus, Pmin, Pmax and price."""
    text = f"""function mpc = made_up
    mpc.bus = [1 3 {loads[0]} 0 0 0 1 1 0 {kv}; 2 1 {loads[1]} 0 0 0 1 1 0 {kv}];
    mpc.gen = [{";".join(f"{bus} 0 0 0 0 1 100 1 {most} {least}" for bus, least, most, _ in units)}];
    mpc.gencost = [{";".join(f"2 0 0 2 {unit[3]} 0" for unit in units)}];
    mpc.branch = [1 2 0 0.1 0 20 0 0 0 0 {closed}];
    {rest}"""
    (folder / "case.m").write_text(text)
    return import_files(folder / "case.m")


def price(table, figure):
    return {"et": table, "element": 0, "cp1_eur_per_mw": figure}


def tiers(table, *points):
    return [{"et": table, "element": 0, "power_type": "p", "points": points}]


def ranged(least, most):
    return [{"bus": 1, "p_mw": 0, "controllable": True, "min_p_mw": least, "max_p_mw": most}]


LOAD = [{"bus": 1, "p_mw": 6}]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_right_value(name):
    imported, expected = import_files(FOLDER / name), EXPECTED[name]
    first = imported.scenario.prosumers[0]
    assert bought_mw(imported)[0] == expected["first_bus_buys_mw"]
    assert first.grid_connection == first.is_grid_connection == name.startswith("pp")
    if "first_bus_value" in expected:
        assert value_at(first.offer, expected["first_bus_buys_mw"]) == expected["first_bus_value"]


@pytest.mark.parametrize(
    ("tables", "first_buys"),
    [
        ({"ext_grid": [{"bus": 0, "min_p_mw": -1.5}], "sgen": [{"bus": 1, "p_mw": 4}]}, 1.5),
        ({"ext_grid": [{"bus": 0, "max_p_mw": 2.5}], "load": LOAD}, -2.5),
        ({"ext_grid": [{"bus": 0, "min_p_mw": -1e9, "max_p_mw": 1e9}], "load": LOAD}, -6),
        (
            {
                "sgen": ranged(0, 9),
                "pwl_cost": tiers("ext_grid", [-50, -3, 5], [-3, 50, 70]),
                "poly_cost": [price("sgen", 40)],
            },
            3,
        ),
        (
            {
                "load": LOAD,
                "sgen": ranged(0, 9),
                "pwl_cost": tiers("ext_grid", [0, 1, 5], [1, 4, 20], [4, 9, 90]),
                "poly_cost": [price("sgen", 40)],
            },
            -4,
        ),
        (
            {
                "load": ranged(0, 9),
                "pwl_cost": tiers("load", [0, 3, -80], [3, 9, -20]),
                "poly_cost": [price("ext_grid", 50)],
            },
            -3,
        ),
        ({"load": ranged(2, 7)}, -7),
        ({"storage": ranged(-1, 2), "poly_cost": [price("ext_grid", 50), price("storage", -60)]}, -2),
        ({"load": LOAD, "line": [], "impedance": [{"from_bus": 1, "to_bus": 0, "sn_mva": 3.5}]}, -3.5),
        (
            {
                "load": LOAD,
                "line": [],
                "impedance": [{"from_bus": 1, "to_bus": 0, "sn_mva": 1}],
                "version": "2.14",
            },
            -6,
        ),
        ({"load": LOAD, "line": [], "dcline": [{"from_bus": 0, "to_bus": 1, "p_mw": 1, "max_p_mw": 4}]}, -4),
        ({"load": LOAD, "line": [], "dcline": [{"from_bus": 1, "to_bus": 0, "p_mw": 1, "max_p_mw": 4}]}, 0),
        ({"load": LOAD, "line": [], "dcline": [{"from_bus": 0, "to_bus": 1, "p_mw": 0, "max_p_mw": 0}]}, 0),
    ],
)
def test_pandapower_limits_and_costs(tmp_path, tables, first_buys):
    assert bought_mw(import_files(net_file(tmp_path, **tables)))[0] == first_buys


def test_what_pandapower_has_beyond_the_model_is_named(tmp_path):
    costs = [
        price("dcline", 3),
        price("load", -9),
        price("ext_grid", 5) | {"cq1_eur_per_mvar": 1, "cp0_eur": 7},
    ]
    path = net_file(tmp_path, load=LOAD, poly_cost=costs, vsc=[{"bus": 0}], novelty=[{"a": 1}])
    text = said(import_files(path))
    for words in ("1 DC line", "1 of load", "Costs of reactive", "constant cost", "DC grid", "1 of novelty"):
        assert words in text


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"load": ranged(3, 2)}, "Table load, index 0: min_p_mw is above"),
        ({"pwl_cost": tiers("ext_grid", [0, 1, 5], [2, 3, 9])}, "Table pwl_cost, index 0: its ranges"),
    ],
)
def test_impossible_limits_name_their_place(tmp_path, tables, message):
    with pytest.raises(ScenarioError, match=message):
        import_files(net_file(tmp_path, **tables))


@pytest.mark.parametrize(
    ("units", "kv", "first_buys", "is_connection"),
    [
        ([(1, 0, 0, 0), (2, 0, 200, 30)], 135, 0, False),
        ([(1, 0, 5, 10), (1, 0, 7, 20)], 135, -12, False),
        ([(1, 0, 8, 10), (2, 0, 200, 30)], 135, -8, False),
        ([(1, 0, 8, 10), (2, 0, 200, 30)], 11, -8, True),
        ([(1, 0, 9, 10)], 11, -9, True),
        ([(1, 0, 0, 10)], 11, -20, True),
        ([(1, -6, 0, 50), (2, 0, 200, 30)], 135, 6, False),
    ],
)
def test_units_at_the_reference_bus(tmp_path, units, kv, first_buys, is_connection):
    imported = case(tmp_path, units, kv=kv)
    assert bought_mw(imported)[0] == first_buys
    assert imported.scenario.prosumers[0].is_grid_connection == is_connection


@pytest.mark.parametrize(
    ("limits", "loads", "closed", "capacity", "warned"),
    [
        ("0 70", (0, 150), 0, 70, False),
        ("-70 0", (0, 150), 0, 0, False),
        ("-70 70", (90, 150), 1, 70, False),
        ("-30 70", (90, 150), 0, 30, True),
        ("0 70", (0, 150), 1, 0, True),
        ("10 70", (0, 150), 0, 70, True),
    ],
)
def test_a_dc_line_is_exact_or_safe_with_a_warning(tmp_path, limits, loads, closed, capacity, warned):
    line = f"mpc.dcline = [1 2 1 0 0 0 0 1 1 {limits}];"
    imported = case(tmp_path, [(1, 0, 300, 10), (2, 0, 300, 40)], loads, closed=closed, rest=line)
    assert imported.scenario.links[1].capacity == capacity and bool(imported.warnings) == warned


def test_only_a_priced_feeder_refuses_feed_in_but_any_keeps_its_pmax(tmp_path):
    unit, unpriced = [(1, 0, 9, 10)], "mpc.gencost = [];"
    assert bought_mw(case(tmp_path, unit, loads=(0, -4)))[0] == 0
    assert bought_mw(case(tmp_path, unit, loads=(0, -4), rest=unpriced))[0] == 4
    short = case(tmp_path, unit, rest=unpriced)
    assert bought_mw(short)[0] == -9 and "unserved" in short.warnings[0]


def test_matpower_fields_beyond_the_model_are_named(tmp_path):
    imported = case(tmp_path, [(1, 0, 300, 10)], rest="mpc.if.map = [1 1];\nmpc.genfuel = {'coal'};")
    assert "interface limits" in imported.warnings[0] and "mpc.genfuel" in said(imported)


def simbench_file(folder, zone="Europe/Berlin", skip=None, **tables):
    """Two days in half hours, over the autumn's clock change."""
    first = datetime(2016, 10, 28, 22, tzinfo=UTC)
    times = [(first + timedelta(minutes=30 * step)).astimezone(ZoneInfo(zone)) for step in range(98)]
    texts = [f"{time:%d.%m.%Y %H:%M}" for step, time in enumerate(times) if step != skip]
    profiles = {
        "load": [{"time": text, "H_pload": 0.5 + row % 2, "H_qload": 9} for row, text in enumerate(texts)],
        "renewables": [{"time": text, "PV": 0.25} for text in texts],
    }
    storage = {"bus": 1, "p_mw": -0.003, "max_e_mwh": 0.01, "soc_percent": 50, "efficiency_percent": 0.9}
    tables = {
        "load": [{"bus": 1, "p_mw": 0.004, "profile": "H"}, {"bus": 1, "p_mw": 0.002, "profile": "H"}],
        "sgen": [{"bus": 1, "p_mw": 0.008, "scaling": 0.5, "profile": "PV"}],
        "storage": [storage],
    } | tables
    return net_file(folder, profiles=profiles, **tables)


def totals(scenario):
    slots = range(scenario.clock.slots)
    households = [prosumer.household for prosumer in scenario.prosumers if prosumer.household]
    return [
        sum(sum(series.values(scenario, getattr(each, name), slots)) for each in households)
        for name in ("demand", "generation")
    ]


def test_simbench_profiles_become_households_on_the_clock(tmp_path):
    path, output = simbench_file(tmp_path), tmp_path / "out.json"
    assert main(["import", str(path), "-o", str(output), "--supply-price", "250"]) == 0
    scenario = load(output)
    grid, home = scenario.prosumers
    assert (scenario.start, scenario.time_zone, scenario.slot_hours) == (
        "2016-10-29 00:00",
        "Europe/Berlin",
        0.5,
    )
    assert len(scenario.clock.day_of(97)) == 50 and list(scenario.profiles) == ["H", "PV"]
    assert (home.household.demand, home.household.generation) == ({"H": 3}, {"PV": 2})
    assert home.household.battery == Battery(10, 5, power=3, efficiency=0.9)
    assert grid.grid_connection and (home.household.buy_price, home.household.sell_price) == (25, 8)
    assert bought_mw(import_files(path)) == [-0.002, 0.002]


@pytest.mark.parametrize("slot_hours", [None, 1, 0.25, 7])
def test_another_slot_keeps_the_energy(tmp_path, slot_hours):
    scenario = import_files(simbench_file(tmp_path), slot_hours=slot_hours).scenario
    assert scenario.slot_hours == (slot_hours or 0.5) and totals(scenario) == pytest.approx([6 * 49, 49])


def test_times_without_clock_changes_get_no_zone_and_uneven_ones_a_warning(tmp_path):
    even = import_files(simbench_file(tmp_path, zone="UTC")).scenario
    assert (even.time_zone, even.clock.slots) == ("", 98)
    uneven = import_files(simbench_file(tmp_path, skip=7))
    assert "row 8" in uneven.warnings[0] and not uneven.scenario.profiles


def test_a_missing_profile_and_a_load_at_the_connection(tmp_path):
    imported = import_files(simbench_file(tmp_path, load=[{"bus": 0, "p_mw": 0.002, "profile": "G9"}]))
    assert [prosumer.id for prosumer in imported.scenario.prosumers] == ["0", "1", "0-household"]
    assert "G9" in imported.warnings[0] and totals(imported.scenario) == pytest.approx([98, 49])


def test_the_simbench_village_matches_its_scenario():
    scenario = import_files(data_file("data/grids/simbench-lv-rural1.json")).scenario
    village = load(data_file("data/grids/village-year.json"))
    assert totals(scenario) == pytest.approx([233_931, 302_344], rel=1e-5)  # its profiles are rounded
    assert (scenario.clock.slots, scenario.time_zone) == (35_136, "Europe/Berlin")
    for prosumer in village.prosumers:
        ours = scenario.prosumer(prosumer.id)
        assert ours.grid_connection == prosumer.grid_connection
        if prosumer.household:
            assert ours.household.battery == prosumer.household.battery
    assert any(trade.net for trade in solve(scenario).prosumers)
