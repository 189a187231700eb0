"""Tables and drawings as people bring them. All are made up."""

import io
import math
import zipfile
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest

from ceap_gui.api.files import import_files
from ceap_gui.model.base import ScenarioError
from tests.benchmarks.importing import crowded_grid

BROUGHT = Path(__file__).parent / "brought"


@pytest.fixture
def imported(tmp_path):
    def write_and_import(*texts, suffix=".csv", **options):
        paths = [tmp_path / f"{number}{suffix}" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return import_files(*paths, **options)

    return write_and_import


def links(result):
    return [(k.source, k.target, k.capacity, k.open) for k in result.scenario.links]


def test_a_cable_list_with_its_own_headers():
    result = import_files(BROUGHT / "members.csv", BROUGHT / "links-other-headers.csv")
    assert [p.id for p in result.scenario.prosumers] == ["kiosk", "dairy", "school"]
    assert [link[2:] for link in links(result)] == [(12.5, False), (8, False), (5, True)]


@pytest.mark.parametrize("members", [[], ["Name\nHof\nMühle\nSchule\n"]])
def test_links_are_known_by_their_cells(imported, members):
    cables = "Kabelliste\nNr;Anfang;Ziel;Belastbarkeit;Offen\n1;Hof;Mühle;12,5;nein\n2;Mühle;Schule;8;ja\n"
    result = imported(*members, cables)
    assert links(result) == [("Hof", "Mühle", 12.5, False), ("Mühle", "Schule", 8, True)]
    assert len(result.scenario.prosumers) == 3 and "from “Anfang” to “Ziel”" in result.warnings[0]


def test_unread_ratings_and_switches_are_warned_of(imported):
    result = imported("Kaapeli,Alku,Loppu,Teho (kW),Auki\nk1,a,b,2.5,no\nk2,b,c,3,yes\n")
    assert [p.id for p in result.scenario.prosumers] == ["a", "b", "c"]
    assert "unlimited" in result.warnings[1] and "all links are closed" in result.warnings[2]


@pytest.mark.parametrize(
    "text",
    [
        "Cable,Only end,Open\nc1,a,no\nc2,b,yes\n",
        "Who,Sort,Street\nAda,House,Mill Lane\nBo,Flat,High Street\n",
        "a,b,5\nb,c,6\nc,d,7\n",
        "From,To,kWh\n2026-01-01 00:00,2026-01-01 01:00,1\n2026-01-01 01:00,2026-01-01 02:00,2\n",
    ],
)
def test_cells_are_not_taken_for_headers_nor_times_for_prosumers(imported, text):
    with pytest.raises(ScenarioError, match=r"No header row|holds times"):
        imported(text)


def test_members_with_other_columns_stay_members(imported):
    result = imported(
        "No,Heating,Cooking,Rooms,People\n1,gas,power,3,2\n2,power,gas,4,3\n3,oil,gas,2,1\n4,gas,gas,2,1\n"
    )
    assert [p.id for p in result.scenario.prosumers] == ["1", "2", "3", "4"] and not links(result)


def test_a_formula_stored_as_0_is_named():
    with pytest.raises(ScenarioError, match=r"Links, cell C2: the formula =0.4\*25 was never"):
        import_files(BROUGHT / "xlsxwriter_formula.xlsx")


def test_a_formula_without_a_value_is_named(tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("Câbles & co").append(["a", "b", "=IF(1<2,3,4)"])
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(ScenarioError, match=r"Câbles & co, cell C1: the formula =IF.1<2"):
        import_files(tmp_path / "f.xlsx")


def test_a_0_that_a_spreadsheet_worked_out_is_read(tmp_path):
    data = io.BytesIO((BROUGHT / "xlsxwriter_formula.xlsx").read_bytes())
    with zipfile.ZipFile(data) as old, zipfile.ZipFile(tmp_path / "f.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b"").replace(b"0.4*", b"0*"))
    assert import_files(tmp_path / "f.xlsx").scenario.links[0].capacity == 0


def test_a_yed_group_is_no_prosumer():
    result = import_files(BROUGHT / "yed-group.graphml")
    assert [p.name for p in result.scenario.prosumers] == ["Cabinet", "Dairy", "School"]
    assert len(links(result)) == 2 and "Mill Lane" in result.left_out[0]
    (x0, y0), (x1, y1), (x2, y2) = (p.position for p in result.scenario.prosumers)
    assert x0 < x1 < x2 and y0 == y1 == y2


NESTED = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="d" for="node" yfiles.type="nodegraphics"/><graph edgedefault="undirected">
<node id="a"><data key="d"><y:GenericNode><y:NodeLabel/><y:NodeLabel>Trafo
Süd</y:NodeLabel></y:GenericNode></data></node>
<node id="Dorf" yfiles.foldertype="folder"><graph><node id="b"/>
<node id="Hof"><graph><node id="c"/></graph></node><edge source="b" target="Hof"/></graph></node>
<edge source="a" target="{}"/></graph></graphml>"""


def test_closed_and_nested_groups_keep_their_nodes_and_edges(imported):
    result = imported(NESTED.format("b"), suffix=".graphml")
    assert [(p.id, p.name) for p in result.scenario.prosumers] == [("a", "Trafo Süd"), ("b", ""), ("c", "")]
    assert {link[:2] for link in links(result)} == {("a", "b"), ("b", "c")}


def test_an_edge_to_a_group_of_several_is_refused(imported):
    with pytest.raises(ScenarioError, match="frame of the group “Dorf”"):
        imported(NESTED.format("Dorf"), suffix=".graphml")


def test_crowded_buses_are_moved_apart(imported):
    scenario = imported(crowded_grid(400), suffix=".json").scenario
    assert (len(scenario.prosumers), len(scenario.links)) == (400, 399)
    assert min(math.dist(a.position, b.position) for a, b in combinations(scenario.prosumers, 2)) >= 40


def test_a_cell_may_repeat_its_headers_unit_but_not_have_another(imported):
    table = "```\nFrom,To,Capacity (kWh)\na,b,12.5 {}\n```\n"
    assert links(imported(table.format("kWh"))) == [("a", "b", 12.5, False)]
    with pytest.raises(ScenarioError, match="not a number"):
        imported(table.format("MWh"))
