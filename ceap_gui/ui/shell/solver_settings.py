"""The choice of solver, its time limit and where independent solves run."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from ceap_gui.markets.spot.clearing import DEFAULTS, checked_options
from ceap_gui.model.numbers import exact
from ceap_gui.present.spot.wording import SOLVER_NAMES
from ceap_gui.ui.dialogs.form_dialog import FormDialog, choice, number_in


class SolverSettings(QObject):
    """Not remembered between runs: a forgotten choice would spoil a later demo."""

    changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.options = DEFAULTS

    def edit(self) -> None:
        solver = choice(SOLVER_NAMES, self.options.solver)
        seconds = QLineEdit(
            exact(self.options.time_limit) if self.options.time_limit else "", placeholderText="none"
        )
        scheduler = QLineEdit(self.options.scheduler or "", placeholderText="none: use this computer's cores")

        def apply() -> None:
            limit = number_in(seconds) if seconds.text().strip() else None
            self.options = checked_options(solver.currentData(), limit, scheduler.text().strip() or None)
            self.changed.emit()

        rows = ("Spot solver", solver), ("Time limit (seconds)", seconds), ("Dask scheduler", scheduler)
        note = (
            "Automatic uses CBC for hand-drawn grids and for loops, "
            "and the tree solver for large radial grids."
        )
        FormDialog(self._window, "Solver", rows, apply, note)
