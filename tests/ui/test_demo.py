"""Variants, what-if, presenting, the gallery and exports."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from ceap_gui import Row, load, variant
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.scenario import LinkKey
from ceap_gui.ui.dialogs.gallery import Gallery
from tests.ui.user import LEFT, texts


@pytest.fixture
def street(user):
    user.start_from(load(EXAMPLES / "solar-street.json"))
    user.result()
    return user


def test_a_variant_is_made_edited_saved_and_undone(user, tmp_path):
    start = user.document.file
    user.press("Ctrl+Shift+D")
    user.type("No cable\n")
    user.double_click(("1", "2"))
    user.type("0\n")
    assert user.result().welfare == 0.75
    user.press("Alt+Left")
    assert user.result().welfare == 2
    user.document.path = tmp_path / "s.json"
    user.press("Ctrl+S")
    assert variant(load(tmp_path / "s.json"), "No cable").links[0].capacity == 0
    user.press("Ctrl+Z")
    assert user.document.variant == 1 and user.result().welfare == 2
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.document.file == start and not user.window.variants.isVisible()


def test_sliders_move_the_market_in_one_undo_step(street):
    start, sliders = street.scenario, street.market.sliders.sliders
    street.click(("school", "pole-1"))
    slider = sliders["capacity"].slider
    street.drag((round(slider.width() * 0.26), 8), (slider.width(), 8), widget=slider)
    assert street.scenario.links[1].capacity is None and street.result().welfare == 790
    street.press("Ctrl+Z")
    assert street.scenario == start
    street.click("school")
    sliders["price"].slider.setValue(50)
    sliders["volume"].slider.setValue(10)
    assert street.scenario.prosumer("school").offer == (Row(0, 10, 50),)


def test_a_baseline_shows_who_wins_and_who_loses(street):
    street.press("Ctrl+B", "Alt+Right")
    street.result()
    overlay = street.canvas.diagram.overlay
    assert overlay.nodes["roof-2"].caption.endswith("▲ wins 75 c€")
    assert overlay.nodes["home-1"].caption.endswith("▼ loses 40.5 c€")
    assert overlay.links[LinkKey("school", "pole-1")].amount == "15 (+10)"
    assert "7.90 € (+2.54 €)" in street.window.results.headline.text()
    assert texts(street.open_tab("Prosumers"))[0][-2:] == ["+10", "±0.00"]


def test_a_sweep_charts_welfare_volume_and_prices(street):
    street.click(("school", "pole-1"))
    tab = street.open_tab("Sweep")
    street.fill(tab.fields["Points"], "5")
    street.until(lambda: tab.sweep.result and len(tab.sweep.result.points) == 5)
    street.settle()
    assert [point.value for point in tab.sweep.result.points] == [0, 5, 10, 15, 20]
    assert tab.charts[0].view.chart.series[-1].ys[1::2] == [5.36, 7.9]
    assert [pane.view.chart.title for pane in tab.charts] == ["Welfare", "Traded", "Nodal prices"]


def test_presenting(street):
    start = street.document.file
    street.press("Shift+F5")
    show = street.window.presentation
    show.resize(1366, 768)
    show.activateWindow()
    street.until(show.isActiveWindow)

    def click(item):
        street.settle()
        street.qtbot.mouseClick(show.stage, LEFT, pos=show.stage.frame.anchor(item).toPoint())
        street.settle()

    click("school")
    assert (
        show.card.story.text.text().startswith("School buys 18 kWh")
        and show.card.chart.view.chart.title == "School"
    )
    street.press("Del", "Backspace", "Ctrl+X", "Ctrl+N", "1", "PgDown")
    assert street.document.file == start and "15 kWh" in show.caption.text()
    street.result()
    assert "7.90" in show.headline.text()
    click(LinkKey("school", "pole-1"))
    street.click_button("Open the switch", show)
    assert street.scenario.links[1].open and not start.links[1].open
    street.press("M")
    assert not show.stage.ticker.isActive()
    street.press("Esc")
    street.until(lambda: street.window.presentation is None)
    street.refocus()
    street.press("Ctrl+Z")
    assert street.document.file == start and street.result().welfare == 790


def test_the_gallery_opens_an_example_as_a_new_document(user):
    user.click_button("Examples")
    gallery = user.window.findChild(Gallery)
    user.until(lambda: gallery.task.state == "done")
    gallery.list.setCurrentRow(2)
    user.click_button("Open", gallery)
    assert user.scenario.name == "A ring main with a switch" and user.document.path is None


def test_exports_from_the_window(user, tmp_path):
    user.press("Ctrl+Shift+C")
    assert QApplication.clipboard().image().width() > 900
    user.answering(tmp_path / "report")
    user.press("Ctrl+E")
    user.until(lambda: user.window.banner.text("export"))
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    user.refocus()
    user.click("2")
    user.window.exports.show_chart_menu(user.market.offer.chart.chart, QPoint())
    menu = QApplication.activePopupWidget()
    save = menu.actions()[1]
    menu.hide()
    user.answering(tmp_path / "chart.svg")
    save.trigger()
    assert "Value (c€)" in (tmp_path / "chart.svg").read_text("utf-8")
