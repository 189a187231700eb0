"""The choice of solver, its time limit and where independent solves run."""

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from ceap_gui.markets.spot.clearing import Options, checked_options
from ceap_gui.model.numbers import exact
from ceap_gui.present.spot.wording import SOLVER_NAMES
from ceap_gui.ui.dialogs.form_dialog import FormDialog, choice, number_in
from ceap_gui.ui.document.document import Document


def set_rules(document: Document, name: str, **changes: object) -> None:
    document.edit(name, replace(document.scenario, rules=replace(document.scenario.rules, **changes)))


class SolverSettings(QObject):
    """The solver and the time limit are the scenario's. The Dask address lasts until the window closes."""

    changed = Signal()
    """The address has changed."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._scheduler: str | None = None

    @property
    def options(self) -> Options:
        rules = self._document.scenario.rules
        return Options(rules.solver, rules.time_limit, self._scheduler)

    def edit(self) -> None:
        solver = choice(SOLVER_NAMES, self.options.solver)
        seconds = QLineEdit(
            exact(self.options.time_limit) if self.options.time_limit else "", placeholderText="none"
        )
        scheduler = QLineEdit(self.options.scheduler or "", placeholderText="none: use this computer's cores")

        def apply() -> None:
            limit = number_in(seconds) if seconds.text().strip() else None
            options = checked_options(solver.currentData(), limit, scheduler.text().strip() or None)
            moved, self._scheduler = options.scheduler != self._scheduler, options.scheduler
            set_rules(self._document, "Change Solver", solver=options.solver, time_limit=options.time_limit)
            if moved:
                self.changed.emit()

        rows = ("Spot solver", solver), ("Time limit (seconds)", seconds), ("Dask scheduler", scheduler)
        note = (
            "Automatic uses CBC for hand-drawn grids and for loops, "
            "and the tree solver for large radial grids. "
            "The solver and the time limit are saved with the scenario."
        )
        FormDialog(self._window, "Solver", rows, apply, note)
