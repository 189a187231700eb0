"""How a running market talks to whoever waits for it."""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class SolverError(RuntimeError):
    """The solver failed, or its answer did not pass the independent check."""


def failed_check(reason: str) -> SolverError:
    return SolverError(f"The solver's answer was withheld, because it failed the check: {reason}.")


class Progress(NamedTuple):
    text: str
    done: int = 0
    total: int = 0
    """0 when the amount of work is unknown."""
    so_far: object = None
    """A part of the answer that is final, for a view to fill in."""


class Monitor:
    """Ignores everything. The solver process passes a subclass that reports to its parent."""

    def progress(self, progress: Progress) -> None:
        pass

    def interim(self, result: object) -> None:
        """The answer to use should the job be stopped at its time limit."""

    def map(
        self,
        text: str,
        function: Callable[[Task], Answer],
        tasks: Sequence[Task],
        scheduler: str | None = None,
        ends_at: float | None = None,
    ) -> list[Answer]:
        """Independent pieces of work, which a subclass may spread over processes. All must pickle.

        From the time `ends_at` on, the function must answer at once, and is no longer worth spreading.
        """
        return [function(task) for task in tasks]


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

    def share(self, part: float) -> "Deadline":
        """A deadline that ends after this part of the time left."""
        return Deadline(max(self.remaining, 0.0) * part if self.limited else None)
