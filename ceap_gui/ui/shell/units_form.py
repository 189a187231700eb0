"""The scenario's units and the length of its time slot."""

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.time_slots import with_slot_hours
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, decimal_mark
from ceap_gui.ui.widgets.field import Field, form


class UnitsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.energy = Field("Energy unit", lambda text: self._set_unit("energy", text), document)
        self.money = Field("Money unit", lambda text: self._set_unit("money", text), document)
        self.slot = Field("Time slot", self._set_slot, document)
        for field in (self.energy, self.money):
            field.line.setMaxLength(MAX_NAME)
        self.setLayout(column(form(self.energy, self.money, self.slot)))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario, selection = self._document.scenario, self._document.selection
        self.energy.show_value(selection, scenario.units.energy)
        self.money.show_value(selection, scenario.units.money)
        self.slot.show_value(selection, exact(scenario.slot_hours), "hours")

    def _set_unit(self, which: str, text: str) -> None:
        if not text.strip():
            raise ScenarioError("A unit needs a label. It changes no numbers.")
        scenario = self._document.scenario
        self._document.edit(
            "Change Unit", replace(scenario, units=replace(scenario.units, **{which: text.strip()}))
        )

    def _set_slot(self, text: str) -> None:
        hours = parse_number(text, decimal_mark())
        if hours <= 0:
            raise ScenarioError("A time slot must be longer than 0 hours.")
        self._document.edit_file(
            "Change Time Slot", with_slot_hours(self._document.file, hours), self._document.variant
        )
