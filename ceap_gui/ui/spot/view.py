"""The spot market as the window sees it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.exports import Reporter
from ceap_gui.jobs.spot import report
from ceap_gui.model import edits
from ceap_gui.model.graph import loop_link
from ceap_gui.model.results import Repair, Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.overview import Answer
from ceap_gui.present.physics.reading import GridReading
from ceap_gui.present.physics.tables import with_loadings
from ceap_gui.present.spot import merit_order, overlay, overview, physics_wording, tables, wording
from ceap_gui.present.spot.oddities import find_problems
from ceap_gui.present.table import Column, Table
from ceap_gui.ui.bidding.rolling import Rolling, RollingStrip
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.physics.links_page import LinksPage
from ceap_gui.ui.physics.spot_check import SpotCheck
from ceap_gui.ui.shell.market_view import MarketView, Summary
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.shell.sweep_tab import SweepTab
from ceap_gui.ui.spot.card import SpotCard
from ceap_gui.ui.spot.experiments import LyingPage, WholeUnitsPage
from ceap_gui.ui.spot.explaining import CongestionTab, StoryPanel
from ceap_gui.ui.spot.offer_panel import OfferPanel
from ceap_gui.ui.spot.payments_tab import PaymentsTab
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.spot.what_if import Sliders
from ceap_gui.ui.widgets.banner import Notice
from ceap_gui.ui.widgets.basic import OneLine, column, holding, row
from ceap_gui.ui.widgets.chart_grid import ChartGrid
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.overview import OverviewPage
from ceap_gui.ui.widgets.result_table import ResultTable

_MOST_FOR_LIVE_COUNT = 500
_MOST_CAUSES = 3
_MOST_PRICED_AT_ONCE = 2000
_FIRST_AFTER_MS = 100


class SpotView(MarketView):
    own_inputs = "Offer"
    presenter_switches = (("Prices", "prices", "P"), ("Baseline", "pin", "B"))

    def __init__(self, document: Document, settings: SolverSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.state = state = SpotState(document, settings, self)
        self.clearing = state.clearing
        self.check = SpotCheck(document, self.clearing, self)
        self.check.changed.connect(self._show_check)
        self.offer = OfferPanel(document, lambda: state.clearing.result)
        self.story = StoryPanel(state)
        self.sliders = Sliders(document)
        side = column(self.offer, self.sliders, self.story, 1)
        side.setStretch(0, 1000)
        self.panel = holding(side)
        self.prosumers = ResultTable("Prosumers", document, lambda: self._table(self._prosumers))
        self.overview = OverviewPage(self._answer)
        self.links = ResultTable("Links", document, lambda: self._table(self._links))
        self.charts = ChartGrid("Utility charts", document, state.chart)
        self.curves = ChartPane(self._curves, titled=False)
        note = OneLine("muted")
        note.setText(merit_order.NOTE)
        self.payments = PaymentsTab(state)
        self.congestion = CongestionTab(state)
        self.sweep = SweepTab("spot", document, self.clearing, lambda: settings.options)
        self.problems = ResultTable("Problems", document, self._problems)
        self.rolling = Rolling(self, state, parent)
        self.tabs = [
            ("Overview", self.overview),
            ("Prosumers/Trades", self.prosumers),
            ("Prosumers/Lying", LyingPage(state)),
            ("Prosumers/Whole units", WholeUnitsPage(state)),
            ("Grid/Links", LinksPage(self.links, self, document)),
            ("Details/Payments", self.payments),
            ("Details/Charts", self.charts),
            ("Details/Supply and demand", holding(column(self.curves, row(note, margin=3), spacing=0))),
            ("Grid/Congestion", self.congestion),
            ("Details/Sweep", self.sweep),
            ("Details/Slots", self.rolling.table),
            ("Problems", self.problems),
        ]
        self._counting = QTimer(self, singleShot=True, interval=250)
        self._counting.timeout.connect(self._count_problems)
        self.clearing.changed.connect(self._refresh)
        self._first_due = QTimer(self, singleShot=True, interval=_FIRST_AFTER_MS)
        self._first_due.timeout.connect(self._show_first)
        self.clearing.task.progressed.connect(self._expect_first)
        document.selection_changed.connect(self.overlay_changed)
        for signal in (document.changed, document.draft_changed):
            signal.connect(self.problems.refresh)
            signal.connect(self._counting.start)

    def add_commands(self, actions: Actions) -> None:
        self.rolling.add_commands(actions)
        self.offer.derive.setDefaultAction(actions["derive"])
        box = self.payments.prices_on_canvas
        action = actions.add_switch(
            "prices", "Nodal Pric&es on the Canvas", box.setChecked, False, ["Ctrl+P"]
        )
        box.clicked.connect(action.trigger)
        box.toggled.connect(self.overlay_changed)

    def show_baseline(self) -> None:
        self._refresh()

    def shows_its_own_changes(self) -> bool:
        return self.state.comparison is not None

    def reporter(self) -> Reporter:
        return partial(report, self._document.scenario, self.clearing.result, self.state.options)

    def make_time_controls(self) -> list[QWidget]:
        return [RollingStrip(self.rolling)]

    def make_card(self, font_size: int) -> QWidget:
        return SpotCard(self.state, font_size)

    def overlay(self) -> Overlay:
        cleared, chosen = self.state.cleared, self._document.selection.single
        if not cleared:
            result = self.clearing.result or self.clearing.so_far
            assert result
            return overlay.flows_overlay(self._document.scenario, result)
        marks, comparison = cleared.overlay, self.state.comparison
        if self.payments.prices_on_canvas.isChecked():
            marks = cleared.priced_overlay
        elif isinstance(chosen, str):
            marks = overlay.with_trace(marks, cleared.scenario, cleared.story(chosen))
        return comparison.overlay(marks) if comparison else marks

    def grid(self) -> GridReading | None:
        return self.check.reading()

    def _show_check(self) -> None:
        if self.grid():
            self.changed.emit()

    def _prosumers(self, scenario: Scenario, result: Result) -> Table:
        assert self.state.cleared
        return tables.with_payments(
            tables.prosumers(scenario, result), scenario, self.state.cleared.settled["nodal"]
        )

    def _answer(self) -> Answer | str:
        scenario = self._document.scenario
        if first := self.clearing.so_far:
            answer = overview.answer(scenario, first, "Payments follow once the search has ended.")
            return answer._replace(sentence=f"{wording.meanwhile(scenario, first)} {answer.sentence}")
        if not (cleared := self.state.cleared):
            return self.clearing.why_no_result()
        if not any(prosumer.offer for prosumer in scenario.prosumers):
            return "Add a grid connection, households and solar roofs from the palette."
        if len(scenario.prosumers) > _MOST_PRICED_AT_ONCE:
            return overview.answer(scenario, cleared.result, "The Prosumers tab shows what each pays.")
        answer = overview.answer(scenario, cleared.result, cleared.settled["nodal"])
        if comparison := self.state.comparison:
            against = f"Against the baseline: {comparison.remark()}. {comparison.caveat()}".strip()
            return answer._replace(sentence=f"{answer.sentence} {against}")
        return answer

    def _links(self, scenario: Scenario, result: Result) -> Table:
        return with_loadings(tables.links(scenario, result), scenario, self.grid())

    def outcome(self) -> Summary | None:
        scenario, result = self._document.scenario, self.clearing.result
        if first := self.clearing.so_far:
            remark = "Ties not yet settled" if first.status == "optimal" else "Not yet proved"
            return Summary(wording.headline(scenario, first), wording.meanwhile(scenario, first), remark)
        if result is None:
            return None
        status = wording.status_line(scenario, result)
        if comparison := self.state.comparison:
            remark = f"{comparison.caveat()} {comparison.remark()}".strip()
            return Summary(comparison.headline(wording.headline(scenario, result)), status, remark)
        if result.cleared:
            remark = ""
            if scenario.rules.physics == "none" and loop_link(scenario) is not None:
                remark = "With a loop, real flows split by impedance."
            cost, notice = physics_wording.cost_sentence(scenario, result), None
            if cost and result.within and result.within.broken:
                notice = Notice(cost)
            else:
                remark = remark or cost
            if result.status == "feasible":
                remark = f"Not proved optimal. {remark}".strip()
            return Summary(wording.headline(scenario, result), status, remark, notice)
        lines = [cause.message for cause in result.causes[:_MOST_CAUSES]] or [f"{status}."]
        if len(result.causes) > _MOST_CAUSES:
            lines.append(f"The Problems tab lists all {len(result.causes)} causes.")
        lines += [repair.detail for repair in result.repairs if repair.detail]
        repairs = [(shortened(repair.title, 48), partial(self._repair, repair)) for repair in result.repairs]
        return Summary([], status, notice=Notice("\n".join(lines), "error", repairs))

    def focus_panel(self) -> None:
        self.offer.take_focus()

    def _repair(self, repair: Repair) -> None:
        self._document.edit(shortened(repair.title, 48), edits.repair(self._document.scenario, repair))

    def _expect_first(self) -> None:
        """Waits a moment, so that a burst of allocations is drawn once, and none if the proof follows."""
        if self.clearing.so_far and not self._first_due.isActive():
            self._first_due.start()

    def _show_first(self) -> None:
        if self.clearing.so_far:
            self.changed.emit()
            self.overview.refresh()

    def _refresh(self) -> None:
        self.changed.emit()
        for view in (self.overview, self.prosumers, self.links, self.charts, self.curves, self.problems):
            view.refresh()
        self.offer.refresh_chart()
        self._counting.start()

    def _table(self, build: Callable[[Scenario, Result], Table]) -> Table | str:
        if not (cleared := self.state.cleared):
            return self.clearing.why_no_result()
        table = build(cleared.scenario, cleared.result)
        if comparison := self.state.comparison:
            table = comparison.extended(table)
        return table if table.rows else f"Draw some {table.title.lower()} on the canvas to see them here."

    def _curves(self) -> Chart | str:
        cleared = self.state.cleared
        return (
            merit_order.curves_chart(cleared.scenario, cleared.result)
            if cleared
            else self.clearing.why_no_result()
        )

    def _problems(self) -> Table | str:
        causes = self.clearing.result.causes if self.clearing.result else ()
        problems = [(cause.prosumers[0], cause.message) for cause in causes] + list(
            find_problems(self._document.scenario)
        )
        for id in self.offer.rows.unfinished + self.offer.steps.unfinished:
            name = self._document.scenario.prosumer(id).label
            problems.insert(
                0, (id, f"{name} has marked cells in its offer; the market uses its last valid offer.")
            )
        self.problems.setWindowTitle(f"Problems ({len(problems)})" if problems else "Problems")
        rows = [[message] for _, message in problems]
        table = Table("Problems", [Column("Perhaps not meant")], rows, [subject for subject, _ in problems])
        return table if problems else "Nothing looks unintended."

    def _count_problems(self) -> None:
        if len(self._document.scenario.prosumers) <= _MOST_FOR_LIVE_COUNT:
            self._problems()
        elif not self.problems.isVisible():
            self.problems.setWindowTitle("Problems")
