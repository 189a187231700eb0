"""Baselines and sweeps in every view: undone, saved, reopened and exported."""

import pytest

from ceap_gui import load, save
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.selection import Selection
from tests.studies.test_investments import street


def opened(user, name, market, scenario=None):
    if name:
        scenario = load(EXAMPLES / f"{name}.json")
    user.start_from(scenario or street())
    user.window.markets.show(market)
    return user.result()


def reopened(user, market, tmp_path):
    save(user.document.file, tmp_path / "saved.json")
    opened(user, "", market, load(tmp_path / "saved.json"))


def exported(user, path):
    user.window.exports.export(path)
    user.until(lambda: user.window.exports.task.state != "running")
    assert not user.window.exports.task.error
    return path.read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(
    ("name", "market"),
    [
        ("solar-street", "spot"),
        ("battery-street", "auction"),
        ("balancing-street", "balancing"),
        ("", "year"),
    ],
)
def test_a_baseline_is_undone_reopened_and_exported(user, tmp_path, name, market):
    result, remark = opened(user, name, market), user.window.results.headline.remark
    user.press("Ctrl+B")
    assert "0 win, 0 lose" in remark.text() and user.market.clearing.result is result
    user.press("Ctrl+Z")
    assert "0 win" not in remark.text() and not user.window.commands["pin"].isChecked()
    user.document.history.redo()
    reopened(user, market, tmp_path)
    assert "0 win, 0 lose" in remark.text() and user.window.commands["pin"].isChecked()
    assert "Against the baseline" in exported(user, tmp_path / "out.csv")


def test_a_kept_sweep(user, tmp_path):
    opened(user, "balancing-street", "balancing")
    tab = user.open_tab("Sweep")
    tab.kept.click()
    user.fill(tab.fields["Points"], "4")
    user.until(lambda: tab.sweep.result and len(tab.sweep.result.points) == 4)
    user.document.history.undo()
    user.until(lambda: tab.sweep.result and len(tab.sweep.result.points) == 21)
    reopened(user, "balancing", tmp_path)
    assert exported(user, tmp_path / "out.csv").count("\nSweep 1,") == 21


def test_a_size_sweep_keeps_its_range_and_its_costs(user, new_user, tmp_path):
    opened(user, "", "year")
    home = next(each.id for each in user.scenario.prosumers if each.household)
    tab = user.open_tab("Investments")
    tab.page.setCurrentIndex(1)
    user.document.select(Selection.of([home]))
    user.settle()
    for name, text in (("To", "30"), ("Sizes", "2"), ("Cost", "200")):
        user.fill(tab.sizes.fields[name].line, text)
    user.click_button("Sweep", tab.sizes)
    user.until(tab.sizes.result)
    user.fill(tab.sizes.fields["Cost"].line, "300")
    user.document.history.undo()
    user.settle()
    assert tab.sizes.result() and tab.sizes.fields["Cost"].line.text() == "200"
    other = new_user()
    save(user.document.file, tmp_path / "saved.json")
    opened(other, "", "year", load(tmp_path / "saved.json"))
    tab = other.open_tab("Investments")
    tab.page.setCurrentIndex(1)
    other.settle()
    assert [tab.sizes.fields[name].line.text() for name in ("To", "Sizes", "Cost")] == ["30", "2", "200"]
