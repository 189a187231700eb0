"""The spot market's options and current result, and what is read off that result on demand."""

import math
from functools import cached_property

from PySide6.QtCore import QObject

from ceap_gui.jobs.spot import WARM_UP, clearing_job
from ceap_gui.markets.spot.analysis.probing import needs_probing
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.markets.spot.payments.rules import settle
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.what_ifs import MarketOutcome
from ceap_gui.present.chart import Chart
from ceap_gui.present.outcomes import as_spot_result, baseline_of
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.spot.comparison import Comparison, Settled
from ceap_gui.present.spot.overlay import flows_overlay, with_prices
from ceap_gui.present.spot.stories import Story, Storyteller
from ceap_gui.present.spot.utility_chart import utility_chart
from ceap_gui.ui.document import inputs
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.solver_settings import SolverSettings

_MOST_TOLD_AT_ONCE = 200


class Cleared:
    """A result with an allocation. Each reading is made once."""

    def __init__(self, scenario: Scenario, result: Result) -> None:
        self.scenario, self.result = scenario, result
        self._story: tuple[str, Story] | None = None

    @cached_property
    def overlay(self) -> Overlay:
        return flows_overlay(self.scenario, self.result)

    @cached_property
    def priced_overlay(self) -> Overlay:
        return with_prices(self.overlay, self.scenario, [t.price for t in self.settled["nodal"].prosumers])

    @cached_property
    def settled(self) -> dict[str, Result]:
        """The payment rules that need no solver."""
        return settle(self.scenario, self.result, ["nodal", "pay-as-bid"])

    @cached_property
    def _storyteller(self) -> Storyteller:
        return Storyteller(self.scenario, self.result)

    def at_nodal_prices(self) -> Settled:
        return Settled(self.scenario, self.settled["nodal"])

    @cached_property
    def has_more_to_tell(self) -> bool:
        """Whether the solver process can add to a story."""
        return self._large or needs_probing(self.scenario)

    @property
    def _large(self) -> bool:
        return len(self.scenario.prosumers) > _MOST_TOLD_AT_ONCE

    def story(self, id: str) -> Story:
        """As much as can be told at once."""
        if not self._story or self._story[0] != id:
            self._story = id, self._storyteller.story(self.scenario.index_of[id], brief=self._large)
        return self._story[1]


class SpotState:
    def __init__(self, document: Document, settings: SolverSettings, owner: QObject) -> None:
        self.document = document
        self._settings = settings
        self.clearing: Clearing[Result] = Clearing(
            document, Task(owner, WARM_UP), lambda s: clearing_job(s, self.options), inputs=inputs.of_spot
        )
        self.clearing.task.keeps_best = True
        self._cleared: Cleared | None = None
        settings.changed.connect(self.clearing.restart)
        self._comparison: tuple[Cleared, MarketOutcome, Comparison] | None = None

    @property
    def options(self) -> Options:
        return self._settings.options

    def chart(self, index: int) -> Chart:
        scenario, cleared = self.document.scenario, self.cleared
        net = cleared.result.prosumers[index].net if cleared else None
        return utility_chart(scenario.prosumers[index], scenario.units, net)

    @property
    def comparison(self) -> Comparison | None:
        cleared, known = self.cleared, self._comparison
        baseline = baseline_of(self.document.file, "spot")
        if not cleared or not baseline or not math.isclose(baseline.hours, cleared.scenario.slot_hours):
            return None
        if not known or known[0] is not cleared or known[1] is not baseline:
            comparison = Comparison(Settled(*as_spot_result(baseline)), cleared.at_nodal_prices())
            known = self._comparison = cleared, baseline, comparison
        return known[2]

    @property
    def cleared(self) -> Cleared | None:
        result = self.clearing.result
        if result is None or not result.cleared:
            return None
        if self._cleared is None or self._cleared.result is not result:
            self._cleared = Cleared(self.document.scenario, result)
        return self._cleared
