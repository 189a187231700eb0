"""One background job at a time, seen from the window's thread."""

from typing import Any, Literal

from PySide6.QtCore import QElapsedTimer, QObject, Qt, Signal

from ceap_gui.jobs.process import Job
from ceap_gui.jobs.worker import News, Worker
from ceap_gui.markets.monitor import Progress
from ceap_gui.ui.shell import crash_log

State = Literal["idle", "running", "done", "failed", "cancelled"]


class Task(QObject):
    """Its process starts on first use, or at once if there is something to warm up."""

    changed = Signal()
    progressed = Signal()
    _reported = Signal(object)

    def __init__(self, parent: QObject, warm_up: Job | None = None, background: bool = False) -> None:
        super().__init__(parent)
        self.state: State = "idle"
        self.answer: Any = None
        self.error: Exception | None = None
        self.progress = Progress("")
        self.clock = QElapsedTimer()
        """Runs from the start of the last job."""
        self.title = ""
        """Goes before its steps, where they could be taken for those of another task."""
        self.keeps_best = False
        """Whether what the job has sent ahead is a whole answer, which a cancelled job then gives."""
        self._background = background
        self._ticket = 0
        self._closed = False
        self._reported.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self.worker = Worker(self._reported.emit, warm_up, background) if warm_up else None

    def start(self, job: Job, text: str = "Working") -> None:
        if self._closed:
            return
        self.worker = self.worker or Worker(self._reported.emit, background=self._background)
        self._ticket = self.worker.submit(job)
        self.progress = Progress(text)
        self.clock.start()
        self._enter("running")

    def cancel(self) -> None:
        if self.state != "running":
            return
        if self.keeps_best and self.progress.so_far is not None:
            self._withdraw("done", self.progress.so_far)
        else:
            self._withdraw("cancelled")

    def reset(self) -> None:
        if self.state != "idle":
            self._withdraw("idle")

    def close(self) -> None:
        self._closed, self._ticket = True, 0
        if self.worker:
            self.worker.close()
            self.worker = None

    def _withdraw(self, state: State, answer: Any = None) -> None:
        if self.worker:
            self._ticket = self.worker.submit(None)
        self._enter(state, answer)

    def _enter(self, state: State, answer: Any = None, error: Exception | None = None) -> None:
        self.state, self.answer, self.error = state, answer, error
        self.changed.emit()

    def _receive(self, report: News) -> None:
        if report.ticket != self._ticket:
            return
        if report.kind == "progress":
            best, self.progress = self.progress.so_far, report.payload
            if self.keeps_best and self.progress.so_far is None:
                self.progress = self.progress._replace(so_far=best)
            self.progressed.emit()
        elif report.kind == "done":
            self._enter("done", answer=report.payload)
        else:
            if getattr(report.payload, "__notes__", None):
                crash_log.log(report.payload)
            self._enter("failed", error=report.payload)
