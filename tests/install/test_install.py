import os
import subprocess
import sys
import zipfile

import pytest

import ceap_gui
from ceap_gui.markets.curves.choice import compiled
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


SOLVE = """
import ceap_gui
from ceap_gui.markets.curves.choice import compiled
print(bool(compiled()), ceap_gui.solve(ceap_gui.generate(60), solver="tree").status)
"""


def unpack_a_wheel(folder, **variables):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(command, cwd=ROOT, env=os.environ | variables, check=True)
    with zipfile.ZipFile(path := next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return path.name


@pytest.mark.skipif(sys.platform == "win32", reason="its compiler cannot be hidden by a variable")
@pytest.mark.parametrize("has_compiler", [False, True])
def test_a_wheel_is_built_with_or_without_a_compiler(tmp_path, has_compiler):
    if has_compiler and not compiled():
        pytest.skip("there is no compiler")
    name = unpack_a_wheel(tmp_path, **({} if has_compiler else {"CC": "absent", "CXX": "absent"}))
    assert ("-cp311-abi3-" if has_compiler else "-py3-none-any") in name
    printed = subprocess.run([sys.executable, "-c", SOLVE], cwd=tmp_path, capture_output=True, text=True)
    assert printed.stdout.split() == [str(has_compiler), "optimal"], printed.stderr


def test_the_wheel_runs_every_view_outside_the_checkout(tmp_path):
    unpack_a_wheel(tmp_path)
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
