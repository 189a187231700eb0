"""The balancing market as the window sees it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs import balancing
from ceap_gui.jobs.process import Job
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.balancing import overview, views
from ceap_gui.present.chart import Chart
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.overview import Answer
from ceap_gui.ui.balancing.gains_page import GainsPage
from ceap_gui.ui.balancing.terms import TermsForm, TermsStrip
from ceap_gui.ui.document import inputs
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.market_view import MarketView, Summary
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.shell.sweep_tab import SweepTab
from ceap_gui.ui.widgets.basic import column, holding, row
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.equip_button import EquipButton
from ceap_gui.ui.widgets.overview import OverviewPage
from ceap_gui.ui.widgets.result_table import ResultTable
from ceap_gui.ui.widgets.selection_card import SelectionCard


class BalancingView(MarketView):
    household_page = "Device"

    uses_links = False

    def __init__(self, document: Document, settings: SolverSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.clearing: Clearing[BalanceResult] = Clearing(
            document, Task(self), self._job, inputs=inputs.of_balancing
        )
        self.terms = TermsForm(document)
        start = EquipButton("Give Households a Heat Pump", document, "flexibility")
        self.panel = holding(column(start, self.terms, self.make_card(11), 1))
        self.prosumers = ResultTable(
            "Prosumers", document, partial(self.clearing.table, views.prosumers_table)
        )
        self.costs = ResultTable("Costs", document, partial(self.clearing.table, views.costs_table))
        self.charts = [ChartPane(partial(self._chart, index)) for index in range(2)]
        self.overview = OverviewPage(self._answer)
        self.sweep = SweepTab("balancing", document, self.clearing, lambda: settings.options)
        self.tabs = [
            ("Overview", self.overview),
            ("Portfolio", holding(row(*self.charts, spacing=0))),
            ("Prosumers/Contributions", self.prosumers),
            ("Prosumers/Gains", GainsPage(document, self.clearing)),
            ("Costs", self.costs),
            ("Sweep", self.sweep),
        ]
        self.clearing.changed.connect(self._refresh)

    def outcome(self) -> Summary | None:
        scenario, result = self._document.scenario, self.clearing.result
        if result is None:
            return None
        helps = scenario.balancing and scenario.balancing.helps_operator
        remark = "The operator pays for it." if helps else ""
        if result.cost > result.operator_only_cost:
            remark = "The operator alone is cheaper."
        return Summary(views.headline(scenario, result), "Proved optimal (closed form)", remark)

    def overlay(self) -> Overlay:
        assert self.clearing.result
        return views.overlay(self._document.scenario, self.clearing.result)

    def reporter(self) -> Reporter:
        return partial(balancing.report, self._document.scenario, self.clearing.result)

    def make_strips(self) -> list[QWidget]:
        return [TermsStrip(self._document)]

    def make_card(self, font_size: int) -> SelectionCard:
        return SelectionCard(self._document, self.clearing, views.response_chart, views.story, font_size)

    def _answer(self) -> Answer | str:
        result = self.clearing.result
        return overview.answer(self._document.scenario, result) if result else self.clearing.why_no_result()

    def _job(self, scenario: Scenario) -> Job | None:
        self.clearing.hint = overview.what_is_missing(scenario)
        return None if self.clearing.hint else balancing.balance_job(scenario)

    def _refresh(self) -> None:
        self.changed.emit()
        for table in (self.prosumers, self.costs):
            table.refresh()
        self.overview.refresh()
        for pane in self.charts:
            pane.refresh()

    def _chart(self, index: int) -> Chart | str:
        if result := self.clearing.result:
            return views.portfolio_charts(self._document.scenario, result)[index]
        return ""
