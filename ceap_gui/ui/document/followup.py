"""Further work on a current result, done only while someone is looking at it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from ceap_gui.jobs.process import Job
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.document.clearing import Answer, Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task


class Followup(Clearing[Answer]):
    """It has its own low-priority process, so it never holds up the flows."""

    def __init__(
        self,
        widget: QWidget,
        document: Document,
        first: Clearing[Any],
        job_for: Callable[[Scenario, Any], Job | None],
        even_if_infeasible: bool = False,
    ) -> None:
        def job(scenario: Scenario) -> Job | None:
            return (
                job_for(scenario, first.result)
                if first.result and (even_if_infeasible or first.result.cleared)
                else None
            )

        super().__init__(document, Task(widget, background=True), job, inputs=first.inputs)
        first.changed.connect(self.restart)
        widget.installEventFilter(self)

    def trouble(self) -> str:
        """Why there is no answer, unless it is on its way."""
        if self.task.state == "cancelled":
            return "Cancelled. Press F5 to start again."
        return str(self.task.error or "")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            self.set_automatic(event.type() == QEvent.Type.Show)
        return False
