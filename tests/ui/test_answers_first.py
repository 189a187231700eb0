from msgspec.structs import replace
from PySide6.QtWidgets import QLabel

from ceap_gui import Row
from ceap_gui.jobs.worker import News
from ceap_gui.markets.monitor import Progress
from ceap_gui.model import edits
from ceap_gui.ui.canvas import viewer
from ceap_gui.ui.commands.exporting import ExportCommands
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.shell.presentation import Presentation
from ceap_gui.ui.widgets.progress import ProgressLine
from tests.support import grid, hard_market


def test_a_bare_price_is_asked_about(user):
    user.press("Ctrl+N")
    user.canvas.setFocus()
    user.press("6", "1")
    editor = user.market.offer.rows
    model = editor.table.model()
    model.setData(model.index(0, 2), "40")
    assert editor.question.isVisible() and "40 c€ per kWh" in editor.question.text()
    editor.yes.click()
    assert user.scenario.prosumers[1].offer == (Row(0, 3, 40),) and not editor.question.isVisible()


def test_a_first_allocation_is_shown_as_unproved_and_goes_no_further(user, monkeypatch):
    first = replace(user.result(), status="feasible")
    monkeypatch.setattr(Clearing, "result", None)
    monkeypatch.setattr(user.market.clearing.__class__, "so_far", first)
    user.market.clearing.changed.emit()
    user.until(lambda: "not yet proved" in user.market.overview.sentence.text())
    assert user.window.results.headline.remark.text() == "Not yet proved"
    assert user.canvas.diagram.overlay.nodes["1"].caption == "sells 2 kWh"
    assert user.market.state.cleared is None
    monkeypatch.undo()


def solving_for_long(user):
    hard = hard_market(side=8)
    pair = grid({"roof": [(-1, 0, 1, 0)], "shop": [(0, 1, 2, 0)]}, ("roof", "shop", 1))  # sure to trade
    both = replace(hard, prosumers=hard.prosumers + pair.prosumers, links=hard.links + pair.links)
    user.start_from(replace(both, rules=replace(both.rules, time_limit=60)))
    user.until(lambda: user.window.results.headline.remark.text() == "Not yet proved")


def test_a_slow_solve_draws_its_first_allocation_and_cancel_keeps_it(user):
    solving_for_long(user)
    user.until(lambda: "not yet proved" in user.market.overview.sentence.text())
    assert user.market.clearing.running
    assert len(user.canvas.diagram.overlay.nodes) == 66 and not user.canvas.diagram.overlay.stale
    user.press("Ctrl+.")
    kept = user.market.clearing.result
    assert kept.status == "feasible" and kept.traded and not user.market.clearing.running
    assert len(user.canvas.diagram.overlay.nodes) == 66 and not user.canvas.diagram.overlay.stale
    assert user.market.outcome().status.startswith("Not proved optimal")
    assert user.window.results.headline.remark.text().startswith("Not proved optimal")


def test_cancel_keeps_the_allocation_when_the_next_islands_turn_has_come(user):
    solving_for_long(user)
    task = user.market.clearing.task
    shown = task.progress.so_far
    task._receive(News(task._ticket, "progress", Progress("Solving", 1, 2)))
    task.cancel()
    assert user.market.clearing.result is shown


def test_a_comparison_says_which_side_is_not_proved(user):
    solving_for_long(user)
    user.press("Ctrl+.", "Ctrl+B")
    remark = user.window.results.headline.remark
    user.until(lambda: remark.text() == "Not proved optimal. 0 win, 0 lose")
    idle = dict.fromkeys(map(str, range(64)), ())
    user.document.edit("Edit", edits.set_offers(user.scenario, idle))
    assert remark.text() == ""
    user.until(lambda: remark.text().startswith("The baseline is not proved optimal."))


def test_a_presentation_that_opens_during_a_solve_shows_it_and_can_cancel_it(user):
    solving_for_long(user)
    user.press("Shift+F5")
    shown = user.window.findChild(Presentation)
    user.until(lambda: any(line.isVisible() for line in shown.findChildren(ProgressLine)))
    user.press("Ctrl+.")
    assert user.market.clearing.result.status == "feasible"
    shown.close()


def test_an_export_that_solves_on_its_own_says_that_it_is_the_export(user, tmp_path):
    solving_for_long(user)
    user.window.findChild(ExportCommands).export(tmp_path / "late.csv")
    user.press("Ctrl+.")
    line = user.window.progress
    user.until(lambda: line.findChild(QLabel).text().startswith("Exporting: Looking for the proof"))
    line.cancel.click()
    assert not line.isVisible() and not (tmp_path / "late.csv").exists()


def test_balancing_from_scratch_says_what_is_missing(user):
    user.press("Ctrl+N", "Ctrl+3")
    user.until(lambda: "nobody to ask" in user.market.overview.advice.text())


def test_an_edit_is_painted_even_if_its_result_does_not_come(user, monkeypatch):
    user.result()
    painted = []
    monkeypatch.setattr(user.market.clearing.task.worker, "submit", lambda job: -1)
    monkeypatch.setattr(viewer, "paint_frame", lambda painter, frame, *rest: painted.append(frame.diagram))
    user.document.edit("Edit", edits.update_links(user.scenario, user.scenario.link_keys[:1], capacity=1.5))
    user.until(lambda: painted and painted[-1].scenario.links[0].capacity == 1.5)
    assert painted[-1].overlay.stale
    monkeypatch.undo()
