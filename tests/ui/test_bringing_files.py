import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from ceap_gui.cli.main import main
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.selection import Selection
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import FormDialog
from ceap_gui.ui.dialogs.import_dialog import ImportDialog
from ceap_gui.ui.dialogs.series_dialog import SeriesDialog

SCENARIO = EXAMPLES / "four-prosumers.json"


@pytest.fixture
def files(tmp_path):
    hours = "".join(f"2012-01-{day} {hour:02}:00,{day}\n" for day in (14, 15) for hour in range(24))
    texts = {
        "meter.csv": "Time,Use (kWh)\n" + hours,
        "prices.csv": "Time,Price (EUR/MWh)\n" + hours,
        "members.csv": "Id,Name\na,Ada\n",
        "letter.pdf": "%PDF-1.4",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    return {name.split(".")[0]: tmp_path / name for name in texts}


def drop(user, *paths):
    """On the canvas, which covers the middle of the window."""
    data, point = QMimeData(), user.window.rect().center()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPointF(point), *rest), QDropEvent(QPointF(point), *rest)):
        QApplication.sendEvent(user.window.windowHandle(), event)


def shown(user, kind):
    def find():
        return [each for each in user.window.findChildren(kind) if each.isVisible()]

    user.until(lambda: bool(find()))
    if kind is not FormDialog:
        user.until(find()[0].ok.isEnabled)
    return find()[0]


def test_a_price_file_goes_to_the_selected_prosumer_as_prices(user, files):
    user.document.select(Selection(frozenset("2")))
    drop(user, files["prices"])
    dialog = shown(user, SeriesDialog)
    assert dialog.field.currentData() == "prices"
    dialog.ok.click()
    assert user.scenario.prosumer("2").household


def test_a_new_prosumer_is_offered_and_goes_again_on_cancel(user, files, monkeypatch):
    before = user.scenario
    monkeypatch.setattr(questions, "choose_sources", lambda *_, **__: [files["meter"]])
    user.press("Ctrl+O")
    user.click_button("OK", shown(user, FormDialog))
    dialog = shown(user, SeriesDialog)
    assert user.scenario.prosumers[-1].name == "meter"
    dialog.day.line.selectAll()
    user.qtbot.keyClicks(dialog.day.line, "2012-01-16\r")
    assert dialog.isVisible() and "outside the period" in dialog.day.complaint.text()
    dialog.reject()
    assert user.scenario == before


def test_series_wait_for_their_table_and_are_asked_for_in_turn(user, files):
    drop(user, files["meter"], files["letter"], files["members"], files["prices"])
    shown(user, ImportDialog).ok.click()
    for name in ("meter", "prices"):
        question = shown(user, FormDialog)
        question.rows["It is for"].setCurrentText("Ada (a)")
        user.click_button("OK", question)
        dialog = shown(user, SeriesDialog)
        assert dialog.picker.path == files[name]
        dialog.ok.click()
    assert [bool(p.household) for p in user.scenario.prosumers] == [True]


def test_an_unknown_file_is_told_what_is_accepted(user, files, monkeypatch):
    posts = []
    monkeypatch.setattr(user.window.banner, "post", lambda _, text, *rest: posts.append(text))
    drop(user, files["letter"])
    user.until(lambda: bool(posts))
    assert "letter.pdf" in posts[0] and ".graphml" in posts[0]


def test_commands_say_where_a_file_belongs(files, tmp_path, capsys):
    for words, advice in (
        (["import", files["meter"], "-o", tmp_path / "out.json"], "`ceap series`"),
        (["solve", files["meter"]], "`ceap series`"),
        (["solve", files["members"]], "`ceap import`"),
        (["solve", files["letter"]], ".graphml"),
        (["series", files["members"]], "`ceap import`"),
        (["series", SCENARIO], "`ceap solve`"),
    ):
        assert main(list(map(str, words))) == 2
        assert advice in capsys.readouterr().err
