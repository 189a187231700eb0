"""Prompts, recovery copies, outside changes and faults."""

import subprocess
import sys

from ceap_gui import Row, load, replace, save
from ceap_gui.ui.document.recovery import find_orphan
from ceap_gui.ui.document.storage import state_folder
from ceap_gui.ui.shell import crash_log
from tests.support import ROOT, case, wait_until

EDITS_THEN_WAITS = """
from PySide6.QtWidgets import QApplication
from ceap_gui.ui.shell.window import MainWindow
app = QApplication([])
window = MainWindow()
window.files.start(None)
window.commands["add-solar"].trigger()
app.exec()
"""


def opened(user, tmp_path):
    save(user.scenario, tmp_path / "s.json")
    user.window.files.open(tmp_path / "s.json")
    return tmp_path / "s.json"


def test_work_survives_a_killed_process(new_user):
    with subprocess.Popen([sys.executable, "-c", EDITS_THEN_WAITS], cwd=ROOT) as process:
        wait_until(lambda: list(state_folder().glob("recovery/*.json")), 60)
        assert find_orphan() is None
        process.kill()
    user = new_user()
    assert "(5 prosumers)" in user.window.banner.text("recovery")
    user.click_button("Recover")
    assert user.scenario.prosumers[-1].kind == "solar" and user.document.modified
    assert list(state_folder().glob("recovery/*.json")) == [user.window.files.recovery.file]


def test_two_windows_keep_their_own_copies(user, new_user):
    user.press("1")
    other = new_user()
    other.press("2")
    mine, theirs = user.window.files.recovery.file, other.window.files.recovery.file
    user.until(lambda: mine.exists() and theirs.exists())
    assert not new_user().window.banner.text("recovery")
    other.answering("Don't Save")
    other.window.close()
    assert mine.exists() and not theirs.exists()


def test_the_prompt_can_cancel_or_save(user, tmp_path):
    path = opened(user, tmp_path)
    user.press("1")
    user.answering("Cancel")
    assert not user.window.close() and len(user.scenario.prosumers) == 5
    user.refocus()
    user.answering("Save")
    user.press("Ctrl+N")
    assert len(load(path).prosumers) == 5 and not user.scenario.prosumers
    user.window.files.recent_menu.aboutToShow.emit()
    user.window.files.recent_menu.actions()[0].trigger()
    assert user.document.path == path


def test_an_outside_change_is_noticed_before_it_is_overwritten(user, tmp_path):
    path = opened(user, tmp_path)
    save(replace(case("four-prosumers"), name="Theirs"), path)
    user.press("1")
    user.answering("Cancel")
    user.press("Ctrl+S")
    assert load(path).name == "Theirs" and user.document.modified
    user.refocus()
    user.answering("Overwrite")
    user.press("Ctrl+S")
    assert load(path) == user.scenario


def test_a_half_typed_cell_is_committed_or_flagged_on_save(user, tmp_path):
    path, table = opened(user, tmp_path), user.market.offer.rows.table
    user.click("1")
    user.click_cell(table, 0, 2)
    user.type("7x")
    user.press("Ctrl+S")
    assert load(path).prosumer("1").offer[0] == Row(-1, 0, 7)
    user.click_cell(table, 2, 0)
    user.type("12")
    user.click("2")
    user.press("Ctrl+S")
    assert "the marked cells in the offer of 1" in user.window.banner.text("file")
    user.click("1")
    assert table.cells[2] == ["12", "", ""]


def test_a_half_typed_name_is_saved(user, tmp_path):
    path = opened(user, tmp_path)
    user.double_click("1")
    user.type("Mill")
    user.press("Ctrl+S")
    assert load(path).prosumer("1").name == "Mill"


def test_a_failed_save_says_so_and_keeps_the_work_modified(user, tmp_path):
    user.document.path = tmp_path / "gone" / "s.json"
    user.press("1", "Ctrl+S")
    assert "was not saved" in user.window.banner.text("file") and user.document.modified


def test_an_unexpected_exception_gives_a_message_and_a_log(user, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", crash_log.report)
    user.window.commands.add("faulty", "Faulty", lambda: 1 / 0, ["Ctrl+Alt+F"])
    user.press("1", "Ctrl+Alt+F", "2")
    assert "errors.log" in user.window.banner.text("fault") and len(user.scenario.prosumers) == 6
    assert "ZeroDivisionError" in (state_folder() / "errors.log").read_text()
