"""What a prosumer is in every market: perhaps a grid connection, perhaps with a meter from an older file."""

from PySide6.QtWidgets import QCheckBox, QWidget

from ceap_gui.model import edits, released
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Prosumer
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import button, column, holding, label, row, say


class RoleForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.grid = QCheckBox("Grid connection")
        self.grid.setToolTip("Energy from and to retailers enters and leaves here.")
        self.grid.clicked.connect(self._mark)
        self.notice = label(tone="warning")
        answers = row(button("Use as Its Household", self._adopt), button("Discard", self._discard), 1)
        self._meter = holding(column(self.notice, answers))
        self.setLayout(column(self.grid, self._meter))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _prosumer(self) -> Prosumer | None:
        chosen = self._document.selection.single
        return self._document.scenario.prosumer(chosen) if isinstance(chosen, str) else None

    def _refresh(self) -> None:
        prosumer = self._prosumer()
        self.grid.setChecked(bool(prosumer and prosumer.is_grid_connection))
        self._meter.setVisible(bool(prosumer and prosumer.meter))
        text = "It has meter data from an older file, on a clock of its own. Only derived offers use that."
        if prosumer and prosumer.household:
            text += " Using it replaces the present household."
        say(self.notice, text)

    def _mark(self, marked: bool) -> None:
        prosumer = self._prosumer()
        assert prosumer
        changes: dict[str, object] = {"grid_connection": marked}
        if not marked and prosumer.kind == "grid":
            changes["kind"] = ""
        if not prosumer.household and marked and not prosumer.offer:
            changes["follows"] = True
        if not prosumer.household and not marked and prosumer.follows:
            changes |= {"follows": False, "offer": ()}
        name = "Mark as Grid Connection" if marked else "Unmark Grid Connection"
        self._document.edit(name, edits.update_prosumers(self._document.scenario, [prosumer.id], **changes))

    def _adopt(self) -> None:
        document = self._document
        try:
            file = released.adopted(document.file, document.variant, str(document.selection.single))
            document.edit_file("Use Meter as Household", file, document.variant)
        except ScenarioError as error:
            say(self.notice, str(error))

    def _discard(self) -> None:
        document = self._document
        changed = edits.update_prosumers(document.scenario, document.selection.prosumers, meter=None)
        document.edit("Discard Meter Data", changed)
