"""What the Year view's parts share: the result, whole or so far, and the outcome that is shown."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from ceap_gui.jobs.process import Job
from ceap_gui.jobs.year import year_job
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.year.reading import Reading
from ceap_gui.studies.year.result import YearResult
from ceap_gui.ui.document import inputs
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task

Content = TypeVar("Content")

_NO_DATA = "A year needs households with more than a day of data."
_PURPOSE = "This view works out what each member saves over weeks, months or a year."
_DATA = "meter readings or a made-up year"


def has_many_days(scenario: Scenario) -> bool:
    has_households = any(prosumer.household for prosumer in scenario.prosumers)
    return has_households and scenario.clock.slots * scenario.slot_hours > 25


def _job(scenario: Scenario) -> Job | None:
    return year_job(scenario) if has_many_days(scenario) else None


class YearState(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.outcome = "auction"
        self.clearing: Clearing[YearResult] = Clearing(document, Task(self), _job, _NO_DATA, inputs.of_year)
        self._labels: list[str] = []
        self.clearing.changed.connect(self.changed)
        self.clearing.task.progressed.connect(self.changed)
        document.changed.connect(self._follow_names)

    def choose(self, outcome: str) -> None:
        self.outcome = outcome
        self.changed.emit()

    def reading(self) -> Reading | None:
        """While the study runs, of the months that are done."""
        result = self.clearing.result or self.clearing.so_far
        return Reading(self.document.scenario, result, self.outcome) if result else None

    def advice(self) -> str:
        """Why there is no result, and what to do next."""
        scenario = self.document.scenario
        if not any(prosumer.household for prosumer in scenario.prosumers):
            return f"{_PURPOSE}\nAdd households from the palette on the left, then give them {_DATA}."
        if not has_many_days(scenario):
            return f"{_PURPOSE}\nThese households have only one typical day. Give them {_DATA}."
        if self.clearing.running:
            return "Working out the first month…"
        return self.clearing.why_no_result()

    def source(self, build: Callable[[Reading], Content]) -> Callable[[], Content | str]:
        """For a table or a chart: its content, or else why there is none."""

        def content() -> Content | str:
            reading = self.reading()
            return build(reading) if reading else self.advice()

        return content

    def _follow_names(self) -> None:
        labels = [prosumer.label for prosumer in self.document.scenario.prosumers]
        if labels != self._labels:
            self._labels = labels
            self.changed.emit()
