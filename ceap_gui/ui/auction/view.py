"""The day-ahead auction as the window sees it."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs import auction
from ceap_gui.jobs.process import Job
from ceap_gui.markets.auction.result import OBJECTIVES, SHARINGS, AuctionResult
from ceap_gui.model import edits, variants
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.present.auction import overview, views
from ceap_gui.present.chart import Chart
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.overview import Answer
from ceap_gui.present.physics import tables as grid_tables
from ceap_gui.present.physics.reading import GridReading, at_slot
from ceap_gui.present.table import Table
from ceap_gui.samples import homes
from ceap_gui.ui.auction.range_page import PaymentRangePage
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document import inputs
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.physics.links_page import LinksPage
from ceap_gui.ui.shell.market_view import MarketView, Summary
from ceap_gui.ui.shell.solver_settings import SolverSettings, set_rules
from ceap_gui.ui.shell.sweep_tab import SweepTab
from ceap_gui.ui.widgets.banner import Notice
from ceap_gui.ui.widgets.basic import column, holding, row
from ceap_gui.ui.widgets.chart_grid import ChartGrid
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.equip_button import EquipButton
from ceap_gui.ui.widgets.field import form
from ceap_gui.ui.widgets.overview import OverviewPage
from ceap_gui.ui.widgets.result_table import ResultTable
from ceap_gui.ui.widgets.selection_card import SelectionCard

_NO_HOUSEHOLDS = "Give prosumers a typical day in the side panel, or add households from the palette."


class AuctionView(MarketView):
    def __init__(self, document: Document, settings: SolverSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.clearing: Clearing[AuctionResult] = Clearing(
            document, Task(self), self._job, _NO_HOUSEHOLDS, inputs.of_auction
        )
        self.objective, self.sharing = choice(OBJECTIVES), choice(SHARINGS)
        self.ignore_links = QCheckBox("Ignore the links, as the paper does")
        self._rules_form = holding(
            column(
                EquipButton("Give Everyone a Typical Day", document, "household"),
                form(("Objective", self.objective), ("Gain shared", self.sharing)),
                self.ignore_links,
            )
        )
        self.card = self.make_card(11)
        self.panel = holding(column(self._rules_form, self.card, 1))
        self.outcomes, self.households, self.links = (
            ResultTable(name, document, partial(self.clearing.table, build))
            for name, build in (
                ("Outcomes", views.outcomes_table),
                ("Households", views.households_table),
                ("Links", self._links),
            )
        )
        self.charts = ChartGrid(
            "Households' days", document, self._household_chart, lambda prosumer: bool(prosumer.household)
        )
        self.community = [ChartPane(partial(self._community_chart, index)) for index in range(3)]
        self.checks = ResultTable("Grid check", document, partial(self.clearing.table, self._checks))
        outcomes = holding(column(self.outcomes, self.checks, spacing=0))
        self.checks.hide()
        self.overview = OverviewPage(self._answer)
        self.sweep = SweepTab("auction", document, self.clearing, lambda: settings.options)
        self.tabs = [
            ("Overview", self.overview),
            ("Households/Bills", self.households),
            ("Households/Days", self.charts),
            ("Households/Payment range", PaymentRangePage(document, self.clearing)),
            ("Community/Outcomes", outcomes),
            ("Community/Charts", holding(row(*self.community, spacing=0))),
            ("Links", LinksPage(self.links, self, document)),
            ("Sweep", self.sweep),
        ]
        for signal in (self.objective.activated, self.sharing.activated, self.ignore_links.clicked):
            signal.connect(self._set_rules)
        self.clearing.changed.connect(self._refresh)
        document.changed.connect(self.overlay_changed)
        document.changed.connect(self._show_rules)
        document.selection_changed.connect(self._show_rules)
        self._show_rules()

    def outcome(self) -> Summary | None:
        scenario, result = self._document.scenario, self.clearing.result
        if result is None:
            return None
        remarks, notice = views.remarks(scenario, result), None
        if remarks:
            lacks_grid = views.RETAIL_NOT_COUNTED in remarks
            choices = [("Add a Grid Connection", self._add_grid_connection)] if lacks_grid else []
            notice = Notice(
                "\n".join(remarks), "info" if len(remarks) == 1 and lacks_grid else "warning", choices
            )
        return Summary(views.headline(scenario, result), views.status_line(scenario, result), notice=notice)

    def overlay(self) -> Overlay:
        assert self.clearing.result
        return views.overlay(self._document.scenario, self.clearing.result, self._slot())

    def grid(self) -> GridReading | None:
        result = self.clearing.result
        reading = views.grid_reading(self._document.scenario, result) if result else None
        if result and reading and result.grid_slots:
            return at_slot(reading, result.grid_slots, self._slot())
        return reading

    def _checks(self, scenario: Scenario, result: AuctionResult) -> Table:
        return grid_tables.outcomes(scenario, result.grid, views.OUTCOMES)

    def _links(self, scenario: Scenario, result: AuctionResult) -> Table:
        return grid_tables.with_loadings(
            views.links_table(scenario, result), scenario, views.grid_reading(scenario, result)
        )

    def reporter(self) -> Reporter:
        scenario = self._document.scenario
        return partial(auction.report, scenario, self.clearing.result, scenario.rules)

    def make_card(self, font_size: int) -> SelectionCard:
        card = SelectionCard(self._document, self.clearing, self._card_chart, views.story, font_size)
        self._document.changed.connect(card.chart.refresh)
        return card

    def _slot(self) -> int:
        """Within the day."""
        clock = self._document.scenario.clock
        return clock.now - clock.today.start

    def _answer(self) -> Answer | str:
        result = self.clearing.result
        return overview.answer(self._document.scenario, result) if result else self.clearing.why_no_result()

    def _job(self, scenario: Scenario) -> Job | None:
        if not any(prosumer.household for prosumer in scenario.prosumers):
            return None
        return auction.auction_job(scenario, scenario.rules, scenario.rules.time_limit)

    def _add_grid_connection(self) -> None:
        document = self._document
        id = next(edits.fresh_ids(document.scenario, variants.all_ids(document.file)))
        added = homes.with_grid_connection(document.scenario, id)
        document.edit("Add Grid Connection", added, Selection.of([id]))
        document.attention_wanted.emit()

    def _set_rules(self) -> None:
        set_rules(
            self._document,
            "Change Auction Rules",
            objective=self.objective.currentData(),
            sharing=self.sharing.currentData(),
            ignore_links=self.ignore_links.isChecked(),
        )

    def _show_rules(self) -> None:
        rules = self._document.scenario.rules
        self._rules_form.setVisible(not self._document.selection.size)
        self.objective.setCurrentIndex(self.objective.findData(rules.objective))
        self.sharing.setCurrentIndex(self.sharing.findData(rules.sharing))
        self.ignore_links.setChecked(rules.ignore_links)

    def _refresh(self) -> None:
        self.changed.emit()
        if result := self.clearing.result:
            self.checks.setVisible(bool(result.grid))
        for view in (self.outcomes, self.checks, self.households, self.links, self.charts):
            view.refresh()
        self.overview.refresh()
        for pane in self.community:
            pane.refresh()

    def _household_chart(self, index: int) -> Chart:
        scenario = self._document.scenario
        return views.household_chart(scenario, self.clearing.result, scenario.prosumers[index])

    def _card_chart(self, scenario: Scenario, result: AuctionResult, index: int) -> Chart | None:
        prosumer = scenario.prosumers[index]
        return views.household_chart(scenario, result, prosumer, self._slot()) if prosumer.household else None

    def _community_chart(self, index: int) -> Chart | str:
        result = self.clearing.result
        return (
            views.community_charts(self._document.scenario, result)[index]
            if result
            else self.clearing.why_no_result() * (index == 1)
        )
