"""The views that explain a result: the selection's story, and what congestion costs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ceap_gui.jobs.process import Job
from ceap_gui.markets.spot import congestion, wording
from ceap_gui.markets.spot.congestion import Congestion, LinkWorth
from ceap_gui.model.display.table import Table
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.ui.followup import Followup
from ceap_gui.ui.panels.progress import ProgressLine
from ceap_gui.ui.panels.result_table import ResultTable
from ceap_gui.ui.panels.widgets import WhenVisible, column, label, row
from ceap_gui.ui.spot.state import SpotState


class StoryPanel(QWidget):
    """Why the selected prosumer trades what it does, or what the selected link is worth."""

    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state = state
        self.worth: Followup[LinkWorth] = Followup(self, state.document, state.clearing, self._worth_job)
        self.text = label()
        self.text.setObjectName("story")
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(column(self.text, ProgressLine(self.worth.task)))
        self._updates = WhenVisible(self, self._tell)
        self.worth.changed.connect(self._updates.request)
        state.document.selection_changed.connect(self.worth.restart)

    def _link(self) -> int | None:
        document = self._state.document
        chosen = document.selection.single
        return document.scenario.link_index_of[chosen] if isinstance(chosen, LinkKey) else None

    def _worth_job(self, scenario: Scenario, result: Result) -> Job | None:
        link = self._link()
        if link is None or scenario.links[link].open or scenario.links[link].capacity is None:
            return None
        return Job(congestion.link_worth, (scenario, result, self._state.options, link))

    def _tell(self) -> None:
        cleared, chosen, link = self._state.cleared, self._state.document.selection.single, self._link()
        text = ""
        if cleared and isinstance(chosen, str):
            text = " ".join(cleared.story(chosen).sentences)
        elif cleared and link is not None:
            text = wording.link_sentence(cleared.scenario, link, cleared.result.links[link].flow)
            worth = self.worth.result
            text += " " + (
                congestion.describe_link(cleared.scenario, worth) if worth else self.worth.trouble()
            )
        # While a solve runs the box keeps its size, so that the chart above it holds still.
        waiting = self._state.clearing.running and self.text.isVisible()
        self.text.setMinimumHeight(self.text.height() if waiting else 0)
        self.text.setText("Solving…" if waiting else text)
        self.text.setVisible(waiting or bool(text))


class CongestionTab(QWidget):
    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state = state
        self.study: Followup[Congestion] = Followup(
            self,
            state.document,
            state.clearing,
            lambda s, r: Job(congestion.congestion, (s, r, state.options)),
        )
        self.summary = label()
        self.table = ResultTable("Links worth reinforcing", state.document, self._table)
        top = row(self.summary, ProgressLine(self.study.task), margin=6)
        top.setStretch(0, 1)
        self.setLayout(column(top, self.table, spacing=0))
        self.study.changed.connect(self.table.refresh)

    def _table(self) -> Table | str:
        scenario, found = self._state.document.scenario, self.study.result
        self.summary.setText(congestion.describe(scenario, found) if found else "")
        if found:
            return (
                congestion.table(scenario, found) if found.links else "No single link is worth reinforcing."
            )
        if self._state.cleared:
            return self.study.trouble() or "Solving again with more capacity…"
        return self._state.clearing.why_no_result()
