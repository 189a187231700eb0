import networkx as nx
import openpyxl
import pytest

from ceap_gui import (
    Link,
    Row,
    ScenarioError,
    export,
    from_networkx,
    import_files,
    load,
    replace,
    solve,
    to_networkx,
)
from ceap_gui.cli.main import main
from ceap_gui.files.resources import example_paths
from ceap_gui.model import edits
from tests.reference import in_other_units, random_market
from tests.support import SAMPLES, case

MEMBERS = (SAMPLES / "members.csv").read_text("utf-8")


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "m.csv").write_bytes(text.encode(encoding))
        return import_files(tmp_path / "m.csv", SAMPLES / "links.csv", **options).scenario

    return read


def test_a_clean_table(read):
    scenario = read(MEMBERS)
    assert [p.offer for p in scenario.prosumers] == [(), (Row(0, 12.5, 35.25),), (Row(-1250.5, 0, 6.5),)]
    assert scenario.links[1:] == (Link("roof", "cabinet", 1200.75), Link("roof", "bakery", None, True))


@pytest.mark.parametrize(
    ("spoil", "encoding"),
    [
        (
            lambda text: (
                text.replace(",", ";").replace("1250", "1 250").replace(".", ",").replace("\n", "\r\n")
            ),
            "cp1252",
        ),
        (lambda text: text.replace(",", "\t").replace("1250", "1,250"), "utf-16"),
        (lambda text: text.replace("(", "（").replace(")", "）") + "Total,,12.5,,1250.5,", "utf-8"),
        (lambda text: "sep=|\n" + text.replace(",", "|"), "utf-8-sig"),
        (lambda text: "Members, 2026\n\n" + text.replace("\n", "\n,,,,,\n"), "utf-8"),
        (
            lambda text: text.replace("Id,Name,Buys (kWh)", " MEMBER_ID , name ,Demand [kwh]").replace(
                ",", ", "
            ),
            "utf-8",
        ),
    ],
)
def test_messy_tables_read_like_the_clean_one(read, spoil, encoding):
    assert read(spoil(MEMBERS), encoding) == read(MEMBERS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.5", "lots", r"m.csv, row 3, column C \(Buys \(kWh\)\): “lots” is not a number"),
        ("35.25", "", "row 3, column D.*number is needed"),
        ("roof,Made", "bakery,Made", "row 4, column A.*listed twice"),
        ("roof,Made", "rooof,Made", "links.csv, row 3, column A.*no prosumer “roof”"),
        ("1250.5,6.5", "1250,5,6,5", "row 4: it has more cells than the header"),
        ("Sells (kWh)", "Sells (MWh)", "it is in MWh, but the rest is in kWh"),
        ("Made-up bakery", '"Made-up bakery', "Line 4.*quote"),
    ],
)
def test_a_bad_cell_is_named(read, old, new, message):
    with pytest.raises(ScenarioError, match=message):
        read(MEMBERS.replace(old, new))


def test_an_ambiguous_number_asks_and_a_column_can_be_corrected(read):
    text = "Id;Wish;Bid\ncabinet\nroof\nbakery;1.500;30"
    with pytest.raises(ScenarioError, match=r"row 4, column B.*could mean 1\.5 or 1500"):
        read(text, columns={"wish": "buys"})
    assert read(text, columns={"wish": "buys"}, decimal=",").prosumer("bakery").offer == (Row(0, 1500, 30),)


def test_tables_add_members_to_a_grid(tmp_path):
    (tmp_path / "m.csv").write_text("Name,Min,Max,Price\nroof,-9,0,2x\nroof,-12,-9,3x+9\n")
    scenario = import_files(SAMPLES / "feeder.m", tmp_path / "m.csv").scenario
    assert (
        scenario.prosumer("3").offer == (Row(-9, 0, 2), Row(-12, -9, 3, 9)) and len(scenario.prosumers) == 4
    )


def test_the_template_imports_and_clears(tmp_path):
    assert main(["template", "-o", str(tmp_path / "t.xlsx")]) == 0
    assert solve(import_files(tmp_path / "t.xlsx").scenario).welfare == 87


def test_a_formula_without_a_value_is_not_read_as_empty(tmp_path):
    book = openpyxl.Workbook()
    for row in (["From", "To", "Capacity"], ["a", "b", "=2*3"]):
        book.active.append(row)
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(ScenarioError, match="never worked out"):
        import_files(tmp_path / "f.xlsx")


def awkward():
    market = in_other_units(random_market(4), 1 / 3, 0.7)
    for id, name in zip("0123", [" padded ", "=1+1", "007", "_x000A_ two\nlines"], strict=True):
        market = edits.update_prosumers(market, [id], name=name)
    return replace(market, caption="long " * 900)


@pytest.mark.parametrize("kind", ["xlsx", "graphml"])
def test_an_export_imports_again_unchanged(kind, tmp_path):
    for scenario in [awkward(), case("household-5x12"), case("balancing-two"), *map(load, example_paths())]:
        export(scenario, tmp_path / f"s.{kind}")
        assert (
            import_files(tmp_path / f"s.{kind}").scenario == scenario == from_networkx(to_networkx(scenario))
        )


def test_a_plain_networkx_graph():
    graph = nx.path_graph(3)
    graph.nodes[0].update(offer=[Row(-2, 0, 1)], pos=(5, 6))
    graph.nodes[2]["offer"] = [{"min": 0, "max": 3, "slope": 4}]
    graph.edges[0, 1]["capacity"] = 1
    assert solve(from_networkx(graph)).welfare == 3
