"""Set-up that holds for the whole process."""

import gc

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from ceap_gui.files.resources import RESOURCES
from ceap_gui.ui.shell import bug_report
from ceap_gui.ui.widgets import appearance


def prepare(app: QApplication) -> None:
    bug_report.keep_log()
    app.setApplicationName("CEAP GUI")
    app.setApplicationDisplayName("CEAP GUI")
    app.setDesktopFileName("ceap-gui")
    app.setWindowIcon(QIcon(str(RESOURCES / "icons" / "ceap-gui.svg")))
    app.setStyle("Fusion")
    appearance.apply()
    app.styleHints().colorSchemeChanged.connect(appearance.apply)
    _collect_garbage_on_this_thread(app)


def _collect_garbage_on_this_thread(app: QApplication) -> None:
    """Left alone, Python may free a cycle of Qt objects on a worker thread, which crashes."""
    gc.disable()
    gc.freeze()  # the imported modules would make each full collection a visible stall
    timer = QTimer(app, interval=1000)
    timer.timeout.connect(_collect_what_is_due)
    timer.start()


def _collect_what_is_due() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        gc.collect(2 if old >= 3 else 1 if middle >= 10 else 0)
