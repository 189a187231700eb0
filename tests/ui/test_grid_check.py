"""Electrical data and the check of the grid, through the window."""

import openpyxl
import pytest

from ceap_gui import load, replace, variant
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.electrical_edits import with_typical_cables
from ceap_gui.model.selection import Selection
from tests.ui.user import texts

STREET = EXAMPLES / "long-solar-street.json"


def verdict(user):
    user.result()
    user.until(lambda: user.market.grid().state != "waiting")
    user.settle()
    return user.window.results.grid_line.sentence.text()


def choose(user, box, key):
    box.setCurrentIndex(box.findData(key))
    box.activated.emit(box.currentIndex())
    user.settle()


def exported(user, path):
    user.window.exports.export(path)
    user.until(lambda: user.window.exports.task.state != "running")
    assert not user.window.exports.task.error
    return path


def test_the_line_names_the_place_and_is_never_stale(new_user):
    user = new_user(STREET)
    assert "does not hold: the voltage at Farm" in verdict(user) and "Losses" in verdict(user)
    user.click_button("Show", user.window.results.grid_line)
    assert user.document.selection.single == "farm"
    user.click_button("Voltage")
    assert user.canvas.diagram.overlay.nodes["farm"].caption.endswith("too high")
    user.document.show_variant(2)
    assert user.window.results.grid_line.sentence.text() == "Checking the grid…"
    assert user.canvas.diagram.overlay.stale
    assert verdict(user).startswith("The grid holds")
    assert not user.canvas.diagram.overlay.spotlight.size
    user.click_button("Loading")
    page = user.open_tab("Links")
    assert user.canvas.diagram.link_text(1).split()[0] == texts(page.table)[1][-1]
    assert page.chart.view.chart.x_label.startswith("Distance")
    user.click_button("Loading")
    assert user.canvas.diagram.overlay.nodes["farm"].shade is None


def test_a_street_gets_typical_cables_and_undo_takes_them_back(new_user):
    user = new_user(EXAMPLES / "solar-street.json")
    before, line = user.scenario, user.window.results.grid_line
    user.result()
    assert line.isHidden() and user.market.check.task.worker is None
    user.click_button("Check voltages")
    assert "Losses" in verdict(user) and user.window.results.offer.isHidden()
    user.document.select(Selection.of(user.scenario.link_keys[:1]))
    choose(user, user.window.side.links.circuit.type, "")
    assert "cannot be checked" in verdict(user)
    user.click_button("Use Typical Cables", line)
    assert "Losses" in verdict(user)
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    user.result()
    assert user.scenario == before and line.isHidden()


def test_many_links_get_a_type_a_length_or_typed_values(new_user):
    user = new_user(STREET)
    form = user.window.side.links.circuit
    user.document.select(Selection.of(user.scenario.link_keys[1:]))
    choose(user, form.type, "NAYY 4x150")
    user.fill(form.length.line, "-5")
    assert "from 0" in form.length.complaint.text()
    user.fill(form.length.line, "50")
    assert {(k.electrical.length, k.capacity) for k in user.scenario.links[1:]} == {(0.05, 187.1)}
    standard = verdict(user)
    user.document.select(Selection.of(user.scenario.link_keys))
    choose(user, form.type, "typed")
    assert user.scenario.links[1].electrical.r == pytest.approx(0.208 * 0.05)
    assert verdict(user) == standard
    user.fill(form.values.fields["r"].line, "0,2")
    assert "does not hold" in verdict(user)
    user.document.select(Selection.of(["grid"]))
    user.click_button("Electrical values")
    user.fill(user.window.side.terminal.fields["set_point"].line, "1.02")
    assert user.scenario.prosumer("grid").electrical.set_point == 1.02


def test_the_palette_adds_a_transformer_behind_the_grid(user):
    user.press("Ctrl+N")
    user.click_button("Transformer")
    assert "grid connection" in user.window.banner.text("refusal")
    user.click_button("Grid")
    user.click_button("Transformer")
    user.click_button("Household")
    assert "cannot be checked" in verdict(user)
    user.click_button("Use Typical Cables")
    assert [link.electrical.type for link in user.scenario.links] == ["400 kVA", "NAYY 4x50"]
    assert verdict(user).startswith("The grid holds")


def test_the_band_and_the_physics_are_edits(new_user):
    user = new_user(STREET)
    form = user.window.side.physics
    user.fill(form.band[1].line, "110")
    assert form.band[1].complaint.isVisible()
    user.fill(form.band[1].line, "1,2")
    assert verdict(user).startswith("The grid holds")
    user.fill(form.band[1].line, "1.08")
    choose(user, form.physics, "ac")
    assert (user.document.file.rules.physics, user.document.file.rules.voltage_band) == ("ac", (0.9, 1.08))
    assert verdict(user).startswith("The grid holds: voltages are from 1.000 to 1.080")
    assert "welfare" in user.window.results.banner.text("market")


def test_the_best_switches_are_one_edit(new_user):
    user = new_user()
    user.start_from(variant(load(EXAMPLES / "ring-main.json"), "Switch open"))
    before, welfare = user.scenario, user.result().welfare
    user.window.commands["best-switches"].trigger()
    user.until(lambda: user.window.results.banner.text("switches"))
    assert user.window.results.banner.text("switches").startswith("Opened Flats–Workshop, and closed")
    assert user.result().welfare > welfare and sum(link.open for link in user.scenario.links) == 1
    user.press("Ctrl+Z")
    assert user.scenario == before and not user.window.results.banner.text("switches")
    user.window.commands["best-switches"].trigger()
    user.press("Ctrl+Y")
    assert user.window.switching.task.state == "idle" and "stopped" in user.window.results.banner.text(
        "switches"
    )


def test_exports_and_the_presentation_show_the_check(new_user, tmp_path):
    user = new_user(STREET)
    verdict(user)
    user.click_button("Voltage")
    assert "too high" in exported(user, tmp_path / "street.svg").read_text()
    page = exported(user, tmp_path / "street.html").read_text()
    assert "Will the grid hold?" in page and "voltages and network fees are left out" not in page
    rows = list(openpyxl.load_workbook(exported(user, tmp_path / "street.xlsx"))["Voltages"].values)
    assert rows[-1] == ("Farm", pytest.approx(user.market.grid().highest[-1]))
    user.window.commands["present"].trigger()
    shown = user.window.presentation
    assert "too high" in shown.stage.diagram.overlay.nodes["farm"].caption
    assert "does not hold" in shown.grid_line.sentence.text()


def test_the_years_worst_moment_is_one_click_away(new_user, tmp_path):
    user = new_user()
    village = variant(load(EXAMPLES / "village-year.json"), "Today")
    start = village.start[:4]
    rules = {"first_day": f"{start}-06-01", "last_day": f"{start}-06-03", "voltage_band": (0.999, 1.001)}
    user.start_from(with_typical_cables(replace(village, rules=replace(village.rules, **rules))))
    assert "Over 3 days: voltage out of band" in verdict(user)
    worst = user.result().grid["auction"].worst
    assert "Will the grid hold?" in exported(user, tmp_path / "year.html").read_text()
    user.click_button("Show", user.window.results.grid_line)
    assert (user.window.markets.name, user.scenario.clock.now) == ("auction", worst.slot)
    assert user.document.selection.single == worst.prosumer
    assert "On this day: voltage out of band" in verdict(user)
    user.click_button("Voltage")
    user.click_button("Show", user.window.results.grid_line)
    worst = user.result().grid["auction"].worst
    assert user.canvas.diagram.overlay.nodes[worst.prosumer].caption.startswith(f"{worst.value:.3f}")
    user.open_tab("Outcomes")
    assert [row[0] for row in texts(user.market.checks)] == ["Everyone alone", "Slot by slot", "This auction"]
    assert "Grid check" in openpyxl.load_workbook(exported(user, tmp_path / "day.xlsx")).sheetnames
