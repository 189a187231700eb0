import gc
import threading

import psutil
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from ceap_gui.jobs.process import close_idle_processes
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.shell import application
from ceap_gui.ui.shell.window import MainWindow
from tests.ui.user import User


@pytest.fixture(scope="session")
def prepared_app(qapp, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CEAP_GUI_HOME", str(tmp_path_factory.mktemp("home")))
        application.prepare(qapp)
    return qapp


@pytest.fixture
def new_user(prepared_app, qtbot, monkeypatch):
    """Opens windows, and fails the test if closing them leaves a thread, a process or a widget behind."""
    close_idle_processes()
    children = set(psutil.Process().children(recursive=True))

    def open_window(path=None):
        window = MainWindow()
        window.files.start(path)
        window.showNormal()
        window.resize(1366, 740)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return User(window, qtbot)

    yield open_window
    monkeypatch.setattr(questions, "ask", lambda *_: 1)
    for window in list(MainWindow.open_windows):
        window.close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    close_idle_processes()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith("ceap")]
    assert set(psutil.Process().children(recursive=True)) <= children


@pytest.fixture
def user(new_user):
    """At the paper's market, already cleared."""
    user = new_user()
    user.result()
    return user
