from pathlib import Path

from ceap_gui import Row
from ceap_gui.ui.dialogs.import_dialog import ImportDialog
from tests.support import SAMPLES


def dialog_for(user, *paths):
    user.window.sources.open_or_import(list(paths))
    dialog = user.window.findChild(ImportDialog)
    user.until(lambda: dialog.ok.isEnabled() or dialog.complaint.text())
    return dialog


def test_a_grid_is_imported_with_the_users_prices(user):
    dialog = dialog_for(user, SAMPLES / "feeder.m")
    assert "Applied line 25" in dialog.summary.toPlainText()
    dialog.activateWindow()
    user.until(dialog.isActiveWindow)
    dialog.fields["load"].line.setFocus()
    user.press("Ctrl+A")
    user.type("450\t")
    user.until(lambda: "up to 45 ¢/kWh" in dialog.summary.toPlainText())
    user.click_button("Import", dialog)
    assert user.scenario.prosumer("2").offer == (Row(0, 85, 45),) and user.document.modified
    assert user.result().traded == 235


def test_a_column_is_corrected_and_the_table_added_as_one_undo_step(user, tmp_path):
    start = user.scenario
    (tmp_path / "m.csv").write_text("Who,Buys,Bid\n2,1,9\n")
    dialog = dialog_for(user, tmp_path / "m.csv")
    assert "No header row" in dialog.complaint.text() and user.scenario is start
    for box, field in zip(dialog.previews[0].boxes, ("id", "buys", "buy-price"), strict=True):
        box.setCurrentText(field)
    user.click_button("Add to the open", dialog)
    user.until(dialog.ok.isEnabled)
    user.click_button("Import", dialog)
    assert user.scenario.prosumer("2").offer == (Row(0, 1, 9),) and user.scenario.links == start.links
    user.document.history.undo()
    assert user.scenario == start


def test_a_table_named_on_the_command_line_is_found_in_the_users_folder(new_user, tmp_path, monkeypatch):
    (tmp_path / "links.csv").write_text("from,to,capacity\na,b,3\nb,c,2\n")
    monkeypatch.chdir(tmp_path)
    user = new_user(Path("links.csv"))
    dialog = user.window.findChild(ImportDialog)
    user.until(dialog.ok.isEnabled)
    user.click_button("Import", dialog)
    assert [link.capacity for link in user.scenario.links] == [3, 2]
