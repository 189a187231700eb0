"""Draw a grid, clear it, see the flows, save it."""

import psutil
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from ceap_gui import Link, Row, load
from ceap_gui.model.scenario import LinkKey
from tests.support import case, grid, hard_market, wait_until
from tests.ui.user import SHIFT, texts

TYPED_OFFERS = [
    "-1\t0\t2x\t-3\t-1\t1,5x − 0,5\n",
    "4\t5\t2.5x-1\t0\t4\t2.25x\n",
    "1\n2\n0.75x+0.5\n0\n1\n1.25x\n-3\n0\n2x\n",
    "1\t2\t0.5x+0.75\t0\t1\t1.25x\t-2\t0\t3x\t-3\t-2\t5x+4\n",
]


def test_a_newcomer_sees_the_papers_market_cleared(user):
    assert (
        user.window.results.headline.text() == "Served 1 of 1, Welfare 2 c€, Traded 5 kWh, Full links 3 of 3"
    )
    shown = [label.lines for label in user.canvas.frame.labels]
    assert ["1", "sells 2 kWh"] in shown and ["4", "relays"] in shown and ["2 / 2"] in shown
    assert user.canvas.hasFocus() and not user.window.isWindowModified()


def test_drawing_the_papers_market_with_mouse_and_keyboard_alone(user, tmp_path):
    user.press("Ctrl+N")
    for place, rows in zip([(120, 80), (360, 80), (600, 280), (600, 80)], TYPED_OFFERS, strict=True):
        user.double_click(place)
        user.click_cell(user.market.offer.rows.table, 0)
        user.type(rows)
    for source, target, capacity in [("1", "2", "2"), ("2", "4", "3"), ("3", "4", "3")]:
        user.drag(source, target)
        user.double_click((source, target))
        user.type(capacity + "\n")
    drawn, paper = user.scenario, case("four-prosumers")
    assert user.result().welfare == 2
    assert drawn.links == paper.links
    assert [p.offer for p in drawn.prosumers] == [p.offer for p in paper.prosumers]
    assert user.window.isWindowModified()

    user.answering(tmp_path / "mine")
    user.press("Ctrl+S")
    user.refocus()
    assert not user.window.isWindowModified() and load(tmp_path / "mine.json") == drawn
    user.press("Ctrl+N")
    user.answering(tmp_path / "mine.json")
    user.press("Ctrl+O")
    assert user.scenario == drawn and user.result().welfare == 2


def test_move_select_delete_and_undo(user):
    start = user.scenario
    user.drag("1", user.spot("1") + QPoint(0, 90))
    assert user.scenario.prosumer("1").position[1] > 0 and user.window.commands["undo"].text() == "&Undo Move"
    user.drag((5, 5), user.spot("2") + QPoint(50, 150))
    assert user.document.selection.prosumers == {"1", "2"}
    user.click("4", SHIFT)
    user.press("Del")
    assert [p.id for p in user.scenario.prosumers] == ["3"] and user.scenario.links == ()
    user.press("Ctrl+Z", "Ctrl+A", "Del")
    assert user.scenario.prosumers == () and user.result().welfare == 0
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.scenario == start and not user.window.isWindowModified()


def test_moving_does_not_solve_again(user):
    result = user.result()
    user.drag("1", user.spot("1") + QPoint(0, 90))
    assert user.market.clearing.result is result


def test_escape_abandons_a_drag(user):
    start = user.scenario
    user.drag("1", (50, 250), release=False)
    user.press("Esc")
    user.qtbot.mouseRelease(user.window.windowHandle(), Qt.MouseButton.LeftButton)
    assert user.scenario == start


def test_dragging_from_the_rim_links_or_adds(user):
    rim = QPoint(0, -round(user.canvas.frame.radius) - 5)
    user.drag(user.spot("1") + rim, "3")
    user.drag(user.spot("1") + rim, (80, 280))
    assert user.scenario.links[-2:] == (Link("1", "3", None), Link("1", "5", None))
    assert "loop" in (user.result() and user.window.results.headline.remark.text())


def test_zoom_keeps_the_point_under_the_cursor_and_pan_and_fit_work(user):
    fitted, at = user.canvas.view, QPointF(user.spot("2"))
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 240), Qt.NoButton, Qt.NoModifier, Qt.NoScrollPhase, False)
    QApplication.sendEvent(user.canvas, wheel)
    assert user.canvas.view.scale > fitted.scale and (user.spot("2") - at.toPoint()).manhattanLength() <= 2
    user.drag((20, 20), (70, 50), Qt.MouseButton.MiddleButton)
    assert (user.spot("2") - at.toPoint() - QPoint(50, 30)).manhattanLength() <= 2
    user.press("Ctrl+0")
    assert user.canvas.view == fitted


def test_a_bad_capacity_is_refused_where_it_was_typed(user):
    user.double_click(("1", "2"))
    user.type("-1\n")
    assert "negative" in user.canvas.editor.complaint.text() and user.scenario.links[0].capacity == 2
    user.press("Ctrl+A")
    user.type("0,123456789\n")
    assert user.scenario.links[0].capacity == 0.123456789 and user.canvas.hasFocus()


def test_the_link_panel_has_capacity_and_switch(user):
    user.click(("2", "4"))
    user.fill(user.window.side.links.capacity, "")
    user.click_button("Switch open")
    assert user.scenario.links[1] == Link("2", "4", None, open=True) and user.result().welfare == 1


def test_a_bad_cell_is_marked_in_place_and_a_forced_trade_is_warned_of(user):
    panel = user.market.offer
    user.click("2")
    user.click_cell(panel.rows.table, 1, 2)
    user.type("2y\n")
    assert panel.rows.table.model().index(1, 2).data(Qt.ItemDataRole.BackgroundRole)
    assert "Row 2: “2y” is not a price" in panel.rows.complaint.text() and not user.document.modified
    user.press("Ctrl+Z")
    assert texts(panel.rows.table)[1] == ["0", "4", "2.25x"]
    user.click_cell(panel.rows.table, 1, 0)
    user.type("0.1234567890123\n")
    assert user.scenario.prosumer("2").offer[1] == Row(0.1234567890123, 4, 2.25)
    assert "forced to buy at least 0.1235 kWh" in panel.warning.text()


def test_a_sorted_table_and_the_canvas_select_the_same_thing(user):
    table = user.open_tab("Prosumers")
    header = table.horizontalHeader()
    user.click((header.sectionViewportPosition(3) + 20, 8), widget=header)
    assert [row[0] for row in texts(table)] == ["3", "1", "4", "2"]
    user.click_cell(table, 0)
    assert user.document.selection.single == "3"
    user.click("2")
    assert [index.row() for index in table.selectionModel().selectedRows()] == [3]
    user.click_cell(user.open_tab("Links").table, 1)
    assert user.document.selection.single == LinkKey("2", "4")


def test_charts_mark_the_cleared_point_and_read_out_under_the_pointer(user):
    user.click("2")
    chart = user.market.offer.chart
    mark = chart.chart.series[-1]
    assert (mark.xs, mark.ys) == ([5], [11.5])
    user.qtbot.mouseMove(user.window.windowHandle(), chart.mapTo(user.window, chart.to_pixel(4, 5).toPoint()))
    assert chart.readout == "Buys 4 kWh: value 9.00 c€"
    shown = [view.chart.title for view in user.open_tab("Charts").findChildren(type(chart).__base__)]
    assert shown == ["1", "2", "3", "4"]


def test_an_old_result_is_never_shown_as_current(user):
    user.window.commands["auto"].trigger()
    user.double_click(("1", "2"))
    user.type("0\n")
    assert not user.canvas.diagram.overlay.nodes and texts(user.market.prosumers) == []
    assert "F5" in user.window.results.headline.remark.text()
    user.press("F5")
    assert user.result().welfare == 0.75


def test_cancel_ends_the_solver_and_the_next_solve_works(user):
    user.start_from(hard_market())
    user.until(user.window.progress.isVisible)
    solver = psutil.Process(user.market.clearing.task.worker.pid)
    user.click_button("Cancel")
    assert user.window.display.status.text() == "Cancelled"
    wait_until(lambda: not solver.is_running())
    user.start_from(case("four-prosumers"))
    assert user.result().welfare == 2


def test_a_solver_killed_twice_gives_a_message_and_the_next_solve_works(user):
    user.start_from(hard_market())
    user.until(user.window.progress.isVisible)
    task = user.market.clearing.task
    first = task.worker.pid
    psutil.Process(first).kill()
    user.until(lambda: task.worker.pid != first)
    assert task.state == "running"
    psutil.Process(task.worker.pid).kill()
    user.until(lambda: "The solver process" in user.window.results.banner.text("market"))
    user.start_from(case("four-prosumers"))
    assert user.result().welfare == 2 and not user.window.results.banner.text("market")


def test_closing_mid_solve_leaves_no_process(user):
    user.start_from(hard_market())
    user.until(user.window.progress.isVisible)
    solver = psutil.Process(user.market.clearing.task.worker.pid)
    user.window.close()
    assert not solver.is_running()


@pytest.mark.parametrize(
    "content", ["{oops", '{"format": "ceap-scenario", "version": 9}', " " * 99_999 + "]"], ids=len
)
def test_a_bad_file_leaves_the_open_document_untouched(user, tmp_path, content):
    user.click("1")
    user.press("Del")
    before = user.scenario
    (tmp_path / "bad.json").write_text(content)
    user.window.files.open(tmp_path / "bad.json")
    user.until(lambda: "“bad.json” was not opened" in user.window.banner.text("file"))
    assert user.scenario is before and user.document.modified


def test_names_stay_text(user):
    user.start_from(grid({"<b>x</b>&y": [(0, 1, 1, 0)]}))
    user.click("<b>x</b>&y")
    assert user.window.side.heading.textFormat() == Qt.TextFormat.PlainText
    assert "&lt;b&gt;" in user.window.side.heading.toolTip()
    user.press("Del")
    assert user.window.commands["undo"].text() == "&Undo Delete <b>x</b>&&y"
