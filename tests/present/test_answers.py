import pytest

from ceap_gui import Household, Link, Prosumer, Row, Scenario, solve
from ceap_gui.api.base import ready
from ceap_gui.files.offer_sheets import StepsSheet
from ceap_gui.files.pasted import read_cells
from ceap_gui.model.numbers import money
from ceap_gui.model.scenario import Units
from ceap_gui.present import glossary
from ceap_gui.present.money import readable, said
from ceap_gui.present.spot import overview, tables
from ceap_gui.present.spot.comparison import Comparison, Settled
from ceap_gui.present.spot.overlay import flows_overlay
from ceap_gui.present.table import Column, Table


def street(capacity):
    prosumers = (
        Prosumer("grid", offer=(Row(-100, 0, 30), Row(0, 100, 8)), kind="grid"),
        Prosumer("pole"),
        Prosumer("thrifty", offer=(Row(0, 3, 5),)),
        Prosumer("home", offer=(Row(0, 3, 35),)),
        Prosumer("battery", offer=(Row(-3, 0, 50), Row(0, 3, 7)), kind="battery"),
        Prosumer("roof", offer=(Row(-5, 0, 6),), kind="solar"),
    )
    links = (
        Link("grid", "pole", capacity),
        Link("pole", "thrifty", None),
        Link("thrifty", "home", None),
        Link("grid", "battery", None),
        Link("roof", "grid", 1),
    )
    scenario = Scenario(prosumers=prosumers, links=links)
    return Settled(scenario, solve(scenario, payments="nodal"))


@pytest.mark.parametrize(
    ("capacity", "role", "caption"),
    [
        (9, "buys", "buys 3 kWh"),
        (1, "short", "buys 1 kWh\n2 kWh short"),
        (0, "short", "gets nothing\n3 kWh short"),
    ],
)
def test_only_a_buyer_that_would_pay_is_short(capacity, role, caption):
    nodes = flows_overlay(*street(capacity)[:2]).nodes
    assert nodes["home"][:2] == (role, caption)
    assert nodes["thrifty"][:2] == nodes["battery"][:2] == ("idle", "no trade")
    assert nodes["roof"].caption == "sells 1 kWh\n4 kWh unused"
    assert nodes["grid"].role != "short"


def test_the_sentence_the_table_and_the_comparison_tell_of_it():
    cut = street(0)
    assert overview.sentence(*cut[:2]).startswith(
        "home goes short by 3 kWh. 1 buyer is priced out. 4 kWh of solar"
    )
    assert "pole" not in tables.prosumers(*cut[:2]).subjects
    assert Comparison(street(9), cut).remark().startswith("1 cut short")
    assert Comparison(cut, street(9)).remark().startswith("1 better served")


def test_sums_read_as_money_and_cells_keep_their_unit():
    assert [said(Units(), x).replace("\xa0", " ") for x in (371160, 790, 40.5)] == [
        "3,712 €",
        "7.90 €",
        "40.5 c€",
    ]
    table = Table("", [Column("Bill (c€)", money), Column("Price (c€/kWh)", money)], [[790, 300]])
    shown = readable(table, Units())
    assert [column.title for column in shown.columns] == ["Bill (€)", "Price (c€/kWh)"]
    assert shown.texts() == [["7.90", "300.00"]] and shown.rows == table.rows


def test_the_glossary_finds_whole_terms():
    assert glossary.explain("Congestion rent").count(":") == 1
    assert glossary.explain("Pays at nodal prices").startswith("Nodal price: ")
    assert glossary.explain("Against the output") == ""


@pytest.mark.parametrize(
    "text",
    ["Amount, Price\n2, 30\n-3, 22", "Amount,Price\n2,30\n-3,22", "Price (c€)\tAmount (kWh)\n30\t2\n22\t-3"],
)
def test_amounts_and_prices_paste_as_steps(text):
    assert StepsSheet().arranged(read_cells(text), None) == ([["buy", "2", "30"], ["sell", "3", "22"]], True)


@pytest.mark.parametrize(("capacity", "welfare"), [(2, -18), (9, 0)])
def test_a_welfare_below_zero_says_why(capacity, welfare):
    home = Household(buy_price=30, sell_price=6, net_demand=(-5,))
    prosumers = (
        Prosumer("grid", grid_connection=True, follows=True),
        Prosumer("home", household=home, follows=True, kind="solar"),
    )
    scenario = ready(Scenario(prosumers=prosumers, links=(Link("grid", "home", capacity),)))
    result = solve(scenario)
    assert result.welfare == welfare
    assert ("counts as a loss" in overview.sentence(scenario, result)) == (welfare < 0)
