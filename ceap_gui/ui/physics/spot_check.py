"""Checks each spot result in the background."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from ceap_gui.jobs.physics import flow_job
from ceap_gui.jobs.process import Job
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.physics.reading import WAITING, GridReading, of_slot
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck


class SpotCheck(Clearing["GridCheck"]):
    """It has its own low-priority process, so it never holds up the flows."""

    def __init__(self, document: Document, market: Clearing[Result], owner: QObject) -> None:
        super().__init__(document, Task(owner, background=True), self._job)
        self._market = market
        self._read: tuple[GridCheck, GridReading] | None = None
        market.changed.connect(self.restart)
        self.set_automatic(True)

    def _job(self, scenario: Scenario) -> Job | None:
        result = self._market.result
        if result and result.cleared and has_electrical_data(scenario):
            return flow_job(scenario, result)
        return None

    def reading(self) -> GridReading | None:
        scenario, cleared, check = self._document.scenario, self._market.result, self.result
        if not cleared or not cleared.cleared or not has_electrical_data(scenario):
            return None
        if self.task.error:
            return GridReading("unchecked", f"The grid could not be checked. {self.task.error}")
        if check is None:
            return WAITING
        if not self._read or self._read[0] is not check:
            self._read = check, of_slot(scenario, check)
        return self._read[1]
