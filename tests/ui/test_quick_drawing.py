"""The palette, price steps, spreadsheet tables and the canvas's commands."""

import math
from itertools import combinations

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QMenu, QTreeWidget, QWidget

from ceap_gui import Link, Row
from ceap_gui.drawing.theme import DARK, LIGHT, current_theme
from ceap_gui.model.scenario import LinkKey
from ceap_gui.ui.canvas.widget import KIND_MIME_TYPE
from ceap_gui.ui.widgets import appearance
from tests.support import CASES, grid
from tests.ui.user import SHIFT, texts


def drop(widget, content, at):
    how = Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(widget, QDragEnterEvent(QPointF(at), *how))
    QApplication.sendEvent(widget, QDropEvent(QPointF(at), *how))


def test_a_street_is_one_click_a_house(user):
    user.press("Ctrl+N")
    for kind in ["Grid", *["Household", "Household", "Solar roof"] * 4]:
        user.click_button(kind)
    user.press("Ctrl+A", "C")
    user.type("10\n")
    assert [link.capacity for link in user.scenario.links] == [10] * 12
    assert user.result().traded == 24
    assert len(user.canvas.frame.labels) == 13 + 12
    assert all(user.canvas.rect().contains(user.spot(p.id)) for p in user.scenario.prosumers)


def test_plain_numbers_write_the_table_of_one_prosumer_or_many(user):
    user.press("Ctrl+N", "4", "Return")
    user.type("2\t6,5\t18\n")
    assert user.scenario.prosumers[0].offer == (Row(-6.5, -2, 18), Row(0, 0, 0))
    form = user.market.offer.kind
    user.fill(form.fields[0], "7")
    assert "cannot be above" in form.fields[0].complaint.text()
    user.press("Esc", "Esc", "Ctrl+D", "Ctrl+A")
    user.fill(form.fields[2], "9")
    assert [p.offer[0] for p in user.scenario.prosumers] == [Row(-6.5, -2, 9)] * 2


def test_dropping_a_kind_on_a_prosumer_links_it(user):
    content = QMimeData()
    content.setData(KIND_MIME_TYPE, b"battery")
    drop(user.canvas, content, user.spot("1"))
    assert user.scenario.prosumers[-1].kind == "battery" and user.scenario.links[-1] == Link("1", "5", None)


def test_price_steps_show_the_same_offer_or_say_why_they_cannot(user):
    panel = user.market.offer
    user.click("2")
    user.click(panel.views.tabRect(1).center(), widget=panel.views)
    assert texts(panel.steps.table)[:2] == [["buy", "4", "2.25"], ["buy", "1", "2.5"]]
    assert not user.document.modified
    user.click_cell(panel.steps.table, 2)
    user.type("b\t3\t1\n")
    assert user.scenario.prosumer("2").offer[-1] == Row(5, 8, 1, 6.5)
    user.canvas.setFocus()
    user.press("5")
    assert "gap from 0 to 7" in panel.no_steps.text() and not panel.steps.isVisible()


@pytest.mark.parametrize("marginal", [False, True])
def test_dragging_a_breakpoint_moves_the_market_in_one_undo_step(user, marginal):
    start, panel = user.scenario, user.market.offer
    user.click("2")
    if marginal:
        user.click_button("Marginal")
    chart = panel.chart
    user.drag(
        chart.to_pixel(4, 2.25 if marginal else 9), chart.to_pixel(3, 2 if marginal else 6), widget=chart
    )
    outer, inner = user.scenario.prosumer("2").offer
    assert inner.max == outer.min == 3 and inner.slope == pytest.approx(2, abs=0.1) and outer.slope == 2.5
    assert inner.at(3) == pytest.approx(outer.at(3)) and user.result().welfare != 2
    user.press("Ctrl+Z")
    assert user.scenario == start


def test_tables_copy_paste_delete_and_tidy(user):
    table = user.market.offer.rows.table
    user.click("1")
    user.click_cell(table, 0)
    user.press("Ctrl+A", "Ctrl+C")
    assert QApplication.clipboard().text() == "-1\t0\t2x\n-3\t-1\t1.5x - 0.5\n"
    QApplication.clipboard().setText("Price;From;To\r\n1,5x;0;2,125\r\n1x;0;1\r\n3x;-1;0\r\n")
    user.press("Ctrl+V")
    assert user.scenario.prosumer("1").offer == (Row(0, 2.125, 1.5), Row(0, 1, 1), Row(-1, 0, 3))
    user.click_button("Tidy")
    assert user.scenario.prosumer("1").offer == (Row(-1, 0, 3), Row(0, 2.125, 1.5))
    user.click_cell(table, 0, 0)
    user.click_cell(table, 1, 2, SHIFT)
    user.press("Del")
    assert user.scenario.prosumer("1").offer == () and len(user.scenario.prosumers) == 4


def test_copies_carry_offers_and_inner_links_between_windows(user, new_user):
    user.click("1")
    user.click("2", SHIFT)
    user.press("Ctrl+X")
    other = new_user()
    other.press("Ctrl+V", "Ctrl+V")
    scenario = other.scenario
    assert len(user.scenario.prosumers) == 2 and len(scenario.index_of) == 8
    assert scenario.links[-2:] == (Link("5", "6", 2), Link("7", "8", 2))
    assert scenario.prosumer("7").offer == scenario.prosumer("1").offer
    assert min(math.dist(a.position, b.position) for a, b in combinations(scenario.prosumers, 2)) >= 40


def test_the_keyboard_alone_adds_links_renames_nudges_and_finds(user):
    user.press("Ctrl+N", "2", "F2")
    user.type("Roof\n")
    user.press("Esc", "1", "Right", "Right")
    assert user.window.commands["undo"].text() == "&Undo Nudge" and not user.scenario.links
    user.press("Ctrl+F")
    user.type("roo\n")
    assert user.document.selection.single == "1" and user.canvas.hasFocus()
    user.press(*(f"Ctrl+Shift+{key}" for key in ("Left", "Right", "Up", "Down")), "L", "O")
    assert user.scenario.links == (Link("1", "2", None, open=True),)
    user.press("PgUp")
    assert user.document.selection.single == "2"
    user.press("F6")
    assert user.window.side.name.line.hasFocus()


def test_notes_are_added_edited_and_moved(user):
    user.press("T")
    user.type("Weak cable\n")
    centre = user.canvas.frame.anchor(0)
    before = user.scenario.notes[0]
    user.drag(centre, centre + QPointF(-60, 40))
    user.press("F2")
    user.type("<i>New</i>\n")
    assert before.text == "Weak cable" and user.scenario.notes[0].text == "<i>New</i>"
    assert user.scenario.notes[0].position != before.position


@pytest.mark.parametrize("keys", ["Ctrl+L", "Ctrl+Shift+L"])
def test_layout_is_one_undo_step(user, keys):
    start = user.scenario
    user.press(keys)
    user.until(lambda: user.scenario != start)
    assert min(math.dist(a.position, b.position) for a, b in combinations(user.scenario.prosumers, 2)) > 100
    user.press("Ctrl+Z")
    assert user.scenario == start


def test_align_puts_the_selection_in_a_row(user):
    user.press("Ctrl+A", "H")
    assert len({p.position[1] for p in user.scenario.prosumers}) == 1
    assert len({p.position[0] for p in user.scenario.prosumers}) == 4


def test_parallel_links_and_offer_tables_cover_nothing(user):
    user.drag("2", "1")
    user.drag("1", "2")
    user.press("Ctrl+T", "Ctrl+0")
    user.result()
    labels = user.canvas.frame.labels
    assert len(labels) == 4 + 5 + 4
    assert not any(a.box.intersects(b.box) for a, b in combinations(labels, 2))
    user.click(("2", "1"))
    assert user.document.selection.single == LinkKey("2", "1")


def test_the_context_menu_acts_on_what_is_under_the_pointer(user):
    at = user.spot(("1", "2"))
    QApplication.sendEvent(user.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at))
    menu = next(menu for menu in user.window.findChildren(QMenu) if menu.isVisible())
    next(action for action in menu.actions() if action.text() == "&Delete").trigger()
    menu.close()
    assert len(user.scenario.links) == 2


def test_keys_in_an_open_menu_do_not_reach_the_canvas(user):
    user.click("1")
    bar = user.window.menuBar()
    user.click(bar.actionGeometry(bar.actions()[3]).center(), widget=bar)
    user.qtbot.keyClick(user.window.windowHandle(), Qt.Key.Key_Right)
    assert not user.document.modified and QApplication.activePopupWidget().title() == "&Market"
    QApplication.activePopupWidget().close()


def test_dropping_a_file_opens_it(user):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(CASES / "huge-grid-connection.json")])
    drop(user.window, content, QPoint(300, 300))
    user.until(lambda: user.document.path)
    assert user.result().welfare == 4


def test_clicking_a_problem_selects_it(user):
    user.start_from(grid({"a": [(-9, 0, 1, 0)], "b": [(0, 0, 0, 0), (5, 5, 3, 0)], "c": []}, ("a", "b", 2)))
    table = user.open_tab("Problems")
    assert texts(table) == [
        ["b offers to buy 5 kWh at once, but its working links carry only 2."],
        ["c is not linked to anything."],
    ]
    user.click_cell(table, 1)
    assert user.document.selection.single == "c"


def test_controls_have_names_and_shortcuts_are_unique_and_listed(user):
    for widget in user.window.findChildren(QWidget):
        internal = widget.objectName().startswith(("qt_", "Scroll"))
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isVisible() and not internal:
            assert widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()), widget
    keys = [key.toString() for action in user.window.commands.all() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
    user.press("Ctrl+/")
    tree = user.window.findChild(QTreeWidget)
    assert tree.findItems("Duplicate", Qt.MatchFlag.MatchRecursive)[0].text(1) == "Ctrl+D"


def test_the_theme_and_the_layout_are_remembered(user, new_user):
    appearance.choose("dark")
    try:
        assert current_theme() is DARK and user.canvas.grab().toImage().pixelColor(2, 2).name() == DARK.canvas
    finally:
        appearance.choose("system")
    assert current_theme() is LIGHT
    user.press("F8")
    user.window.close()
    assert not new_user().window.results.isVisible()
