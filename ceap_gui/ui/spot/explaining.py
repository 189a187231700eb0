"""The views that explain a result: the selection's story, and what congestion costs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ceap_gui.jobs.process import Job
from ceap_gui.markets.spot.analysis import reinforcing
from ceap_gui.markets.spot.analysis.reinforcing import Congestion, LinkWorth
from ceap_gui.markets.spot.analysis.trials import Relief
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.present.spot import congestion, wording
from ceap_gui.present.spot.stories import Story, whole_story
from ceap_gui.present.table import Table
from ceap_gui.ui.document.followup import Followup
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.widgets.basic import WhenVisible, column, label, row
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable


class StoryPanel(QWidget):
    """Why the selected prosumer trades what it does, or what the selected link is worth."""

    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state = state
        self.details: Followup[LinkWorth | Relief | Story] = Followup(
            self, state.document, state.clearing, self._job
        )
        self.text = label()
        self.text.setObjectName("story")
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(column(self.text, ProgressLine(self.details.task)))
        self._updates = WhenVisible(self, self._tell)
        self.details.changed.connect(self._updates.request)
        state.document.selection_changed.connect(self.details.restart)

    def _link(self) -> int | None:
        document = self._state.document
        chosen = document.selection.single
        return document.scenario.link_index_of[chosen] if isinstance(chosen, LinkKey) else None

    def _job(self, scenario: Scenario, result: Result) -> Job | None:
        cleared, chosen, link = self._state.cleared, self._state.document.selection.single, self._link()
        given = scenario, result, self._state.options
        if (
            isinstance(chosen, str)
            and cleared
            and scenario.prosumer(chosen).offer
            and cleared.has_more_to_tell
        ):
            return Job(whole_story, (*given, scenario.index_of[chosen]))
        if link is not None and scenario.links[link].open:
            return Job(reinforcing.switch_worth, (*given, link))
        if link is not None and scenario.links[link].capacity is not None:
            return Job(reinforcing.link_worth, (*given, link))
        return None

    def _sentences(self) -> list[str]:
        cleared, chosen, link = self._state.cleared, self._state.document.selection.single, self._link()
        details = self.details.result
        if cleared and isinstance(chosen, str):
            story = details if isinstance(details, Story) else cleared.story(chosen)
            return [*story.sentences, self.details.trouble()]
        if not cleared or link is None:
            return []
        carries = wording.link_sentence(cleared.scenario, link, cleared.result.links[link].flow)
        if isinstance(details, LinkWorth):
            return [carries, congestion.describe_link(cleared.scenario, details)]
        if isinstance(details, Relief):
            return [carries, congestion.describe_relief(cleared.scenario, details)]
        return [carries, self.details.trouble()]

    def _tell(self) -> None:
        text = " ".join(filter(None, self._sentences()))
        # While a solve runs the box keeps its size, so that the chart above it holds still.
        waiting = self._state.clearing.running and self.text.isVisible()
        growing = self.details.running and self.text.isVisible()
        self.text.setMinimumHeight(self.text.height() if waiting or growing else 0)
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
            lambda s, r: Job(reinforcing.congestion, (s, r, state.options)),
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
                congestion.table(scenario, found) if found.links else "No link was found to pay on its own."
            )
        if self._state.cleared:
            return self.study.trouble() or "Solving again with more capacity…"
        return self._state.clearing.why_no_result()
