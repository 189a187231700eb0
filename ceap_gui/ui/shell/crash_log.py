"""Turns an unexpected exception into a log entry and a message, and lets the window carry on."""

import contextlib
import logging
import sys
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from ceap_gui import __version__
from ceap_gui.ui.document.storage import state_folder
from ceap_gui.ui.shell import alert
from ceap_gui.ui.widgets.banner import Banner

_MAX_BYTES = 1_000_000
_log = logging.getLogger(__name__)


def install() -> None:
    sys.excepthook = report


def location() -> Path:
    return state_folder() / "errors.log"


def log(error: BaseException) -> Path:
    _log.error("%s: %s", type(error).__name__, error)
    path = location()
    trace = "".join(traceback.format_exception(error))
    entry = f"{datetime.now():%Y-%m-%d %H:%M:%S} version {__version__}\n{trace}\n"
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MAX_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(entry)
    return path


def report(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
    path = log(error)
    windows = [QApplication.activeWindow(), *QApplication.topLevelWidgets()]
    banner = next(
        (b for w in windows if w and w.isVisible() and (b := w.findChild(Banner, "messages"))), None
    )
    if banner:
        banner.post(
            "fault",
            f"Something went wrong ({kind.__name__}). Your scenario is intact. Details are in {path}.",
            "error",
        )
    else:
        text = f"Something went wrong ({kind.__name__}). Details are in {path}."
        alert.show(text, "".join(traceback.format_exception(error)))
