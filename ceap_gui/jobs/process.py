"""A warm child process that runs jobs and can be killed, since CBC cannot be interrupted."""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ceap_gui.markets.monitor import Progress, SolverError

# How long past its time limit a job may take to hand in its answer.
GRACE_SECONDS = 0.5

# Not multiprocessing: its spawn method runs the user's script again, and fork hangs CBC.
_START = "import sys; sys.path[:] = sys.argv[1:]; from ceap_gui.jobs.child import main; main()"
BUNDLED_CHILD = "--solver-process"


def _command() -> list[str]:
    if getattr(sys, "frozen", False):  # a bundle; on Windows only its console program has pipes
        return [str(Path(sys.executable).with_stem("ceap")), BUNDLED_CHILD]
    return [sys.executable, "-c", _START, *sys.path]


class Job(NamedTuple):
    """A call of `function(*arguments, monitor=...)`."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    time_limit: float | None = None
    fallback: Any = None
    """The answer if time runs out before an interim one. Without it, the job may go on until it has one."""


class SolverProcess:
    """Starts at once. `kill` may be called from any thread; the rest belongs to one thread at a time."""

    def __init__(self, background: bool = False) -> None:
        options: dict[str, Any] = {"start_new_session": True}  # Ctrl+C is for the parent to handle
        if sys.platform == "win32":
            priority = subprocess.BELOW_NORMAL_PRIORITY_CLASS if background else 0
            options = {"creationflags": subprocess.CREATE_NO_WINDOW | priority}
        try:
            self._child = subprocess.Popen(
                _command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                **options,
            )
        except OSError as error:
            raise SolverError(f"The solver process could not start: {error}") from error
        if background and sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._child.pid, 10)
        self._killed = False
        self._unanswered = 0

    @property
    def pid(self) -> int:
        return self._child.pid

    @property
    def alive(self) -> bool:
        return not self._killed and self._child.poll() is None

    def post(self, job: Job) -> None:
        """Starts a job whose answer nobody waits for, such as loading a library."""
        assert self._child.stdin
        request = pickle.dumps((job.function, job.arguments), pickle.HIGHEST_PROTOCOL)
        with contextlib.suppress(OSError):  # a dead child shows when its answer is read
            pickle.dump(request, self._child.stdin)
            self._child.stdin.flush()
        self._unanswered += 1

    def run(self, job: Job, on_progress: Callable[[Progress], None] | None = None) -> Any:
        assert self._child.stdout
        self.post(job)
        best = job.fallback
        overdue = threading.Event()

        def stop() -> None:
            overdue.set()
            if best is not None:
                self.kill()

        timer = threading.Timer(min((job.time_limit or 0) + GRACE_SECONDS, threading.TIMEOUT_MAX), stop)
        try:
            while True:
                kind, payload = pickle.load(self._child.stdout)
                if kind in ("done", "failed"):
                    self._unanswered -= 1
                    if self._unanswered == 0:
                        break
                elif kind == "started" and self._unanswered == 1 and job.time_limit is not None:
                    timer.start()
                elif kind == "interim":
                    best = payload
                    if overdue.is_set():
                        self.kill()
                elif kind == "progress" and on_progress:
                    on_progress(payload)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill()
            if overdue.is_set() and best is not None:
                return best
            raise SolverError("The solver process ended unexpectedly.") from None
        except BaseException:
            self.kill()
            raise
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
        if kind == "failed":
            raise payload
        return payload

    def kill(self) -> None:
        self._killed = True
        self._child.kill()

    def close(self) -> None:
        self.kill()
        self._child.wait()
        for pipe in (self._child.stdin, self._child.stdout):
            assert pipe
            with contextlib.suppress(OSError):
                pipe.close()


_idle: list[SolverProcess] = []


@contextlib.contextmanager
def borrowed_process() -> Iterator[SolverProcess]:
    """A process that stays warm for the next borrower."""
    process = idle_process() or SolverProcess()
    try:
        yield process
    finally:
        if process.alive:
            _idle.append(process)
        else:
            process.close()


def start_ahead(warm_up: Job) -> None:
    """Lets a process get ready while the program is still loading."""
    with contextlib.suppress(SolverError), borrowed_process() as process:
        process.post(warm_up)


def idle_process() -> SolverProcess | None:
    with contextlib.suppress(IndexError):
        while not (process := _idle.pop()).alive:
            process.close()
        return process
    return None


@atexit.register
def close_idle_processes() -> None:
    while _idle:
        _idle.pop().close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)  # they answer to the parent
