from datetime import date, datetime, time

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QCalendarWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.shell.clock_form import ClockForm
from ceap_gui.ui.widgets.date_fields import DateField
from ceap_gui.ui.widgets.typed_dates import read_moment


def type_into(qtbot, field, text):
    field.line.selectAll()
    qtbot.keyClicks(field.line, text)
    qtbot.keyClick(field.line, Qt.Key.Key_Return)


@pytest.fixture
def field(prepared_app, qtbot):
    field = DateField()
    qtbot.addWidget(field)
    field.offer(date(2011, 7, 1), date(2012, 6, 30), date(2011, 7, 1))
    return field


@pytest.mark.parametrize(
    "text",
    ["2012-01-15", "15.1.2012", "1/15/2012", "15/01/2012", "20120115", "Sun, Jan 15th, 2012", "15-Jan-2012"],
)
def test_a_typed_date_is_that_date(field, qtbot, text):
    type_into(qtbot, field, text)
    assert (field.day, field.line.text(), field.complaint.text()) == (date(2012, 1, 15), "2012-01-15", "")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("01/02/2012", "2 January (2012-01-02) or 1 February (2012-02-01)"),
        ("2013-01-15", "outside the period, 2011-07-01 to 2012-06-30"),
        ("2012-02-30", "calendar has no"),
        ("12-01-15", "four digits"),
        ("soon", "not a date"),
    ],
)
def test_a_doubtful_date_stays_as_typed_with_the_reason(field, qtbot, text, reason):
    type_into(qtbot, field, text)
    assert (field.day, field.line.text()) == (date(2011, 7, 1), text)
    assert reason in field.complaint.text() and field.commit_typing()


def test_the_calendar_replaces_refused_text(field, qtbot):
    type_into(qtbot, field, "soon")
    field.show_calendar()
    field.findChild(QCalendarWidget).clicked.emit(QDate(2012, 3, 4))
    assert (field.day, field.line.text(), field.complaint.text()) == (date(2012, 3, 4), "2012-03-04", "")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Sonntag, 15. Januar 2012", date(2012, 1, 15)),
        ("15 de enero de 2012", date(2012, 1, 15)),
        ("1er février 2012", date(2012, 2, 1)),
        ("15 января 2012 г.", date(2012, 1, 15)),
        ("2012年1月15日", date(2012, 1, 15)),
        ("\u200f٢٠١٢/٠١/١٥", date(2012, 1, 15)),
        ("01.02.2012 18.30 Uhr", datetime(2012, 2, 1, 18, 30)),
        ("2012-01-15T18:30:00", datetime(2012, 1, 15, 18, 30)),
        ("1/15/2012 12:05\u202fAM", datetime(2012, 1, 15, 0, 5)),
        ("2012-01-15 24:00", datetime(2012, 1, 16)),
        ("18h30", time(18, 30)),
        ("6 pm", time(18)),
    ],
)
def test_pasted_text_in_other_languages(text, meant):
    assert read_moment(text) == meant


@pytest.mark.parametrize(
    "text", ["2012-01-15 18:30+01:00", "2012-01-15 18:30 CET", "25:00", "13 pm", "15 listopada 2012"]
)
def test_what_cannot_be_placed_is_refused(text):
    with pytest.raises(ScenarioError):
        read_moment(text)


def test_the_start_is_typed_in_any_form(user, qtbot):
    start = user.window.findChild(ClockForm).start
    type_into(qtbot, start, "15.1.2012 6:30")
    assert user.document.file.start == start.line.text() == "2012-01-15 06:30"
    type_into(qtbot, start, "3/4/2012")
    assert user.document.file.start == "2012-01-15 06:30" and "could be" in start.complaint.text()
