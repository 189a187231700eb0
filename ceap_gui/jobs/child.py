"""The solver process: runs one job at a time, and ends as soon as its parent's pipe closes."""

import os
import pickle
import queue
import threading
import traceback
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, BinaryIO

from ceap_gui.jobs.log_relay import PACKAGE_LOG, Sender
from ceap_gui.jobs.parcels import Request, Stock, pack
from ceap_gui.jobs.pipes import Pipes, silence
from ceap_gui.markets.monitor import Answer, Monitor, Progress, SolverError, Task
from ceap_gui.model.base import ScenarioError


class _Channel(Monitor):
    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe
        self._writing = threading.Lock()  # any thread may log
        self.lent: set[str] = set()
        """The digests of the profiles that came with the job, which the parent has too."""

    def send(self, kind: str, payload: object = None) -> None:
        message = pack((kind, payload), lambda profile: profile.digest in self.lent)
        with self._writing:
            self._pipe.write(message)
            self._pipe.flush()

    def progress(self, progress: Progress) -> None:
        self.send("progress", progress)

    def interim(self, result: object) -> None:
        self.send("interim", result)

    def map(
        self,
        text: str,
        function: Callable[[Task], Answer],
        tasks: Sequence[Task],
        scheduler: str | None = None,
        ends_at: float | None = None,
    ) -> list[Answer]:
        from ceap_gui.jobs.executors import spread  # a plain solve starts without it

        return spread(
            function, tasks, lambda done: self.progress(Progress(text, done, len(tasks))), scheduler, ends_at
        )


def main(pipes: Pipes) -> None:
    silence(2)  # the parent only reads it to learn why a start failed
    channel = _Channel(pipes.answers)
    PACKAGE_LOG.addHandler(Sender(partial(channel.send, "log")))
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipes.requests, requests), daemon=True).start()
    store = Stock()
    while True:
        request: Request = requests.get()
        channel.lent = set(request.used)
        PACKAGE_LOG.setLevel(request.log_level)
        channel.send("started")
        try:
            function, arguments = store.call_of(request)
            channel.send("done", function(*arguments, monitor=channel))
        except (ScenarioError, SolverError) as error:
            channel.send("failed", error)
        except Exception as error:
            failure = SolverError(f"The solver failed: {type(error).__name__}: {error}")
            failure.add_note(traceback.format_exc())
            channel.send("failed", failure)


def _listen(pipe: BinaryIO, requests: "queue.SimpleQueue[Any]") -> None:
    """Runs beside CBC, which releases the interpreter lock, so even a killed parent is noticed."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)
