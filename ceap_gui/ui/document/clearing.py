"""Keeps a job's answer in step with the document, so that an old answer is never taken for a current one."""

from collections.abc import Callable
from typing import Generic, TypeVar, cast

from PySide6.QtCore import QObject, Signal

from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.edits import same_market
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.table import Table
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task

Answer = TypeVar("Answer")


class Clearing(QObject, Generic[Answer]):
    changed = Signal()

    def __init__(
        self,
        document: Document,
        task: Task,
        job_for: Callable[[Scenario], Job | None],
        hint: str = "",
        inputs: Callable[[Scenario], Scenario] = lambda scenario: scenario,
    ) -> None:
        """`job_for` gives None while there is nothing to work out; `hint` then says what to do.

        `inputs` clears a scenario of all that the job makes no use of.
        """
        super().__init__(task.parent())
        self.inputs = inputs
        self.task = task
        self._document, self._job_for = document, job_for
        self._asked: Scenario | None = None
        self._automatic = False
        self.hint, self._nothing_to_do = hint, False
        document.changed.connect(self._follow)
        task.changed.connect(self.changed)

    @property
    def result(self) -> Answer | None:
        """The answer to the document as it is now, if there is one."""
        return self.task.answer if self._is_current() else None

    @property
    def so_far(self) -> Answer | None:
        """The part of the answer that a running job has sent ahead."""
        return (
            cast("Answer | None", self.task.progress.so_far) if self.running and self._is_current() else None
        )

    @property
    def running(self) -> bool:
        return self.task.state == "running"

    def why_no_result(self) -> str:
        """For an empty view: what is going on, or what to do next."""
        if self.running:
            return "Solving…"
        if self.result is not None:
            return "There is no allocation to show."
        if isinstance(self.task.error, ScenarioError):
            return "There is no result until that is put right."
        return (self._nothing_to_do and self.hint) or "Not solved as it stands. Press F5 to solve."

    def table(self, build: Callable[[Scenario, Answer], Table]) -> Table | str:
        """Of the current result, or else why there is none."""
        result = self.result
        return self.why_no_result() if result is None else build(self._document.scenario, result)

    def set_automatic(self, automatic: bool) -> None:
        self._automatic = automatic
        if automatic and self.task.state == "idle":
            self.solve()

    def solve(self) -> None:
        self._asked = self._document.scenario
        job = self._job_for(self._asked)
        self._nothing_to_do = job is None
        if job:
            self.task.start(job, "Solving")
        else:
            self._forget()

    def restart(self) -> None:
        """After a change of options, which outdates the answer as an edit does."""
        if self._automatic:
            self.solve()
        else:
            self._forget()

    def _forget(self) -> None:
        was_idle = self.task.state == "idle"
        self.task.reset()
        if was_idle:
            self.changed.emit()

    def _is_current(self) -> bool:
        asked, shown = self._asked, self._document.scenario
        if asked is None:
            return False
        if same_market(asked, shown) or same_market(self.inputs(asked), self.inputs(shown)):
            self._asked = shown  # makes the next comparison instant
            return True
        return False

    def _follow(self) -> None:
        if not self._is_current():
            self._asked = None
            self.restart()
