"""Titles, remarks and labels stay whole where room is short."""

from msgspec.structs import replace
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QToolButton

from ceap_gui import Link, Prosumer, Row, Scenario, load
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.selection import Selection
from ceap_gui.ui.spot.offer_panel import OfferPanel
from ceap_gui.ui.widgets.result_table import ResultTable
from tests.ui.flaws import flaws


def street(capacity=None):
    steps = tuple(Row(step, step + 1, 35) for step in range(12))
    prosumers = (
        Prosumer("grid", offer=(Row(-100, 0, 30),), position=(0, 0)),
        Prosumer("school", "Primary school of St. Mary", offer=steps, position=(200, 0)),
        Prosumer("roof", offer=(Row(-5, 0, 6),), kind="solar", position=(200, 150)),
    )
    return Scenario(prosumers=prosumers, links=(Link("grid", "school", capacity),))


def start(user):
    user.window.resize(1366, 700)
    user.start_from(street())
    user.result()


def cut_short_against_a_baseline(user):
    start(user)
    user.press("Ctrl+B")
    user.until(lambda: user.scenario.baselines)
    user.document.edit("Thin", replace(user.scenario, links=street(4).links))
    user.until(lambda: "cut short" in user.window.results.headline.remark.text())


def test_the_titles_of_an_offer_fit_beside_its_scrollbar(user):
    start(user)
    user.document.select(Selection.of(["school"]))
    user.settle()
    table = user.window.findChild(OfferPanel).rows.table
    header = table.horizontalHeader()
    assert table.verticalScrollBar().isVisible()
    assert header.length() <= table.viewport().width()
    assert all(header.sectionSizeHint(n) <= header.sectionSize(n) for n in range(header.count()))


def test_the_forms_of_several_prosumers_stay_together(user):
    start(user)
    user.document.select(Selection.of(["school", "roof"]))
    user.settle()
    panel = user.window.findChild(OfferPanel)
    assert panel.kind.y() < 60


def test_who_wins_is_in_sight_without_scrolling(user):
    cut_short_against_a_baseline(user)
    user.open_tab("Prosumers")
    user.settle()
    (table,) = (each for each in user.window.findChildren(ResultTable) if each.isVisible())
    user.until(lambda: table.model().columnCount() == 10)
    assert table.model().headerData(9, Qt.Orientation.Horizontal).startswith("Wins")
    assert table.horizontalHeader().length() <= table.viewport().width()


def test_presenting_shows_the_whole_remark(user):
    cut_short_against_a_baseline(user)
    user.window.commands["present"].trigger()
    stage = user.window.presentation
    stage.showNormal()
    stage.resize(1200, 700)
    user.settle()
    remark = stage.headline.remark
    assert "cut short" in remark.text() and remark.width() >= remark.sizeHint().width()
    stage.close()


def test_the_legend_does_not_move_over_a_label(user):
    start(user)
    canvas = user.canvas
    canvas.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)

    def room():
        return canvas.drawing_area().bottom() - max(label.box.bottom() for label in canvas.frame.labels)

    canvas.set_view(canvas.view.panned(QPointF(0, room() - 2)))
    canvas.resize(canvas.width(), canvas.height() - 15)
    assert room() >= 0


def test_roll_over_days_gives_way_in_a_narrow_window(user):
    user.start_from(load(EXAMPLES / "derived-offers.json"))
    user.result()
    for width, shown in ((960, False), (1366, True)):
        user.window.resize(width, 700)
        user.settle()
        buttons = [each.text() for each in user.window.findChildren(QToolButton) if each.isVisible()]
        assert user.window.width() == width and not flaws(user.window)
        assert any("Roll over" in text for text in buttons) == shown
