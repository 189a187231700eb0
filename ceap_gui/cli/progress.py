"""A progress bar on standard error, for work that takes a while."""

import contextlib
import logging
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, TextIO, cast

from ceap_gui.api.base import Watcher, unwatched
from ceap_gui.jobs.log_relay import PACKAGE_LOG
from ceap_gui.markets.monitor import Progress

_QUIET_SECONDS = 0.7
_LONGEST_TEXT = 50
_WORKING = Progress("Working")


class _Bar:
    """Appears from a timer, since a long solve may report nothing at all."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal, self._latest = terminal, _WORKING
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
        terminal = console.Console(file=self._terminal)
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


class _Bars:
    """A command's bar, which makes way for its output and comes back with its next job."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._bar: _Bar | None = _Bar(terminal)

    @contextlib.contextmanager
    def watching(self) -> Iterator[Callable[[Progress], None]]:
        bar = self._bar = self._bar or _Bar(self._terminal)
        yield bar.show
        bar.show(_WORKING)

    def close(self) -> None:
        bar, self._bar = self._bar, None
        if bar:
            bar.close()


class _AfterBar:
    """A stream that takes the bar away before it writes."""

    def __init__(self, stream: TextIO, bars: _Bars) -> None:
        self._stream, self._bars = stream, bars

    def write(self, text: str) -> int:
        self._bars.close()
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextlib.contextmanager
def showing() -> Iterator[Watcher]:
    """For one command. Nothing is shown unless standard error is a terminal, and nothing stays on it."""
    logging_there = PACKAGE_LOG.isEnabledFor(logging.DEBUG)  # the bar would overwrite those lines
    if logging_there or not (sys.stderr and sys.stderr.isatty()):
        yield unwatched
        return
    with contextlib.closing(_Bars(sys.stderr)) as bars:
        out, errors = (cast(TextIO, _AfterBar(stream, bars)) for stream in (sys.stdout, sys.stderr))
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
            yield bars.watching
