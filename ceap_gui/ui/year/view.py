"""The year's study as the window sees it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs import year
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.physics.reading import GridReading
from ceap_gui.present.physics.tables import with_loadings
from ceap_gui.present.table import Table
from ceap_gui.present.year import charts, words
from ceap_gui.present.year.reading import Reading
from ceap_gui.present.year.tables import Tables
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.physics.links_page import LinksPage
from ceap_gui.ui.shell.market_view import MarketView, Summary
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.widgets.banner import Notice
from ceap_gui.ui.widgets.basic import button, column, holding
from ceap_gui.ui.widgets.result_table import ResultTable
from ceap_gui.ui.year.controls import OutcomeChooser, YearCard
from ceap_gui.ui.year.investments import InvestmentsTab
from ceap_gui.ui.year.overview import Overview
from ceap_gui.ui.year.pages import CommunityPage, MembersPage
from ceap_gui.ui.year.state import YearState
from ceap_gui.ui.year.terms import YearTerms


def _links(reading: Reading) -> Table:
    return with_loadings(Tables(reading).links(), reading.scenario, reading.grid(), at=2)


class YearView(MarketView):
    shows_a_moment = False
    panel_first = True
    household_page = "Year"

    def __init__(self, document: Document, settings: SolverSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.state = YearState(document, self)
        self.clearing = self.state.clearing
        self.terms, self.card = YearTerms(document), self.make_card(11)
        self.panel = holding(column(self.terms, self.card))
        self.overview, self.members = Overview(self.state), MembersPage(self.state)
        self.community = CommunityPage(self.state)
        self.links = ResultTable("Links", document, self.state.source(_links))
        self.overview.slot_chosen.connect(self.show_slot)
        self.state.changed.connect(self.links.refresh)
        self.state.changed.connect(self.changed)

        self.investments = InvestmentsTab(self.state, settings)
        self.tabs = [
            ("Overview", self.overview),
            ("Members", self.members),
            ("Community", self.community),
            ("Links", LinksPage(self.links, self, document)),
            ("Investments", self.investments),
        ]

    def add_commands(self, actions: Actions) -> None:
        for name in ("readings", "fill-year"):
            self.overview.data_buttons.addWidget(
                button(actions[name].text().replace("&", ""), actions[name].trigger)
            )

    def set_active(self, active: bool, automatic: bool) -> None:
        """A year takes seconds, so it is kept, and even finished, while another market is shown."""
        self.active = active
        if not active and self.clearing.task.state in ("failed", "cancelled"):
            self.clearing.task.reset()
        self.clearing.set_automatic(automatic)

    def outcome(self) -> Summary | None:
        reading = self.state.reading()
        if reading is None:
            return None
        if reading.partial:
            return Summary(words.headline(reading), words.status_line(reading), "Partial result")
        warnings = words.warnings(reading)
        notice = Notice(" ".join(warnings), "warning") if warnings else None
        return Summary(words.headline(reading), words.status_line(reading), notice=notice)

    def overlay(self) -> Overlay:
        reading = self.state.reading()
        assert reading
        return charts.overlay(reading)

    def grid(self) -> GridReading | None:
        reading = self.state.reading()
        return reading.grid() if reading else None

    def reporter(self) -> Reporter:
        return self.investments.added_to(
            partial(year.report, self._document.scenario, self.clearing.result, self.state.outcome)
        )

    def year_outcome(self) -> str:
        return self.state.outcome

    def member_reporter(self) -> Reporter:
        return partial(year.member_pages, self._document.scenario, self.clearing.result)

    def make_card(self, font_size: int) -> YearCard:
        return YearCard(self.state, font_size)

    def make_strips(self) -> list[QWidget]:
        return [OutcomeChooser(self.state)]

    def show_slot(self, slot: int) -> None:
        self._document.show_moment(slot)
        self.market_wanted.emit("auction")
