"""The `ceap-gui` command."""

import argparse
import signal
import sys
from pathlib import Path

from ceap_gui import __version__
from ceap_gui.jobs.process import start_ahead
from ceap_gui.jobs.spot import WARM_UP
from ceap_gui.ui import preflight


def main() -> int:
    parser = argparse.ArgumentParser(prog="ceap-gui", description="Draw a grid and clear its energy market.")
    parser.add_argument("file", nargs="?", type=Path, help="a scenario to open")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    options = parser.parse_args()
    start_ahead(WARM_UP)
    if problem := preflight.library_problem() or preflight.display_problem():
        print(problem, file=sys.stderr)
        return 1

    from PySide6.QtWidgets import QApplication

    from ceap_gui.ui import application, crash_log
    from ceap_gui.ui.window import MainWindow

    app = QApplication(sys.argv[:1])
    application.prepare(app)
    crash_log.install()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the recovery copy makes Ctrl+C safe
    window = MainWindow()
    window.files.start(options.file)
    window.show()
    return app.exec()
