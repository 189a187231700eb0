import os
import subprocess
import sys
import zipfile

import pytest

import ceap_gui
from tests.support import ROOT

START = """
import os, sys, time
from PySide6.QtWidgets import QApplication
import ceap_gui
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.ui import launch
from ceap_gui.ui.shell.window import MainWindow

def until_cleared(app):
    window = MainWindow.open_windows[0]
    while window.market.clearing.result is None:
        app.processEvents()
    print(ceap_gui.__file__.startswith(os.getcwd()), window.market.clearing.result.welfare)
    print(app.windowIcon().pixmap(32).isNull())
    window.close()
    examples = {"auction": "two-players", "balancing": "balancing-street", "year": "derived-offers"}
    for market, example in examples.items():
        window = MainWindow()
        window.files.show(ceap_gui.load(EXAMPLES / f"{example}.json"))
        window.markets.show(market)
        window.market.clearing.solve()
        while window.market.clearing.running:
            app.processEvents()
            time.sleep(0.01)
        if window.market.clearing.result is not None:
            print(market)
        window.close()

QApplication.exec = until_cleared
sys.exit(launch.main())
"""


def test_the_wheel_runs_every_view_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    scripts = next(tmp_path.glob("*.dist-info/entry_points.txt")).read_text()
    assert "ceap = ceap_gui.cli.main:main" in scripts and "ceap-gui = ceap_gui.ui.launch:main" in scripts
    assert next(tmp_path.glob("*.whl")).name.startswith(f"ceap_gui-{ceap_gui.__version__}-")
    done = subprocess.run(
        [sys.executable, "-c", START], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert done.stdout.split() == ["True", "2.0", "False", "auction", "balancing", "year"], done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_what_to_do():
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    command = [sys.executable, "-m", "ceap_gui.ui"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and "no display" in done.stderr and "xvfb-run" in done.stderr
