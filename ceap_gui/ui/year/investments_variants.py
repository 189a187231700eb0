"""The variants' costs, and their comparison with the base. It is worked out while it is looked at."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs.process import Job
from ceap_gui.model import variants
from ceap_gui.model.numbers import exact
from ceap_gui.model.scenario import USUAL_LIFETIME, Scenario
from ceap_gui.model.sums import TypedMoney
from ceap_gui.present.report import Section
from ceap_gui.present.year.investments import NO_VARIANTS, variants_section
from ceap_gui.studies.investments.appraisal import checked_lifetime, compare
from ceap_gui.studies.investments.runs import VariantRun, VariantRuns, run_variants
from ceap_gui.studies.year.result import YearResult
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.widgets.basic import (
    WhenVisible,
    button,
    column,
    decimal_mark,
    holding,
    named,
    row,
    scrolling_when_low,
)
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.wrapping import WrappingRow
from ceap_gui.ui.year.investments_parts import RateField, SectionView, parse_years, same_year, titled
from ceap_gui.ui.year.state import YearState


class VariantsPage(QWidget):
    def __init__(self, state: YearState, settings: SolverSettings) -> None:
        super().__init__()
        self._state, self._settings, self._document = state, settings, state.document
        self.task = Task(self, background=True)
        self._asked: list[Scenario] = []
        self._base: tuple[Scenario, YearResult] | None = None
        self._known: list[tuple[Scenario, VariantRun]] = []
        self._shown_variant = 0
        self.choice = named(QComboBox(), "Variant")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.fields = {
            name: Field(name.capitalize(), partial(self._set, name), self._document)
            for name in ("cost", "lifetime", "upkeep")
        }
        self.again = button("Compare", self._start)
        self.rate = RateField(self._document)
        self._terms = holding(
            WrappingRow(self.choice, *map(titled, (*self.fields.values(), self.rate)), spacing=8)
        )
        self.first_row = row(self._terms)
        self.view = SectionView("Investments", self._document, self.task, self._section)
        layout = column(self.first_row, self.view, row(1, self.again, 1), spacing=4)
        self.setLayout(scrolling_when_low(layout, self.view))
        self._updates = WhenVisible(self, self._catch_up)
        self.choice.activated.connect(self._show_terms)
        self.task.changed.connect(self._take_answer)
        self._document.changed.connect(self._follow)
        state.changed.connect(self.view.refresh)
        settings.changed.connect(self.task.reset)
        settings.changed.connect(self._updates.request)

    def runs(self) -> VariantRuns | None:
        """Of the document as it is now, if all are known."""
        base, *others = variants.grids(self._document.file)
        found = [run for grid in others if (run := self._run_of(base, grid)) is not None]
        if not self._base or not others or len(found) < len(others):
            return None
        return VariantRuns(self._base[1], found)

    def _run_of(self, base: Scenario, grid: Scenario) -> VariantRun | None:
        if not self._base or not same_year(self._base[0], base):
            return None
        return next((run for known, run in self._known if same_year(known, grid)), None)

    def _missing(self) -> list[Scenario]:
        """The base, and then the variants that are still to be studied."""
        base, *others = variants.grids(self._document.file)
        return [base, *(grid for grid in others if self._run_of(base, grid) is None)]

    def _follow(self) -> None:
        if self.task.state != "idle":
            missing = self._missing()
            if len(missing) != len(self._asked) or not all(map(same_year, missing, self._asked)):
                self.task.reset()
        self._updates.request()
        self.view.refresh()

    def _catch_up(self) -> None:
        self._show_terms()
        if self.task.state == "idle":
            self._start()

    def _start(self) -> None:
        self._asked = base, *others = self._missing()
        if others:
            known = self._base[1] if self._base and same_year(self._base[0], base) else None
            job = Job(run_variants, (base, others, known, self._settings.options.scheduler))
            self.task.start(job, "Comparing")

    def _take_answer(self) -> None:
        if self.task.state == "done":
            base, *others = self._asked
            kept = [(grid, self._run_of(base, grid)) for grid in variants.grids(self._document.file)[1:]]
            self._known = [(grid, run) for grid, run in kept if run is not None]
            self._known += zip(others, self.task.answer.variants, strict=True)
            self._base = base, self.task.answer.base
            self.task.reset()
        self.again.setVisible(self.task.state in ("cancelled", "failed"))
        self.view.refresh()

    def _section(self) -> Section | str:
        file = self._document.file
        if not file.variants:
            return NO_VARIANTS
        if runs := self.runs():
            return variants_section(file, compare(file, runs, self._state.outcome))
        if self.task.state == "cancelled":
            return "Cancelled."
        return str(self.task.error or "Working out a year for each variant…")

    def _show_terms(self) -> None:
        file, chosen = self._document.file, self.choice.currentIndex()
        if self._document.variant not in (0, self._shown_variant):
            chosen = self._document.variant - 1
        self._shown_variant = self._document.variant
        names = [shortened(variant.name, 20) for variant in file.variants]
        if names != [self.choice.itemText(index) for index in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(names)
        self.choice.setCurrentIndex(min(max(chosen, 0), len(names) - 1))
        self._terms.setVisible(bool(names))
        self.again.setVisible(self.task.state in ("cancelled", "failed"))
        if names:
            variant, sums = file.variants[self.choice.currentIndex()], TypedMoney(file.units)
            cost, lifetime, upkeep = self.fields.values()
            cost.show_value(variant.name, sums.for_typing(variant.cost), sums.unit, "not given")
            lifetime.show_value(variant.name, exact(variant.lifetime), "years")
            upkeep.show_value(variant.name, sums.for_typing(variant.upkeep), f"{sums.unit}/year", "0")

    def _set(self, name: str, text: str) -> None:
        file, index = self._document.file, self.choice.currentIndex()
        if index not in range(len(file.variants)):
            return
        value: float | None = None
        if name == "lifetime":
            value = checked_lifetime(parse_years(text)) if text.strip() else USUAL_LIFETIME
        elif text.strip():
            value = TypedMoney(file.units).parse(text, decimal_mark())
        changed = list(file.variants)
        changed[index] = replace(changed[index], **{name: value})
        self._document.edit_file(
            f"Change {name.capitalize()}", replace(file, variants=tuple(changed)), self._document.variant
        )
        self._show_terms()
