"""A start-up error is seen even without a console."""

import os
import subprocess
import sys

import pytest

from ceap_gui.ui.document.storage import state_folder
from tests.support import ROOT

WITHOUT_CONSOLE = """
import ctypes, os, sys, types
from ceap_gui.ui.shell import alert
from ceap_gui.ui import launch
def box(owner, text, title, flags):
    os.write(1, text.encode())
ctypes.windll = types.SimpleNamespace(user32=types.SimpleNamespace(MessageBoxW=box))
alert.sys = types.SimpleNamespace(platform="win32", stderr=None)
alert.os = types.SimpleNamespace(environ={{}})
sys.stdout = sys.stderr = None
{fault}
sys.exit(launch.main())
"""


@pytest.mark.parametrize(
    "fault, said, status",
    [
        ("sys.modules['PySide6'] = None", "Qt cannot be loaded", 1),
        ("sys.modules['msgspec'] = None", "msgspec", 1),
        ("sys.argv.append('--colour')", "unrecognized arguments: --colour", 2),
        (
            "from ceap_gui.ui.shell import application; application.prepare = lambda app: 1 / 0",
            "errors.log",
            1,
        ),
    ],
)
def test_on_windows_it_appears_in_a_box(fault, said, status):
    script = WITHOUT_CONSOLE.format(fault=fault)
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert said in done.stdout and done.returncode == status
    if said == "errors.log":
        assert "ZeroDivisionError" in (state_folder() / "errors.log").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="uses a shell script as the dialog program")
def test_on_linux_a_dialog_program_stands_in_for_qt(tmp_path):
    (tmp_path / "zenity").write_text(f'#!/bin/sh\necho "$@" > "{tmp_path}/shown"\n')
    (tmp_path / "zenity").chmod(0o755)
    script = "import sys; sys.modules['PySide6'] = None; import ceap_gui.ui.__main__"
    environment = os.environ | {"PATH": str(tmp_path), "WAYLAND_DISPLAY": "none", "QT_QPA_PLATFORM": ""}
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True)
    assert "Qt cannot be loaded" in (tmp_path / "shown").read_text()
    assert b"Qt cannot be loaded" in done.stderr and done.returncode == 1
