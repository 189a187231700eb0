"""Help > Copy Details for a Bug Report: the versions, the latest log lines and the latest errors."""

import logging
from collections import deque
from pathlib import Path

from PySide6.QtCore import qVersion
from PySide6.QtGui import QGuiApplication

from ceap_gui import __version__
from ceap_gui.jobs.log_relay import FORMAT, PACKAGE_LOG
from ceap_gui.ui.shell import crash_log
from ceap_gui.ui.widgets.banner import Banner

MAX_LINES = 300
_MAX_LINE_LENGTH = 1_000
_MAX_ERROR_LENGTH = 10_000


class _Memory(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.setFormatter(logging.Formatter(FORMAT))
        self.lines: deque[str] = deque(maxlen=MAX_LINES)

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(self.format(record)[:_MAX_LINE_LENGTH])


_memory = _Memory()


def keep_log() -> None:
    PACKAGE_LOG.addHandler(_memory)
    PACKAGE_LOG.setLevel(logging.INFO)


def copy(banner: Banner) -> None:
    QGuiApplication.clipboard().setText(_details())
    banner.post(
        "bug-report",
        "The versions and the log are on the clipboard. Errors may name files or prosumers, "
        "so read it before you send it.",
    )


def _details() -> str:
    from ceap_gui.jobs.versions import versions

    lines = [*versions(__version__), f"Qt {qVersion()} on {QGuiApplication.platformName()}"]
    lines += ["", "Log", *_memory.lines.copy()]
    if errors := _latest_errors():
        lines += ["", "Latest errors, also of earlier runs", errors]
    text, home = "\n".join(lines), Path.home()
    return text.replace(str(home), "~") if home.name else text


def _latest_errors() -> str:
    try:
        return crash_log.location().read_text("utf-8", errors="replace")[-_MAX_ERROR_LENGTH:]
    except OSError:
        return ""
