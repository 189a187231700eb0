import pypdf
from PySide6.QtWidgets import QApplication

from ceap_gui import Battery, load
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.ui.dialogs.series_dialog import SeriesDialog
from ceap_gui.ui.shell.time_strip import TimeStrip
from tests.support import SAMPLES
from tests.ui.user import texts


def households(user):
    return [prosumer.household for prosumer in user.scenario.prosumers]


def test_a_day_is_built_from_the_palette_and_edited_for_many_at_once(user):
    user.press("Ctrl+N", "Ctrl+2")
    assert "typical day" in user.window.results.headline.remark.text()
    user.press("2", "1", "Ctrl+A")
    panel = user.window.side.household
    panel.pages.setCurrentIndex(1)
    user.fill(panel.tariff.fields["peak_price"], "45")
    user.fill(panel.tariff.fields["peak_from"], "18")
    panel.pages.setCurrentIndex(2)
    user.fill(panel.battery.fields["capacity"], "5")
    user.fill(panel.battery.fields["initial"], "6")
    assert "above its battery's capacity" in panel.battery.fields["initial"].complaint.text()
    assert all(
        h.battery == Battery(5, 0) and h.buy_price[17:22] == (30, 45, 45, 45, 30) for h in households(user)
    )
    result = user.result()
    assert result.total_utility > result.sequential_utility > result.alone_utility
    user.open_tab("Outcomes")
    assert [row[0] for row in texts(user.market.outcomes)] == [
        "Everyone alone",
        "Slot by slot",
        "This auction",
    ]
    user.press("Ctrl+1")
    assert all(p.follows for p in user.scenario.prosumers) and user.result().cleared


def test_a_profile_is_drawn_pasted_and_read_from_a_file(user):
    user.press("Ctrl+N", "Ctrl+2", "1")
    start, panel = user.scenario, user.window.side.household
    user.drag(panel.day.chart.to_pixel(1.5, 1), panel.day.chart.to_pixel(4.5, 1), widget=panel.day.chart)
    assert all(abs(amount - 1) < 0.1 for amount in households(user)[0].demand[1:5])
    user.press("Ctrl+Z")
    assert user.scenario == start
    panel.pages.setCurrentIndex(5)
    user.click_cell(panel.table.editor.table, 0)
    QApplication.clipboard().setText("1,5\n-2,25\n")
    user.press("Ctrl+V")
    assert households(user)[0].demand[:2] == (1.5, -2.25)
    user.answering(SAMPLES / "meter.csv")
    user.click_button("From file")
    dialog = user.window.findChild(SeriesDialog)
    user.until(dialog.ok.isEnabled)
    dialog.picker.minus.setCurrentText("Solar (kWh)")
    dialog.extent.setCurrentIndex(1)
    user.until(dialog.ok.isEnabled)
    user.click_button("Use It", dialog)
    assert households(user)[0].net_demand[12] == -1.5


def test_the_canvas_follows_the_day_and_the_report_covers_it(user, tmp_path):
    user.start_from(load(EXAMPLES / "two-players.json"))
    user.result()
    strip = user.window.findChild(TimeStrip)
    strip.slider.setValue(1)
    buyer = user.canvas.diagram.overlay.nodes["2"]
    assert (buyer.caption, buyer.level, strip.time.text()) == ("buys 1 kWh", 1, "01:00–02:00")
    user.press("Ctrl+Shift+P")
    user.until(lambda: user.canvas.diagram.overlay.nodes["2"].level == 0)
    user.window.exports.export(tmp_path / "day.pdf")
    user.until(lambda: user.window.banner.text("export"))
    assert "Slot by slot" in " ".join(
        " ".join(p.extract_text() for p in pypdf.PdfReader(tmp_path / "day.pdf").pages).split()
    )
