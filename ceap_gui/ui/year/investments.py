"""The Investments tab: the variants compared, or the best size of one thing."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QStackedWidget, QWidget

from ceap_gui.exports import Reporter
from ceap_gui.jobs.investments import Findings, added_to
from ceap_gui.present.year.reading import OUTCOMES
from ceap_gui.studies.investments.appraisal import checked_rate
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.widgets.basic import column, label, named, row
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.year.investments_parts import as_percent, parse_percent, titled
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
        self.outcome = named(choice(OUTCOMES), "Outcome")
        self.rate = Field("Discount rate", self._set_rate, self._document)
        progress = ProgressLine(self.variants.task, self.sizes.task)
        controls = row(
            self.page, label("Outcome", wrap=False), self.outcome, titled(self.rate, "%", 50), 1, progress
        )
        self.setLayout(column(controls, self._pages, margin=4, spacing=4))
        self.page.currentIndexChanged.connect(self._pages.setCurrentIndex)
        self.outcome.activated.connect(lambda: state.choose(self.outcome.currentData()))
        self.sizes.variant_made.connect(lambda: self.page.setCurrentIndex(0))
        state.changed.connect(self._show)
        self._document.changed.connect(self._show)
        self._show()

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

    def _show(self) -> None:
        self.outcome.setCurrentIndex(self.outcome.findData(self._state.outcome))
        self.rate.show_value(None, as_percent(self._document.file.discount_rate))

    def _set_rate(self, text: str) -> None:
        file = replace(self._document.file, discount_rate=checked_rate(parse_percent(text)))
        self._document.edit_file("Change Discount Rate", file, self._document.variant)
        self._show()
