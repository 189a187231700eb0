"""200 made-up homes, each with a battery and its own year of quarter hours of demand and generation."""

import statistics
import tempfile
import time
from pathlib import Path

import msgspec
import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from ceap_gui import Battery, Household, Link, Prosumer, Scenario, load, save
from ceap_gui.model import edits
from ceap_gui.model.layout import with_positions
from ceap_gui.model.profiles import Profiles
from tests.benchmarks.timing import run_python
from tests.benchmarks.window import open_window

HOMES, SLOTS = 200, 35_040
PEAK = """
import sys, ceap_gui
ceap_gui.save(ceap_gui.load({path!r}), {path!r})
if sys.platform == "linux":
    peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
    print(f"peak memory to load and save: {{peak:.0f}} MB", end="")
"""


def street():
    random = np.random.default_rng(1)
    profiles, prosumers = {}, [Prosumer("grid", grid_connection=True, follows=True)]
    for home in map(str, range(HOMES)):
        for name in ("demand", "generation"):
            profiles[f"{name} {home}"] = random.gamma(2, 0.06, SLOTS).round(4)
        series = {name: {f"{name} {home}": 1.0} for name in ("demand", "generation")}
        household = Household((), 30.0, 8.0, battery=Battery(5.0, 2.0, power=3.0), **series)
        prosumers.append(Prosumer(home, household=household, follows=True))
    links = tuple(Link(str(home - 1) if home % 20 else "grid", str(home), 10.0) for home in range(HOMES))
    scenario = Scenario(
        slot_hours=0.25, start="2026-01-01 00:00", now=95, prosumers=tuple(prosumers), links=links
    )
    return with_positions(msgspec.structs.replace(scenario, profiles=Profiles.of(profiles)))


def timed(work):
    wall, cpu = time.perf_counter(), time.thread_time()
    work()
    return time.perf_counter() - wall, time.thread_time() - cpu


def in_window(start, done):
    """The time until it is done, and the longest that the window went without an event."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    start()
    while not done():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    ticks.append(time.perf_counter())
    return f"{ticks[-1] - ticks[0]:.1f} s, longest stall {np.diff(ticks).max() * 1000:.0f} ms"


def main():
    with tempfile.TemporaryDirectory() as folder:
        path, scenario = Path(folder) / "year.json", street()
        print("save: {:.1f} s, CPU {:.1f} s".format(*timed(lambda: save(scenario, path))))
        print("load: {:.1f} s, CPU {:.1f} s".format(*timed(lambda: load(path))))
        data = path.read_bytes()
        reference = timed(lambda: msgspec.json.decode(data))[1]
        print(f"file: {len(data) / 2**20:.0f} MB; parsing it alone, CPU {reference:.1f} s")
        print(run_python("-c", PEAK.format(path=str(path))))
        window = open_window()
        files, document = window.files, window.document
        print("open in the window:", in_window(lambda: files.open(path), lambda: document.path))

        def edit(step):
            shown = document.scenario
            household = msgspec.structs.replace(shown.prosumer("7").household, buy_price=31.0 + step)
            document.edit("Edit", edits.update_prosumers(shown, ["7"], household=household))

        times = []
        for step in range(21):
            times.append(timed(lambda step=step: edit(step)))
            QApplication.processEvents()
        wall, cpu = (statistics.median(each) * 1000 for each in zip(*times, strict=True))
        print(f"edit: median {wall:.0f} ms, CPU {cpu:.0f} ms")
        print("save in the window:", in_window(lambda: files.save(wait=False), lambda: not files.disk.busy))
        window.close()
