"""Launch, and the time from an edit to repainted arrows on a hand-drawn grid of 20."""

import random
import statistics

from PySide6.QtCore import QEventLoop
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ceap_gui import Link, Prosumer, Scenario
from ceap_gui.markets.spot.clearing import clear
from ceap_gui.model import edits
from ceap_gui.model.kinds import KINDS
from ceap_gui.model.layout import with_positions
from ceap_gui.model.selection import Selection
from ceap_gui.ui.shell import application
from ceap_gui.ui.shell.window import MainWindow
from tests.benchmarks.timing import compare, duration, run_python, seconds

BARE = "from PySide6.QtWidgets import *; a = QApplication([]); w = QWidget(); w.show(); a.processEvents()"
LAUNCH = """
import os
from PySide6.QtWidgets import QApplication
from ceap_gui.ui import launch

def until_cleared(app):
    from ceap_gui.ui.shell.window import MainWindow
    window = MainWindow.open_windows[0]
    while window.market.clearing.result is None:
        app.processEvents()
    window.repaint()
    os._exit(0)

QApplication.exec = until_cleared
launch.main()
"""


def open_window():
    if not QApplication.instance():
        application.prepare(QApplication([]))
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 768)
    return window


def wait_for_result(window):
    while window.market.clearing.result is None:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.canvas.repaint()


def close_window(window):
    window.document.history.setClean()
    window.close()


def hand_drawn(rng):
    """Every kind of prosumer, on a tree with two loops."""
    kinds = [KINDS["grid"], *rng.choices([kind for kind in KINDS.values() if kind.key != "grid"], k=19)]
    prosumers = []
    for index, kind in enumerate(kinds):
        answers = tuple(round(default * rng.uniform(0.75, 1.25), 1) for default in kind.defaults)
        prosumers.append(Prosumer(str(index), offer=kind.offer(answers), kind=kind.key))
    pairs = [(rng.randrange(i), i) for i in range(1, 20)] + [rng.sample(range(20), 2) for _ in range(2)]
    links = tuple(Link(str(a), str(b), rng.randint(3, 15)) for a, b in pairs)
    return with_positions(Scenario(prosumers=tuple(prosumers), links=links))


def main():
    launch, bare = (seconds(lambda code=code: run_python("-c", code), 5) for code in (LAUNCH, BARE))
    compare("Launch until the example is cleared and painted", launch, "an empty Qt window", bare)
    rng, window = random.Random(1), open_window()
    document, updates, solves = window.document, [], []

    def edit():
        keys = [rng.choice(document.scenario.link_keys)]
        document.edit("Edit", edits.update_links(document.scenario, keys, capacity=rng.uniform(1, 15)))
        wait_for_result(window)

    for _ in range(5):
        window.files.show(hand_drawn(rng))
        document.select(Selection.of(["3"]))
        wait_for_result(window)
        for _ in range(20):
            QTest.qWait(120)  # a person's pause, in which the panels catch up
            updates.append(seconds(edit))
            solves.append(seconds(lambda: clear(document.scenario)))
    close_window(window)
    compare(
        "Edit to arrows, median of 100",
        statistics.median(updates),
        "the solve alone",
        statistics.median(solves),
    )
    print(f"  Slowest of the 100: {duration(max(updates))}")
