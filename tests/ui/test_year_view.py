"""The Year view, on a street whose bills can be worked out by hand."""

import json

import openpyxl
import pytest
from msgspec.structs import replace

import ceap_gui
from ceap_gui import Household, Link, Prosumer, Row, Scenario, ScenarioError, Units
from ceap_gui.cli.main import main
from ceap_gui.markets.monitor import Progress
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from ceap_gui.present.money import Money
from ceap_gui.present.year import charts, report, words
from ceap_gui.present.year.reading import Reading
from tests.ui.user import texts

DAYS = 4


def street(days=DAYS, start="2026-01-30 00:00", capacity=None):
    """Each day, Roof has 40 kWh over from 10:00 to 14:00, and Shop draws 10 kWh in every hour."""
    sun = tuple(-10.0 * (10 <= hour % 24 < 14) for hour in range(24 * days))
    roof = Household(net_demand=sun, buy_price=30, sell_price=8, source="Made-up sun")
    shop = Household(net_demand=(10.0,) * 24 * days, buy_price=30, sell_price=8)
    return Scenario(
        start=start,
        prosumers=(
            Prosumer("grid", grid_connection=True),
            Prosumer("roof", "Roof <b>", household=roof),
            Prosumer("shop", "Shop", household=shop),
        ),
        links=(Link("grid", "shop", capacity), Link("shop", "roof", 10)),
    )


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


@pytest.fixture
def planner(new_user):
    user = new_user()
    user.start_from(street())
    user.press("Ctrl+4")
    user.result()
    return user


def test_it_shows_bills_savings_and_full_links(planner):
    view = planner.market
    assert plain(planner.window.results.headline.text()).startswith("Saved in 4 days 35.20 €")  # 160 × 22 c€
    sentence = plain(view.overview.sentence.text())
    assert "would pay 275 € in 4 days" in sentence and "upper estimate" in sentence
    assert "Roof <b> is made up" in sentence and "year" not in sentence
    planner.open_tab("Members")
    assert texts(view.members.table)[1][:3] == ["Shop", "288.00", "270.40"]
    view.members.month.setFocus()
    planner.press("Down")
    assert view.members.month.currentText() == "Jan 2026, 2 days"
    assert texts(view.members.table)[1][:3] == ["Shop", "144.00", "135.20"]
    planner.open_tab("Community")
    assert ["Solar used locally", "0 %", "100 %", "100 %"] in [
        list(map(plain, row)) for row in texts(view.community.table)
    ]
    assert "less than a year" in view.community.notes.text()
    planner.click_button("Sharing")
    assert plain(planner.canvas.diagram.overlay.nodes["roof"].caption) == "17.60 €"
    assert planner.canvas.diagram.link_text(1) == "full 16 h"
    planner.click_button("Everyone alone")
    assert plain(planner.canvas.diagram.overlay.nodes["roof"].caption) == "−12.80 €"


def test_the_heat_map_opens_day_ahead_and_only_what_matters_runs_it_again(planner):
    view, result, document = planner.market, planner.result(), planner.document
    chart = view.overview.heat_map.view
    planner.click(chart.to_pixel(2.5, 13.5), widget=chart.viewport())
    clock = planner.scenario.clock
    assert (planner.window.markets.name, clock.moment_name(clock.now)) == ("auction", "2026-02-01 13:00")
    changes = {"position": (5.0, 5.0), "name": "Bakery", "follows": False, "offer": (Row(0, 1, 2, 0),)}
    document.edit("Edit", edits.update_prosumers(planner.scenario, ["shop"], **changes))
    planner.press("Ctrl+4")
    assert view.clearing.result is result
    planner.open_tab("Members")
    assert texts(view.members.table)[1][0] == "Bakery"
    planner.press("Ctrl+1")
    document.edit("Edit", replace(planner.scenario, links=street(capacity=9).links))
    assert view.clearing.result is None and not view.clearing.running
    planner.press("Ctrl+4")
    planner.result()
    assert "overloads a link for 80 h alone" in planner.window.results.banner.text("market")


def test_the_terms_are_checked_saved_and_undone(planner, tmp_path):
    terms = planner.market.terms
    planner.fill(terms.first.line, "2026-02-01")
    planner.fill(terms.fee.line, "2")
    result = planner.result()
    assert result.days == 2 and result.prosumers[2].savings["shared"] == pytest.approx(80 * 10)
    for field, text, complaint in (
        (terms.last, "2026-01-31", "before it starts"),
        (terms.last, "2027-01-01", "outside the period"),
        (terms.fee, "-1", "negative"),
    ):
        planner.fill(field.line, text)
        assert complaint in field.complaint.text()
        planner.press("Esc")
    ceap_gui.save(planner.document.file, tmp_path / "street.json")
    assert ceap_gui.year(ceap_gui.load(tmp_path / "street.json")).outcomes == result.outcomes
    planner.press("Ctrl+Z", "Ctrl+Z")
    assert planner.result().days == DAYS and terms.first.line.text() == ""


def test_a_partial_result_says_so_is_not_exported_and_goes_on_cancel(planner):
    view, task = planner.market, planner.market.clearing.task
    part = replace(planner.result(), days_in_all=365)
    view.clearing.solve()
    task.progress = Progress("", 2, 12, part)
    task.progressed.emit()
    assert planner.window.results.headline.text().startswith("Saved so far")
    assert "first 4 of 365 days" in view.overview.sentence.text()
    assert any(entry.text.startswith("Partial") for entry in planner.canvas.diagram.overlay.legend)
    assert part not in (*view.reporter().args, *view.member_reporter().args)
    with pytest.raises(ScenarioError):
        report.report(planner.scenario, part, "auction")
    planner.window.commands["cancel"].trigger()
    assert not planner.canvas.diagram.overlay.nodes and "F5" in view.overview.advice.text()


def test_without_data_it_says_what_to_do(new_user):
    user = new_user()
    user.press("Ctrl+4")
    assert "Add households" in user.market.overview.advice.text()
    user.start_from(street(days=1, start=""))
    user.press("Ctrl+4")
    assert "one typical day" in user.market.overview.advice.text() and not user.market.clearing.running


def test_presenting_and_a_page_for_each_member(planner, tmp_path):
    planner.answering(tmp_path / "members.html")
    planner.window.commands["export-members"].trigger()
    planner.until(lambda: planner.window.exports.task.state in ("done", "failed"))
    _, roof, shop = (tmp_path / "members.html").read_text().split("<article>")
    assert "Roof &lt;b&gt;" in roof and "Shop" not in roof
    assert "Roof" not in shop and "288.00" in shop and "made up" in shop
    planner.window.commands["present"].trigger()
    show = planner.window.presentation
    planner.document.select(Selection.of(["shop"]))
    planner.click_button("Everyone alone", show)
    assert plain(show.card.story.text()).startswith("Alone, Shop would pay 288 € in 4 days.")
    assert show.headline.text().startswith("Bills in 4 days") and not show.time_strip.isVisible()


def test_the_command_and_its_exports(tmp_path, capsys):
    file, book = str(tmp_path / "street.json"), str(tmp_path / "year.xlsx")
    ceap_gui.save(street(), file)
    assert main(["year", file, "--to", "2026-01-30", "--community-price", "10", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["days"] == 1 and answer["prosumers"][1]["bills"]["shared"] == -400
    assert main(["export", file, "--market", "year", "--from", "2026-02-02", "-o", book]) == 0
    sheet = openpyxl.load_workbook(book)["Members"]
    assert (sheet["B1"].value, sheet["B3"].value) == ("Bill alone (c€)", 7200)
    for wrong in (
        ["year", file, "--from", "1.2.26"],
        ["year", file, "--from", "2030-01-01"],
        ["year", file, "--network-fee=-1"],
        ["export", file, "--members", "-o", book],
        ["export", file, "--market", "spot", "--to", "2026-02-02", "-o", book],
    ):
        assert main(wrong) == 2


def test_only_a_year_is_called_one_and_hours_are_on_the_wall():
    scenario = replace(street(start="2026-03-28 00:00"), time_zone="Europe/Madrid")
    result = ceap_gui.year(scenario)
    slot = charts.slot_of(Reading(scenario, result), 1, 12)
    assert (slot, scenario.clock.moment_name(slot)) == (35, "2026-03-29 12:00")
    for first, days, span in (
        ("2026-03-28", 365, "a year"),
        ("2026-03-28", 364, "364 days"),
        ("2024-01-01", 365, "365 days"),
        ("2024-01-01", 366, "a year"),
    ):
        assert Reading(scenario, replace(result, first_day=first, days=days, days_in_all=days)).span == span
    doubtful = replace(result, status="feasible", gap=250.0, relief_cost=1200.0, retail_not_counted=True)
    said = plain(" ".join(words.caveats(Reading(scenario, doubtful))))
    assert "up to 2.50 € cheaper" in said and "12.00 € more" in said and "no grid connection" in said


@pytest.mark.parametrize(
    "unit, amount, text",
    [
        ("c€", 371160, "3,712 €"),
        ("c€", -0.1, "0.00 €"),
        ("p", -1250, "−12.50 £"),
        ("€", 99.999, "100 €"),
        ("C$", 1234, "1,234 C$"),
        ("shells", 5, "5.00 shells"),
    ],
)
def test_money_reads_as_money(unit, amount, text):
    assert plain(Money(Units(money=unit))(amount)) == text
