"""The spot market as the window sees it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from ceap_gui.jobs.spot import WARM_UP, clearing_job
from ceap_gui.markets.spot import tables, wording
from ceap_gui.markets.spot.overlay import flows_overlay
from ceap_gui.markets.spot.problems import find_problems
from ceap_gui.markets.spot.utility_chart import utility_chart
from ceap_gui.model.display.chart import Chart
from ceap_gui.model.display.table import Column, Table
from ceap_gui.model.graph import loop_link
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.clearing import Clearing
from ceap_gui.ui.document import Document
from ceap_gui.ui.market_view import MarketView, Outcome
from ceap_gui.ui.panels.banner import Notice
from ceap_gui.ui.panels.chart_grid import ChartGrid
from ceap_gui.ui.panels.result_table import ResultTable
from ceap_gui.ui.spot.offer_panel import OfferPanel
from ceap_gui.ui.task import Task

_MOST_FOR_LIVE_COUNT = 500


class SpotView(MarketView):
    title = "Spot"

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.clearing: Clearing[Result] = Clearing(document, Task(self, WARM_UP), clearing_job)
        self.panel = self.offer = OfferPanel(document, lambda: self.clearing.result)
        self.prosumers = ResultTable("Prosumers", document, lambda: self._table(tables.prosumers))
        self.links = ResultTable("Links", document, lambda: self._table(tables.links))
        self.charts = ChartGrid("Utility charts", document, self._chart)
        self.problems = ResultTable("Problems", document, self._problems)
        self.tabs = [
            ("Prosumers", self.prosumers),
            ("Links", self.links),
            ("Charts", self.charts),
            ("Problems", self.problems),
        ]
        self._counting = QTimer(self, singleShot=True, interval=250)
        self._counting.timeout.connect(self._count_problems)
        self.clearing.changed.connect(self._refresh)

    def outcome(self) -> Outcome | None:
        scenario, result = self._document.scenario, self.clearing.result
        if result is None:
            return None
        overlay, status = flows_overlay(scenario, result), wording.status_line(scenario, result)
        if not result.cleared:
            return Outcome(overlay, [], status, "", Notice(status + ".", "warning"))
        remark = wording.LOOP_NOTE if loop_link(scenario) is not None else ""
        return Outcome(overlay, wording.headline(scenario, result), status, remark)

    def focus_panel(self) -> None:
        self.offer.take_focus()

    def _refresh(self) -> None:
        self.changed.emit()
        for view in (self.prosumers, self.links, self.charts, self.problems):
            view.refresh()
        self.offer.refresh_chart()
        self._counting.start()

    def _table(self, build: Callable[[Scenario, Result], Table]) -> Table | str:
        result = self.clearing.result
        if not result or not result.cleared:
            return self.why_no_result()
        table = build(self._document.scenario, result)
        return table if table.rows else f"Draw some {table.title.lower()} on the canvas to see them here."

    def _chart(self, index: int) -> Chart:
        scenario, result = self._document.scenario, self.clearing.result
        net = result.prosumers[index].net if result and result.cleared else None
        return utility_chart(scenario.prosumers[index], scenario.units, net)

    def _problems(self) -> Table | str:
        problems = find_problems(self._document.scenario)
        self.problems.setWindowTitle(f"Problems ({len(problems)})" if problems else "Problems")
        rows = [[problem.message] for problem in problems]
        table = Table(
            "Problems", [Column("Legal, but perhaps not meant")], rows, [p.subject for p in problems]
        )
        return table if problems else "Nothing looks unintended."

    def _count_problems(self) -> None:
        if len(self._document.scenario.prosumers) <= _MOST_FOR_LIVE_COUNT:
            self._problems()
        elif not self.problems.isVisible():
            self.problems.setWindowTitle("Problems")
