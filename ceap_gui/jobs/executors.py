"""Spreads independent solves over a `concurrent.futures` executor."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from typing import Any

from ceap_gui.jobs.process import Job, borrowed_process
from ceap_gui.markets.monitor import Answer, Monitor, Task
from ceap_gui.model.base import ScenarioError

# Starting processes takes about this long, so less work than that is done on the spot.
_WORTH_SPREADING_SECONDS = 0.4
_REPORT_EVERY_SECONDS = 0.1
_CONNECT_SECONDS = 5


class LocalProcesses(ThreadPoolExecutor):
    """One solver process per core. Unlike ProcessPoolExecutor's, they end when their parent is killed."""

    def __init__(self) -> None:
        super().__init__(os.cpu_count())

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return super().submit(_run_in_process, partial(function, *arguments, **keywords))


def _run_in_process(call: Callable[[], Any]) -> Any:
    with borrowed_process() as process:
        return process.run(Job(_call, (call,)))


def _call(call: Callable[[], Any], monitor: Monitor) -> Any:
    return call()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise ScenarioError('A scheduler needs Dask. Install the extra: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ScenarioError(f"No Dask scheduler answers at “{address}”: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise ScenarioError(f"The Dask scheduler at “{address}” has no workers.") from None
        yield client.get_executor(pure=False)


def spread(
    function: Callable[[Task], Answer],
    tasks: Sequence[Task],
    on_progress: Callable[[int], None],
    scheduler: str | None,
    ends_at: float | None = None,
) -> list[Answer]:
    on_progress(0)
    if scheduler and tasks:
        with _cluster(scheduler) as executor:
            return _gather(executor, function, tasks, on_progress, ends_at)
    answers: list[Answer] = []
    start = time.monotonic()
    while len(answers) < len(tasks) and time.monotonic() - start < _WORTH_SPREADING_SECONDS:
        answers.append(function(tasks[len(answers)]))
    if (done := len(answers)) < len(tasks):
        on_progress(done)
        answers += _gather(
            LocalProcesses(), function, tasks[done:], lambda more: on_progress(done + more), ends_at
        )
    return answers


def _gather(
    executor: Executor,
    function: Callable[[Task], Answer],
    tasks: Sequence[Task],
    on_progress: Callable[[int], None],
    ends_at: float | None,
) -> list[Answer]:
    futures = [executor.submit(function, task) for task in tasks]
    reported = time.monotonic()
    try:
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            if time.monotonic() - reported > _REPORT_EVERY_SECONDS:
                reported = time.monotonic()
                on_progress(done)
            if ends_at and time.time() > ends_at:
                break
        dropped = [future.cancel() for future in futures]
        return [
            function(task) if gone else future.result()
            for task, future, gone in zip(tasks, futures, dropped, strict=True)
        ]
    finally:
        for future in futures:
            future.cancel()
        executor.shutdown(wait=False)
