"""A thread that drives a solver process, so that whoever submits a job never waits."""

import threading
import time
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from ceap_gui.jobs.process import Job, SolverProcess, idle_process

# Restarting the process takes about this long, so a younger job is left to finish.
_PATIENCE_SECONDS = 0.25


class News(NamedTuple):
    """News of a job. Only the latest submitted job is reported on."""

    ticket: int
    kind: Literal["progress", "done", "failed"]
    payload: Any


class Worker:
    """Runs the latest job submitted. `listener` is called on the worker's thread."""

    def __init__(
        self, listener: Callable[[News], None], warm_up: Job | None = None, background: bool = False
    ) -> None:
        self._listener = listener
        self._warm_up = warm_up
        self._background = background
        self._changed = threading.Condition()
        self._ticket = 0
        self._waiting: Job | None = None
        self._running: tuple[int, float] | None = None
        self._process: SolverProcess | None = None
        self._closed = False
        self._threads = [
            threading.Thread(target=target, name="ceap-worker", daemon=True)
            for target in (self._serve, self._stop_outdated)
        ]
        for thread in self._threads:
            thread.start()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def submit(self, job: Job | None) -> int:
        """Replaces whatever was submitted before; None only withdraws it."""
        with self._changed:
            self._ticket += 1
            self._waiting = job
            self._changed.notify_all()
            return self._ticket

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self.submit(None)
            if self._process:
                self._process.kill()
        for thread in self._threads:
            thread.join()
        if self._process:
            self._process.close()
            self._process = None

    def _serve(self) -> None:
        while True:
            with self._changed:
                if self._warm_up and not self._closed:
                    self._try_to_start()
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                job, ticket, self._waiting = self._waiting, self._ticket, None
                failure = self._try_to_start()
                self._running = ticket, time.monotonic()
                self._changed.notify_all()
            assert job
            report = News(ticket, "failed", failure) if failure else self._run(job, ticket)
            with self._changed:
                self._running = None
                self._changed.notify_all()
            self._tell(report)

    def _run(self, job: Job, ticket: int) -> News:
        assert self._process
        try:
            answer = self._process.run(job, lambda progress: self._tell(News(ticket, "progress", progress)))
        except Exception as error:
            return News(ticket, "failed", error)
        return News(ticket, "done", answer)

    def _try_to_start(self) -> Exception | None:
        if self._process and self._process.alive:
            return None
        if self._process:
            self._process.close()
            self._process = None
        try:
            self._process = (self._warm_up and idle_process()) or SolverProcess(self._background)
        except Exception as error:
            return error
        if self._warm_up:
            self._process.post(self._warm_up)
        return None

    def _stop_outdated(self) -> None:
        with self._changed:
            while not self._closed:
                wait = None
                if self._running and self._running[0] != self._ticket and self._process:
                    wait = self._running[1] + _PATIENCE_SECONDS - time.monotonic()
                    if wait <= 0:
                        self._process.kill()
                        wait = None
                self._changed.wait(wait)

    def _tell(self, report: News) -> None:
        if report.ticket == self._ticket:
            self._listener(report)
