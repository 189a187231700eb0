import json

import networkx as nx
import pytest

import ceap_gui
from ceap_gui import Circuit, Terminal
from ceap_gui.files.graphs import graphml_bytes, read_graphml
from ceap_gui.files.tables.scenario_sheets import scenario_tables
from ceap_gui.files.tables.writing import xlsx_bytes
from ceap_gui.physics.check import check_nets
from ceap_gui.physics.network import build_network
from tests.physics.test_against_pandapower import GRIDS

CASE = """function mpc = two
mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 2 1.5 0 0.5 1 1 0 10 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1.03 10 1 10 0];
mpc.branch = [1 2 0.01 0.05 0.002 0 0 0 0.975 30 1];
"""


def imported(tmp_path, text, name="links.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return ceap_gui.import_files(tmp_path / name)


@pytest.mark.parametrize(
    ("table", "circuit"),
    [
        ("From,To,Cable type,Length (m)\na,b,nayy 4×150 SE,250", Circuit("NAYY 4x150", 0.25)),
        ("Von;Nach;Kabel;Typ;Länge [km]\na;b;K1;NAYY 4x50;0,25", Circuit("NAYY 4x50", 0.25)),
        ("From,To,Type,Length\na,b,NAYY 4x50,40 m", Circuit("NAYY 4x50", 0.04)),
        ("Name,From,To,R,X\nL1,a,b,0.5,0.25", Circuit(r=0.5, x=0.25)),
        ("from,to,length_km,r_ohm_per_km,x_ohm_per_km\na,b,2,0.2,0.1", Circuit("", 2, 0.4, 0.2)),
        ("From,To,Length (m),R (Ω/km),X (mΩ)\na,b,500,0.2,80", Circuit("", 0.5, 0.1, 0.08)),
        ("From,To,Type,Tap ratio,Parallel\na,b,400kva,0.975,2", Circuit("400 kVA", ratio=0.975, parallel=2)),
        ("From,To,Type\na,b,underground", None),
    ],
)
def test_columns_as_people_type_them(tmp_path, table, circuit):
    result = imported(tmp_path, table)
    assert (result.scenario.links[0].electrical, result.warnings) == (circuit, [])


def test_a_type_fills_only_an_empty_capacity(tmp_path):
    table = "From,To,Capacity,Cable type,Length (m),kV\na,b,,NAYY 4x150,9,0.4\nb,c,5,NAYY 4x150,9,0.4"
    scenario = imported(tmp_path, table).scenario
    assert [link.capacity for link in scenario.links] == [187.1, 5]
    assert {each.electrical for each in scenario.prosumers} == {Terminal(0.4)}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("From,To,Cable type,Length\na,b,NAYY 4x50,40", "m or km"),
        ("From,To,Length (m),R,X\na,b,40,0.2,0.1", "ohm or ohm/km"),
        ("From,To,R (pu),X (pu)\na,b,0.2,0.1", "ohm or ohm/km"),
        ("From,To,R (ohm/km)\na,b,0.2", "needs a length"),
        ("From,To,Cable type,Length (m)\na,b,NYY 4x16,40", "NYY 4x16"),
        ("From,To,Length (m)\na,b,-4", "Length (m)"),
    ],
)
def test_an_unclear_value_is_named_and_not_guessed(tmp_path, table, words):
    result = imported(tmp_path, table)
    assert result.scenario.links[0].electrical is None
    assert words in result.warnings[0]


def test_prosumers_columns(tmp_path):
    result = imported(tmp_path, "Id,Voltage,cos φ\na,400 V,0.95")
    assert result.scenario.prosumers[0].electrical == Terminal(0.4, power_factor=0.95)


@pytest.mark.parametrize("name", ["street", "ring", "works"])
def test_workbooks_and_graphs_carry_an_imported_grid(tmp_path, name):
    scenario = ceap_gui.import_files(GRIDS / f"{name}.json").scenario
    (tmp_path / "a.xlsx").write_bytes(xlsx_bytes(scenario_tables(scenario)))
    assert ceap_gui.import_files(tmp_path / "a.xlsx").scenario == scenario
    assert read_graphml(graphml_bytes(scenario)) == scenario


def test_a_graphs_attributes():
    graph = nx.Graph()
    graph.add_node("a", kv="0.4")
    graph.add_edge("a", "b", cable_type="nayy 4x50 se", length_km=0.1)
    scenario = ceap_gui.from_networkx(graph)
    assert scenario.links[0].electrical == Circuit("NAYY 4x50", 0.1)
    assert scenario.prosumers[0].electrical == Terminal(0.4)


def test_a_matpower_case_keeps_its_electrical_data(tmp_path):
    scenario = imported(tmp_path, CASE, "two.m").scenario
    assert scenario.links[0].electrical == Circuit(
        r=0.1, x=0.5, b=200, transformer=True, ratio=0.975, shift=30
    )
    assert [each.electrical for each in scenario.prosumers] == [
        Terminal(20, 1.03),
        Terminal(10, power_factor=0.8, shunt_reactive=-500),
    ]


@pytest.mark.parametrize(
    "text",
    [
        CASE + "mpc.branch(:, BR_R) = rescaled(mpc);",
        CASE.replace("0.975", "-1"),
        CASE.replace("0.01 0.05", "NaN 0.05"),
        CASE.replace("mpc.baseMVA = 10;", ""),
    ],
)
def test_doubtful_electrical_data_is_left_out_and_the_market_kept(tmp_path, text):
    result = imported(tmp_path, text, "two.m")
    assert result.scenario.links[0].electrical is None
    assert any("data for a power flow" in line for line in result.left_out)


def test_a_line_without_impedance_is_missing_and_not_zero(tmp_path):
    net = json.loads((GRIDS / "street.json").read_text())
    net["_object"]["line"]["_object"] = net["_object"]["line"]["_object"].replace("0.642", "null")
    scenario = imported(tmp_path, json.dumps(net), "a.json").scenario
    assert [(each.what, each.links) for each in check_nets(build_network(scenario), []).missing] == [
        ("impedance", (2,))
    ]
