"""Frames a second, and the longest stall of the window, with 3,000 prosumers."""

import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QPointF, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ceap_gui import generate, save
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from tests.benchmarks.timing import duration, seconds
from tests.benchmarks.window import close_window, open_window


def longest_stall(action, done):
    beats, timer = [time.perf_counter()], QTimer(interval=2)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()
    action()
    quiet_until = None
    while quiet_until is None or time.perf_counter() < quiet_until:
        QApplication.processEvents()
        time.sleep(0.001)
        if quiet_until is None and done():
            quiet_until = time.perf_counter() + 0.7  # the panels follow a little later
    return max(later - earlier for earlier, later in pairwise(beats))


def main():
    window = open_window()
    canvas, document = window.canvas, window.document
    QTest.qWait(500)

    def cleared():
        return len(document.scenario.prosumers) == 3000 and window.market.clearing.result

    def edit():
        document.edit(
            "Edit", edits.update_links(document.scenario, document.scenario.link_keys[-1:], capacity=1.0)
        )

    with tempfile.TemporaryDirectory() as folder:
        save(generate(3000), Path(folder, "feeder.json"))
        opening = longest_stall(lambda: window.files.open(Path(folder, "feeder.json")), cleared)
    print(
        f"  Longest stall: {duration(opening)} opening and solving, "
        f"{duration(longest_stall(edit, cleared))} after an edit"
    )
    document.select(Selection.of(["1500"]))
    ticks = iter(range(10**6))
    moves = {
        "pan": lambda: canvas.set_view(canvas.view.panned(QPointF(3, 1) * (-1) ** next(ticks))),
        "zoom": lambda: canvas.zoom(1.02 ** (-1) ** next(ticks), canvas.frame.anchor("1500")),
        "drag": lambda: canvas.preview(shift=(next(ticks) % 50 + 1.0, 0.0)),
    }
    for zoom in (1, 4, 16, 64):
        canvas.fit()
        canvas.zoom(zoom, canvas.frame.anchor("1500"))
        rates = {
            name: 1 / seconds(lambda move=move: (move(), canvas.repaint()), 30)
            for name, move in moves.items()
        }
        said = ", ".join(f"{name} {rate:.0f}" for name, rate in rates.items())
        print(f"  Frames a second with {len(canvas.frame.nodes)} prosumers in view: {said}")
    close_window(window)
