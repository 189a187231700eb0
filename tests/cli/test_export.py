import base64
import csv
import json
import re
from xml.etree import ElementTree

import mip
import openpyxl
import pypdf
import pytest

from ceap_gui import Scenario, Units, export, replace, save
from ceap_gui.cli.main import main
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model import edits
from tests.reference import best_welfare, random_market
from tests.support import case

STREET = str(EXAMPLES / "solar-street.json")


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """The paper's market under names that try to be formulas and markup, exported with no display."""
    for name in ("DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    scenario = replace(case("four-prosumers"), name="<script>x</script>", units=Units("<i>kWh", "=c"))
    for id, name in (("1", "=1+1"), ("2", "<b>x</b>"), ("3", "bell\x07")):
        scenario = edits.update_prosumers(scenario, [id], name=name)
    save(scenario, tmp_path / "s.json")

    def run(kind):
        assert main(["export", str(tmp_path / "s.json"), "-o", str(tmp_path / f"out.{kind}")]) == 0
        return tmp_path / f"out.{kind}"

    return run


def test_pictures(exported):
    assert exported("PNG").read_bytes().startswith(b"\x89PNG")
    texts = {text.strip() for text in ElementTree.parse(exported("svg")).getroot().itertext()}
    assert {"<b>x</b>", "=1+1", "buys 5 <i>kWh", "3 / 3"} <= texts


def test_the_page_is_self_contained_and_keeps_text_as_text(exported):
    page = exported("html").read_text("utf-8")
    assert not re.search("<(b|i)>", page) and "&lt;b&gt;x&lt;/b&gt;" in page
    assert page.count("<script>") == 1  # the page's own
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert len(sources) == 1 + 2 + 4
    for source in sources:
        ElementTree.fromstring(base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")))


def test_the_pdf_has_every_part(exported):
    text = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(exported("pdf")).pages).split())
    assert all(part in text for part in ("<b>x</b>", "Who pays what", "−3.25", "What the model assumes"))


def test_spreadsheets_hold_numbers_and_no_formulas(exported):
    book = openpyxl.load_workbook(exported("xlsx"))
    assert [cell.value for cell in book["Trades"][2]][:4] == ["1", "=1+1", -2, -3.5]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    with exported("csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows[1][:5] == ["Trades", "1", "'=1+1", "-2", "-3.5"] and len({len(row) for row in rows}) == 1


@pytest.mark.parametrize("seed", range(8))
def test_another_solver_reads_the_lp_file(seed, tmp_path):
    market = random_market(seed)
    export(market, tmp_path / "m.lp")
    model = mip.Model(solver_name=mip.CBC)
    model.read(str(tmp_path / "m.lp"))
    model.optimize()
    welfare = best_welfare(market)
    # CBC reads a maximum as the minimum of its negative.
    assert (model.objective_value and abs(model.objective_value)) == pytest.approx(
        welfare and abs(welfare), abs=1e-5
    )


@pytest.mark.parametrize("kind", ["png", "pdf", "html", "xlsx", "csv"])
def test_empty_and_infeasible_markets_export_too(kind, tmp_path):
    assert export(Scenario(), tmp_path / f"empty.{kind}") == "optimal"
    assert main(["export", str(EXAMPLES / "clinic.json"), "-o", str(tmp_path / f"clinic.{kind}")]) == 1
    assert len(list(tmp_path.glob(f"*.{kind}"))) == 2


def test_bad_targets_and_variants_exit_with_2(tmp_path, capsys):
    for arguments, message in [
        (["-o", str(tmp_path / "out.docx")], "End it in one of"),
        (["-o", str(tmp_path / "no" / "out.csv")], "Cannot write"),
        (
            ["-o", str(tmp_path / "out.csv"), "--variant", "Tomorrow"],
            "Today, Thicker cable and Add a battery",
        ),
    ]:
        assert main(["export", STREET, *arguments]) == 2 and message in capsys.readouterr().err


def test_a_sweep_of_a_variant(capsys):
    arguments = [
        "--variant",
        "thicker cable",
        "--capacity",
        "1",
        "--from",
        "5",
        "--to",
        "25",
        "--points",
        "3",
    ]
    assert main(["sweep", STREET, *arguments, "--json"]) == 0
    assert [point["welfare"] for point in json.loads(capsys.readouterr().out)["points"]] == [536, 790, 790]
