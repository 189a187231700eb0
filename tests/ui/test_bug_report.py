import logging
from pathlib import Path

from PySide6.QtWidgets import QApplication

from ceap_gui import __version__
from ceap_gui.ui.shell import bug_report, crash_log


def copied(user):
    user.window.commands["bug-report"].trigger()
    return QApplication.clipboard().text()


def test_help_copies_the_versions_the_log_and_the_errors(user):
    user.result()
    crash_log.log(OSError(f"no {Path.home() / 'street.json'}"))
    text = copied(user)
    assert text.startswith(f"CEAP GUI {__version__}") and "highspy 1." in text and "Qt 6." in text
    assert "optimal in" in text and f"OSError: no {Path('~', 'street.json')}" in text
    assert "Latest errors" in text and "clipboard" in user.window.banner.text("bug-report")


def test_a_long_log_keeps_its_latest_lines(user):
    user.result()
    for number in range(2 * bug_report.MAX_LINES):
        logging.getLogger("ceap_gui.test").info("line %d.", number)
    text = copied(user)
    assert "line 0." not in text and f"line {2 * bug_report.MAX_LINES - 1}." in text
