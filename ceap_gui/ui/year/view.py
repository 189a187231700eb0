"""The year's study as the window sees it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs import year
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.year import words
from ceap_gui.present.year.tables import Tables
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.market_view import MarketView, Summary
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.widgets.result_table import ResultTable
from ceap_gui.ui.year.state import YearState


class YearView(MarketView):
    def __init__(self, document: Document, settings: SolverSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.state = YearState(document, self)
        self.clearing = self.state.clearing
        self.panel = QWidget()
        self.members = ResultTable("Members", document, self.state.source(lambda r: Tables(r).members()))
        self.state.changed.connect(self.members.refresh)
        self.state.changed.connect(self.changed)

        self.tabs = [
            ("Members", self.members),
        ]

    def outcome(self) -> Summary | None:
        reading = self.state.reading()
        if reading is None:
            return None
        return Summary(words.headline(reading), words.status_line(reading))

    def overlay(self) -> Overlay:
        return Overlay()

    def reporter(self) -> Reporter:
        return partial(year.report, self._document.scenario, self.clearing.result, self.state.outcome)

    def make_card(self, font_size: int) -> QWidget:
        return QWidget()
