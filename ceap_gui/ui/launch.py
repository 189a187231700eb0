"""The `ceap-gui` command. It imports late, so that whatever fails to load can be reported."""

import argparse
import contextlib
import signal
import sys
import traceback
from pathlib import Path
from typing import NoReturn

from ceap_gui import __version__
from ceap_gui.ui.shell import alert, preflight


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        alert.show(f"{self.format_usage()}{self.prog}: error: {message}")
        sys.exit(2)


def main() -> int:
    parser = _Parser(prog="ceap-gui", description="Draw a grid and clear its energy market.")
    parser.add_argument("file", nargs="?", type=Path, help="a scenario to open")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    options = parser.parse_args()
    try:
        return _run(options.file)
    except Exception as error:
        _report_failed_start(error)
        return 1


def _run(file: Path | None) -> int:
    from ceap_gui.jobs.process import start_ahead
    from ceap_gui.jobs.spot import WARM_UP

    start_ahead(WARM_UP)
    if problem := preflight.library_problem() or preflight.display_problem():
        alert.show(problem)
        return 1

    from PySide6.QtWidgets import QApplication

    from ceap_gui.ui.shell import application, crash_log
    from ceap_gui.ui.shell.welcome import welcome_once
    from ceap_gui.ui.shell.window import MainWindow

    app = QApplication(sys.argv[:1])
    application.prepare(app)
    crash_log.install()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the recovery copy makes Ctrl+C safe
    window = MainWindow()
    window.files.start(file)
    if file is None:
        welcome_once(window, window.files, window.banner)
    window.show()
    return app.exec()


def _report_failed_start(error: Exception) -> None:
    text = f"CEAP GUI could not start.\n{type(error).__name__}: {error}"
    with contextlib.suppress(Exception):  # the log may need the very thing that failed to load
        from ceap_gui.ui.shell import crash_log

        text += f"\nDetails are in {crash_log.log(error)}."
    alert.show(text, "".join(traceback.format_exception(error)))
