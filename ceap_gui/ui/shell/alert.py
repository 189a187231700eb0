"""Tells of an error when there is no window to show it in, and perhaps neither Qt nor a console."""

import contextlib
import ctypes
import os
import shutil
import subprocess
import sys

_TITLE = "CEAP GUI"
_WIN32_ERROR_IN_FRONT = 0x10 | 0x10000  # MB_ICONERROR | MB_SETFOREGROUND
# Each takes the text as its last argument.
_DIALOG_PROGRAMS = (
    ("zenity", "--error", "--no-markup", "--title", _TITLE, "--text"),
    ("kdialog", "--title", _TITLE, "--error"),
    ("osascript", "-e", "on run argv", "-e", f'display alert "{_TITLE}" message item 1 of argv', "-e", "end"),
    ("xmessage", "-center", "-title", _TITLE),
)


def show(text: str, details: str = "") -> None:
    """Writes to standard error. Unless that is a terminal, the text also appears in a box."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"{details}{text}", file=sys.stderr, flush=True)
            if sys.stderr.isatty():
                return
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return  # nobody is there to close a box
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, _WIN32_ERROR_IN_FRONT)
    elif not _show_with_qt(text):
        _show_with_a_program(text)


def _show_with_qt(text: str) -> bool:
    """Only if Qt is running already: starting it may be what failed."""
    widgets = sys.modules.get("PySide6.QtWidgets")
    if widgets is None or widgets.QApplication.instance() is None:
        return False
    from PySide6.QtCore import Qt

    box = widgets.QMessageBox(widgets.QMessageBox.Icon.Critical, _TITLE, text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()
    return True


def _show_with_a_program(text: str) -> None:
    if sys.platform != "darwin" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return
    for program, *arguments in _DIALOG_PROGRAMS:
        if path := shutil.which(program):
            with contextlib.suppress(OSError):
                subprocess.run([path, *arguments, text], capture_output=True, check=False)
                return
