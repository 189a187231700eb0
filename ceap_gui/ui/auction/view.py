"""The day-ahead auction as the window sees it."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs import auction
from ceap_gui.jobs.process import Job
from ceap_gui.markets.auction.result import OBJECTIVES, SHARINGS, AuctionResult
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.present.auction import views
from ceap_gui.present.chart import Chart
from ceap_gui.present.overlay import Overlay
from ceap_gui.samples import typical
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.household.panel import HouseholdPanel
from ceap_gui.ui.shell.market_view import MarketView, Summary
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.shell.time_strip import DayClock, TimeStrip
from ceap_gui.ui.widgets.basic import column, holding, row
from ceap_gui.ui.widgets.chart_grid import ChartGrid
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.equip_button import EquipButton
from ceap_gui.ui.widgets.field import form
from ceap_gui.ui.widgets.result_table import ResultTable
from ceap_gui.ui.widgets.selection_card import SelectionCard

_NO_HOUSEHOLDS = "Give prosumers a typical day in the side panel, or add households from the palette."


class AuctionView(MarketView):
    presenter_switches = (("Play", "play-day", "D"),)

    def __init__(self, document: Document, settings: SolverSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._settings = document, settings
        self.clearing: Clearing[AuctionResult] = Clearing(document, Task(self), self._job, _NO_HOUSEHOLDS)
        self.clock = DayClock(document, self)
        self.objective, self.sharing = choice(OBJECTIVES), choice(SHARINGS)
        self.ignore_links = QCheckBox("Ignore the links, as the paper does")
        self._rules_form = holding(
            column(
                EquipButton("Give Everyone a Typical Day", document, "household", self.equip),
                form(("Objective", self.objective), ("Gain shared", self.sharing)),
                self.ignore_links,
            )
        )
        self.household = HouseholdPanel(document)
        self.card = self.make_card(11)
        self.panel = holding(column(self._rules_form, self.household, self.card, 1))
        self.outcomes, self.households, self.links = (
            ResultTable(name, document, partial(self.clearing.table, build))
            for name, build in (
                ("Outcomes", views.outcomes_table),
                ("Households", views.households_table),
                ("Links", views.links_table),
            )
        )
        self.charts = ChartGrid(
            "Households' days", document, self._household_chart, lambda prosumer: bool(prosumer.household)
        )
        self.community = [ChartPane(partial(self._community_chart, index)) for index in range(3)]
        self.tabs = [
            ("Outcomes", self.outcomes),
            ("Community", holding(row(*self.community, spacing=0))),
            ("Households", self.households),
            ("Days", self.charts),
            ("Links", self.links),
        ]
        for signal in (
            self.objective.currentIndexChanged,
            self.sharing.currentIndexChanged,
            self.ignore_links.toggled,
            settings.changed,
        ):
            signal.connect(self.clearing.restart)
        self.clearing.changed.connect(self._refresh)
        self.clock.changed.connect(self.overlay_changed)
        document.selection_changed.connect(self._show_rules)
        self._show_rules()

    @property
    def rules(self) -> Rules:
        return Rules(self.objective.currentData(), self.sharing.currentData(), self.ignore_links.isChecked())

    def add_commands(self, actions: Actions) -> None:
        play = actions.add(
            "play-day",
            "Play the Day",
            lambda: self.clock.play(not self.clock.playing),
            ["Ctrl+Space"],
            when=lambda: self.active,
        )
        play.setCheckable(True)
        self.clock.changed.connect(lambda: play.setChecked(self.clock.playing))

    def set_active(self, active: bool, automatic: bool) -> None:
        super().set_active(active, automatic)
        if not active:
            self.clock.play(False)

    def equip(self, prosumer: Prosumer) -> Prosumer:
        scenario = self._document.scenario
        return replace(
            prosumer,
            household=typical.household_for(prosumer.kind, len(scenario.clock.today), scenario.slot_hours),
        )

    def focus_panel(self) -> None:
        self.household.setFocus()

    def outcome(self) -> Summary | None:
        scenario, result = self._document.scenario, self.clearing.result
        if result is None:
            return None
        remark = "Links are ignored." if self.rules.ignore_links else ""
        return Summary(views.headline(scenario, result), views.status_line(scenario, result), remark)

    def overlay(self) -> Overlay:
        assert self.clearing.result
        return views.overlay(self._document.scenario, self.clearing.result, self.clock.slot)

    def reporter(self) -> Reporter:
        return partial(auction.report, self._document.scenario, self.clearing.result, self.rules)

    def make_strips(self) -> list[QWidget]:
        return [TimeStrip(self.clock)]

    def make_card(self, font_size: int) -> SelectionCard:
        card = SelectionCard(self._document, self.clearing, self._card_chart, views.story, font_size)
        self.clock.changed.connect(card.chart.refresh)
        return card

    def _job(self, scenario: Scenario) -> Job | None:
        has_households = any(prosumer.household for prosumer in scenario.prosumers)
        return (
            auction.auction_job(scenario, self.rules, self._settings.options.time_limit)
            if has_households
            else None
        )

    def _show_rules(self) -> None:
        self._rules_form.setVisible(not self._document.selection.size)

    def _refresh(self) -> None:
        self.changed.emit()
        for view in (self.outcomes, self.households, self.links, self.charts):
            view.refresh()
        for pane in self.community:
            pane.refresh()

    def _household_chart(self, index: int) -> Chart:
        scenario = self._document.scenario
        return views.household_chart(scenario, self.clearing.result, scenario.prosumers[index])

    def _card_chart(self, scenario: Scenario, result: AuctionResult, index: int) -> Chart | None:
        prosumer = scenario.prosumers[index]
        return (
            views.household_chart(scenario, result, prosumer, self.clock.slot) if prosumer.household else None
        )

    def _community_chart(self, index: int) -> Chart | str:
        result = self.clearing.result
        return (
            views.community_charts(self._document.scenario, result)[index]
            if result
            else self.clearing.why_no_result() * (index == 1)
        )
