"""How a running market talks to whoever waits for it."""

import math
import time
from typing import NamedTuple


class SolverError(RuntimeError):
    """The solver failed, or its answer did not pass the independent check."""


class Progress(NamedTuple):
    text: str
    done: int = 0
    total: int = 0
    """0 when the amount of work is unknown."""


class Monitor:
    """Ignores everything. The solver process passes a subclass that reports to its parent."""

    def progress(self, progress: Progress) -> None:
        pass

    def interim(self, result: object) -> None:
        """The answer to use should the job be stopped at its time limit."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self.limited = seconds is not None
        self._start = time.monotonic()
        self._seconds = math.inf if seconds is None else seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return self._seconds - self.elapsed
