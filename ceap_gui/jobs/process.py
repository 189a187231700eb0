"""A warm child process that runs jobs and can be killed, since CBC cannot be interrupted."""

import atexit
import contextlib
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ceap_gui.jobs.connection import Connection, Ended
from ceap_gui.markets.monitor import Progress, SolverError

# How long past its time limit a job may take to hand in its answer.
GRACE_SECONDS = 0.5

_SECOND_TRY_VARIABLES = {"CEAP_WITHOUT_CBC": "1", "CEAP_WITHOUT_COMPILED": "1"}
# On Windows, Ctrl+C interrupts neither the read of a pipe nor the wait for a lock.
_READS_IGNORE_CTRL_C = sys.platform == "win32"
_WAKE_SECONDS = 0.1
_log = logging.getLogger(__name__)


class Job(NamedTuple):
    """A call of `function(*arguments, monitor=...)`."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    time_limit: float | None = None
    fallback: Any = None
    """The answer if time runs out before an interim one. Without it, the job may go on until it has one."""

    @property
    def name(self) -> str:
        function = getattr(self.function, "func", self.function)  # of a partial
        return f"{function.__module__}.{getattr(function, '__name__', 'job')}".removeprefix("ceap_gui.")

    @property
    def takes_interims(self) -> bool:
        """Other jobs, such as an export, may clear a market on the way, and that is not their answer."""
        return self.time_limit is not None or self.fallback is not None


class _Run:
    """One job's clock and best answer, which carry over from its first try to its second."""

    def __init__(self, job: Job, on_progress: Callable[[Progress], None], kill: Callable[[], None]) -> None:
        self._job, self._on_progress, self._kill = job, on_progress, kill
        self._timer: threading.Timer | None = None
        self._overdue = False
        self._first_interim: Any = None
        self.interim: Any = None

    @property
    def overdue_answer(self) -> Any:
        """What to answer because time is up; None while the job may go on."""
        if not self._overdue:
            return None
        return self._job.fallback if self.interim is None else self.interim

    def attempt(self, connection: Connection) -> tuple[str, Any]:
        """Ends in "done" with the answer, "failed" with the job's error, or "ended" if the child did."""
        self._first_interim = self.interim
        connection.send(self._job.function, self._job.arguments)
        from ceap_gui.jobs.merit import better  # this module loads no model, so that a child starts early

        while True:
            try:
                kind, payload = connection.receive()
            except Ended:
                return "ended", None
            if connection.unanswered == 0:
                return kind, better(self._first_interim, payload) if kind == "done" else payload
            if connection.unanswered > 1:
                continue  # news of a job that was only posted
            if kind == "started":
                self._start_clock()
            elif kind == "progress":
                self._on_progress(payload)
            elif kind == "interim" and self._job.takes_interims:
                self.interim = better(self._first_interim, payload)
                if self._overdue:
                    self._kill()

    def stop_clock(self) -> None:
        if self._timer:
            self._timer.cancel()
            if self._timer.is_alive():
                self._timer.join()

    def _start_clock(self) -> None:
        if self._timer is None and self._job.time_limit is not None:
            seconds = min(self._job.time_limit + GRACE_SECONDS, threading.TIMEOUT_MAX)
            self._timer = threading.Timer(seconds, self._time_is_up)
            self._timer.start()

    def _time_is_up(self) -> None:
        _log.info("%s is past its time limit", self._job.name)
        self._overdue = True
        if self.overdue_answer is not None:
            self._kill()


class SolverProcess:
    """Starts at once. `kill` may be called from any thread; the rest belongs to one thread at a time."""

    def __init__(self, background: bool = False) -> None:
        self._background = background
        self._connection = Connection(background, {})
        self._killed = False
        self._swapping = threading.RLock()

    @property
    def pid(self) -> int:
        return self._connection.pid

    @property
    def alive(self) -> bool:
        return not self._killed and self._connection.running

    def post(self, job: Job) -> None:
        """Starts a job whose answer nobody waits for, such as loading a library."""
        self._connection.send(job.function, job.arguments)

    def run(self, job: Job, on_progress: Callable[[Progress], None] = lambda progress: None) -> Any:
        """Should the child die by itself, the job gets a second try in a fresh one, without CBC."""
        if not _READS_IGNORE_CTRL_C or threading.current_thread() is not threading.main_thread():
            return self._run(job, on_progress)
        from concurrent.futures import ThreadPoolExecutor, wait

        with ThreadPoolExecutor(1, "ceap-reader") as reader:
            try:
                answer = reader.submit(self._run, job, on_progress)
                while not answer.done():
                    wait([answer], _WAKE_SECONDS)  # Ctrl+C takes effect between two waits
            except BaseException:
                self.kill()
                raise
        return answer.result()

    def kill(self) -> None:
        with self._swapping:
            self._killed = True
            self._connection.kill()

    def close(self) -> None:
        self.kill()
        self._connection.close()

    def _run(self, job: Job, on_progress: Callable[[Progress], None]) -> Any:
        run, started = _Run(job, on_progress, self.kill), time.monotonic()
        _log.info("%s starts in process %d", job.name, self.pid)
        try:
            kind, payload = run.attempt(self._connection)
            if kind == "ended":
                kind, payload = self._second_try(run, on_progress)
                self.kill()  # later jobs get CBC again
        except BaseException:
            self.kill()
            raise
        finally:
            run.stop_clock()
        seconds = time.monotonic() - started
        if kind == "failed":
            _log.info("%s has no answer after %.3f s: %s", job.name, seconds, payload)
            raise payload
        _log.info("%s took %.3f s", job.name, seconds)
        return payload

    def _second_try(self, run: _Run, on_progress: Callable[[Progress], None]) -> tuple[str, Any]:
        kind, payload = "ended", None
        try:
            if self._replace_child():
                _log.warning("The solver process died. Second try in process %d, without CBC", self.pid)
                on_progress(Progress("Trying again another way"))
                kind, payload = run.attempt(self._connection)
        except SolverError as error:
            kind, payload = "failed", error
        if kind == "done" or (kind == "failed" and not isinstance(payload, SolverError)):
            return kind, payload
        if run.overdue_answer is not None:
            return "done", run.overdue_answer
        if self._killed:
            return "failed", SolverError("The solver process was stopped.")
        if run.interim is not None:
            return "done", run.interim
        return "failed", payload or self._connection.failure()

    def _replace_child(self) -> bool:
        """False if it was we who killed the old one."""
        with self._swapping:
            if self._killed:
                return False
            old, self._connection = self._connection, Connection(self._background, _SECOND_TRY_VARIABLES)
        old.close()
        return True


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
