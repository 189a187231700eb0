"""Takes meter and price files to the series dialog, one after another, and asks whom each is for."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ceap_gui.model import edits
from ceap_gui.model.base import MAX_NAME
from ceap_gui.model.scenario import Prosumer
from ceap_gui.model.selection import Selection
from ceap_gui.ui.dialogs.form_dialog import FormDialog, choice
from ceap_gui.ui.dialogs.series_dialog import SeriesDialog
from ceap_gui.ui.document.document import Document


class SeriesQueue:
    def __init__(
        self, window: QWidget, document: Document, paths: list[Path], as_table: Callable[[list[Path]], None]
    ) -> None:
        """`as_table` takes a file of which the user says that it is no series. Cancel ends the queue."""
        self._window, self._document, self._as_table = window, document, as_table
        self._paths = list(paths)

    def start(self) -> None:
        self._document.commit_typing()
        if len(self._paths) == 1 and self._document.selection.prosumers:
            self._read(self._paths.pop(), is_new=False)
        else:
            self._ask()

    def _ask(self) -> None:
        if not self._paths:
            return
        path, scenario = self._paths.pop(0), self._document.scenario
        titles = {"new": "A new prosumer"}
        if households := frozenset(p.id for p in scenario.prosumers if p.household):
            titles["all"] = "Every household"
        titles |= {f"id {p.id}": f"{p.name} ({p.id})" if p.name else p.id for p in scenario.prosumers}
        who = choice(titles | {"table": "Nobody: it lists prosumers or links"})

        def go_on() -> None:
            answer = who.currentData()
            if answer == "table":
                self._as_table([path])
                return
            if answer == "new":
                self._add_prosumer(path.stem[: MAX_NAME - 10])
            elif answer == "all":
                self._document.select(Selection(households))
            else:
                self._document.select(Selection(frozenset([answer.removeprefix("id ")])))
            self._read(path, is_new=answer == "new")

        note = f"“{path.name}” looks like meter readings or prices."
        question = FormDialog(self._window, "Read a Series", [("It is for", who)], go_on, note)
        self._document.replaced.connect(question.reject)

    def _add_prosumer(self, name: str) -> None:
        scenario = self._document.scenario
        near = next((p.position for p in reversed(scenario.prosumers) if p.position), (0.0, 0.0))
        prosumer = Prosumer(
            id=next(edits.fresh_ids(scenario)),
            name=edits.fresh_name(name, {p.name for p in scenario.prosumers}),
            position=edits.free_spot(scenario, near),
        )
        self._document.edit(
            "Add Prosumer", edits.add(scenario, prosumer), Selection(frozenset([prosumer.id]))
        )

    def _read(self, path: Path, is_new: bool) -> None:
        dialog = SeriesDialog(self._window, self._document, path)

        def notice_prices() -> None:
            if file := dialog.picker.file:
                dialog.picker.task.changed.disconnect(notice_prices)
                if all("/" in (series.unit or "") for series in file.series):
                    dialog.field.setCurrentIndex(dialog.field.findData("prices"))

        dialog.picker.task.changed.connect(notice_prices)
        if is_new:
            dialog.rejected.connect(self._document.history.undo)
        dialog.accepted.connect(lambda: QTimer.singleShot(0, self._window, lambda: self._ask()))
        dialog.open()
