"""5,000 random actions in the window: what is in use along the way, and what is left afterwards."""

import random
import sys
import traceback
from contextlib import closing

import psutil
from PySide6.QtCore import qInstallMessageHandler

from ceap_gui import generate
from ceap_gui.jobs.process import SolverProcess, close_idle_processes
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.ui.dialogs import questions
from tests.benchmarks.window import open_window
from tests.ui.soak import in_use, soak, wait


def solver_memory(solves=7500):
    """The window's solver processes are killed now and then, so one is kept alive here through all kinds."""
    with closing(SolverProcess()) as process:
        for seed in range(1, solves + 1):
            process.run(
                clearing_job(generate(8 + seed % 50, seed=seed, loops=seed % 3, concave=seed % 5 == 0))
            )
            if seed % (solves // 5) == 0:
                size = psutil.Process(process.pid).memory_info().rss / 2**20
                print(f"  One solver process after {seed}: {size:.0f} MB")


def main():
    solver_memory()
    errors, rng, window = [], random.Random(1), open_window()
    sys.excepthook = lambda *error: errors.append(traceback.print_exception(*error))
    qInstallMessageHandler(lambda _kind, _place, text: "propagateSizeHints" in text or print(text))
    first = None
    for done in range(1000, 5001, 1000):
        checked = soak(window, rng, 1000).total()
        memory, processes, threads = in_use()
        first = first or memory
        print(
            (
                f"  {done}: {checked} results checked; {memory:.0f} MB ({memory / first:.2f}×), "
                f"{processes} processes, {threads} threads"
            ),
            flush=True,
        )
    questions.ask = lambda *_: 1
    window.close()
    wait(0.2)
    close_idle_processes()
    print(f"  {len(errors)} exceptions. After closing: {in_use()[1]} processes, {in_use()[2]} thread")
