"""A progress bar on standard error, for work that takes a while."""

import contextlib
import logging
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

from ceap_gui.jobs.log_relay import PACKAGE_LOG
from ceap_gui.markets.monitor import Progress

_QUIET_SECONDS = 0.7
_LONGEST_TEXT = 50


class _Bar:
    """Appears from a timer, since a long solve may report nothing at all."""

    def __init__(self) -> None:
        self._latest = Progress("Working")
        self._display: Any = None
        self._lock = threading.Lock()
        self._timer = threading.Timer(_QUIET_SECONDS, self._appear)
        self._timer.start()

    def _appear(self) -> None:
        from rich import console, progress

        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
        )
        terminal = console.Console(stderr=True)
        display = progress.Progress(
            *columns, console=terminal, transient=True, redirect_stdout=False, redirect_stderr=False
        )
        display.add_task("", total=None)
        with self._lock:
            self._display = display
        self.show(self._latest)
        display.start()

    def show(self, progress: Progress) -> None:
        with self._lock:
            self._latest = progress
            if self._display:
                text = "".join(letter for letter in progress.text if letter.isprintable())[:_LONGEST_TEXT]
                self._display.tasks[0].total = progress.total or None
                self._display.update(self._display.task_ids[0], description=text, completed=progress.done)

    def close(self) -> None:
        self._timer.cancel()
        self._timer.join()
        if self._display:
            self._display.stop()


@contextlib.contextmanager
def watching() -> Iterator[Callable[[Progress], None]]:
    """For one job. Nothing is shown unless standard error is a terminal, and nothing stays on it."""
    logging_there = PACKAGE_LOG.isEnabledFor(logging.DEBUG)  # the bar would overwrite those lines
    if logging_there or not (sys.stderr and sys.stderr.isatty()):
        yield lambda progress: None
        return
    with contextlib.closing(_Bar()) as bar:
        yield bar.show
