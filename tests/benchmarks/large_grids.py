"""How soon the window draws arrows on 2,000 prosumers: first, and after an edit."""

import random
import statistics
import time

from PySide6.QtCore import QEventLoop
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ceap_gui import generate, load
from ceap_gui.model import edits
from ceap_gui.model.layout import with_positions
from tests.benchmarks.feeders import CASES
from tests.benchmarks.inputs import reference
from tests.benchmarks.timing import compare, duration, seconds
from tests.benchmarks.window import close_window, open_window, wait_for_result


def grid(name):
    path = reference(f"cases/{name}.json")
    return with_positions(load(path) if path else generate(**CASES[name]))


def first_arrows(window, name):
    """Drawn but never solved, so that the solver remembers nothing of it."""
    clearing, drawn = window.market.clearing, []
    clearing.set_automatic(False)
    window.files.show(grid(name))
    QTest.qWait(1000)
    window.market.changed.connect(lambda: clearing.so_far and drawn.append(clearing.so_far))
    start = time.perf_counter()
    clearing.solve()
    while not drawn and clearing.result is None:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.canvas.repaint()
    first = time.perf_counter() - start
    wait_for_result(window)
    compare(f"First arrows on {name}", first, "those of the proof", time.perf_counter() - start)
    if drawn:
        print(f"    They are {1 - drawn[0].welfare / clearing.result.welfare:.3%} below the optimum")
    clearing.set_automatic(True)


def after_edits(window, name):
    rng, document, times = random.Random(1), window.document, []
    window.files.show(grid(name))
    first = seconds(lambda: wait_for_result(window))

    def edit():
        keys, capacity = [rng.choice(document.scenario.link_keys)], rng.randint(15, 60) / 10
        document.edit("Edit", edits.update_links(document.scenario, keys, capacity=capacity))
        wait_for_result(window)

    for _ in range(21):
        QTest.qWait(500)  # a person's pause, in which the panels catch up
        times.append(seconds(edit))
    compare(f"Edit to arrows on {name}, median of 21", statistics.median(times), "its first arrows", first)
    print(f"    Slowest: {duration(max(times))}")
    document.history.setClean()


def main():
    window = open_window()
    QTest.qWait(2000)
    first_arrows(window, "meshed-2000")
    for name in ("radial-2000", "concave-2000"):
        after_edits(window, name)
    close_window(window)
