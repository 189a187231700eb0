"""The Investments tab: the variants compared, or the best size of one thing."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs.investments import Findings, added_to
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.widgets.basic import column, named
from ceap_gui.ui.year.investments_sizes import SizesPage
from ceap_gui.ui.year.investments_variants import VariantsPage
from ceap_gui.ui.year.state import YearState


class InvestmentsTab(QWidget):
    wanted_height = 320

    def __init__(self, state: YearState, settings: SolverSettings) -> None:
        super().__init__()
        self._state, self._settings, self._document = state, settings, state.document
        self.variants, self.sizes = VariantsPage(state, settings), SizesPage(state, settings)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.variants)
        self._pages.addWidget(self.sizes)
        self.page = named(choice({"variants": "Compare variants", "sizes": "Best size"}), "Question")
        self.setLayout(column(self._pages, margin=4))
        self.page.currentIndexChanged.connect(self._turn_to)
        self.sizes.variant_made.connect(lambda: self.page.setCurrentIndex(0))
        self.variants.first_row.insertWidget(0, self.page)

    def added_to(self, reporter: Reporter) -> Reporter:
        """The year's report, with the investments."""
        findings = Findings(
            self._document.file,
            self._state.outcome,
            self.variants.runs(),
            self._settings.options.scheduler,
            self.sizes.sections(),
        )
        return partial(added_to, reporter, findings)

    def _turn_to(self, index: int) -> None:
        """The chooser shares each page's first row, since the tab has little height."""
        self._pages.setCurrentIndex(index)
        (self.variants, self.sizes)[index].first_row.insertWidget(0, self.page)
        self.page.setFocus()
