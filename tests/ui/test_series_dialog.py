import pytest

from ceap_gui import Prosumer, Scenario
from ceap_gui.model import series
from ceap_gui.model.selection import Selection
from ceap_gui.ui.dialogs.series_dialog import SeriesDialog, choose_series
from tests.support import SAMPLES


def opened(user, path):
    user.start_from(Scenario(prosumers=[Prosumer("a")]))
    user.document.select(Selection.of(["a"]))
    choose_series(user.window, user.document, path=path)
    return user.window.findChild(SeriesDialog)


def test_a_running_total_is_summed_up_questioned_and_used(user):
    dialog = opened(user, SAMPLES / "series" / "running-total-reset.csv")
    user.until(dialog.ok.isEnabled)
    assert (
        dialog.summary.text()
        == "2026-04-15 00:00 to 2026-04-16 00:00, total 21.91 kWh, 1 slot without a reading."
    )
    dialog.picker.kind.setCurrentText("Per slot")
    assert not dialog.ok.isEnabled()
    user.until(dialog.ok.isEnabled)
    assert "a home uses about 10" in dialog.complaint.text() and "--" not in dialog.complaint.text()
    dialog.picker.kind.setCurrentText("Running total")
    dialog.picker.zone.setText("UTC")
    dialog.picker.zone.editingFinished.emit()
    user.until(dialog.ok.isEnabled)
    user.click_button("Use It", dialog)
    home = user.scenario.prosumer("a").household
    assert series.net_demand(user.scenario, home, range(2)) == pytest.approx([0.959, 1.657])


def test_a_refusal_is_answered_in_place(user, tmp_path):
    text = (SAMPLES / "series" / "coarse-rows-bridged.csv").read_text().replace(" (kWh)", "")
    (tmp_path / "m.csv").write_text(text)
    dialog = opened(user, tmp_path / "m.csv")
    user.until(lambda: "see Unit" in dialog.complaint.text())
    dialog.picker.unit.setCurrentText("kWh")
    user.until(dialog.ok.isEnabled)
    assert "total 53.96 kWh, no gaps" in dialog.summary.text()
    dialog.reject()
