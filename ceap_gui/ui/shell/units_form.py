"""The scenario's units and the length of its time slot. Changing one converts the numbers."""

from functools import partial
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ceap_gui.model.base import MAX_NAME
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.rescaling import relabelled, with_unit
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.time_slots import parse_hours, with_slot_hours
from ceap_gui.model.units import RateNeeded
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import button, column, decimal_mark, label, row, say
from ceap_gui.ui.widgets.field import Field, form


class _Change(NamedTuple):
    """The last change, which is explained for as long as the file stays as it left it."""

    file: Scenario
    text: str
    unconverted: Scenario
    """The file with the new label or slot, and the old numbers."""
    open_question: str = ""
    """The kind of unit that waits for a rate."""


class UnitsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._change: _Change | None = None
        self.energy = Field("Energy unit", partial(self._set_unit, "energy"), document)
        self.money = Field("Money unit", partial(self._set_unit, "money"), document)
        self.slot = Field("Time slot", self._set_slot, document)
        self.note = label(tone="muted")
        self.rate = Field("Rate", self._convert_at)
        self.keep = button("Keep the Old Numbers", self._keep_numbers)
        self._rate_unit = ""
        for field in (self.energy, self.money):
            field.line.setMaxLength(MAX_NAME)
        fields = form(self.energy, self.money, self.slot)
        self.setLayout(column(fields, self.note, self.rate, row(self.keep, 1)))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario, selection = self._document.scenario, self._document.selection
        if self._change and self._change.file is not self._document.file:
            self._change = None
        change = self._change
        asking = bool(change and change.open_question)
        units = change.unconverted.units if change and asking else scenario.units
        self.energy.show_value(selection, units.energy)
        self.money.show_value(selection, units.money)
        self.slot.show_value(selection, exact(scenario.slot_hours), "hours")
        say(self.note, change.text if change else "")
        self.rate.show_value(id(change), "", self._rate_unit, "Rate")
        self.rate.setVisible(asking)
        self.keep.setText("Change Only the Label" if asking else "Keep the Old Numbers")
        self.keep.setVisible(change is not None)

    def _explain(self, text: str, unconverted: Scenario, open_question: str = "") -> None:
        self._change = _Change(self._document.file, text, unconverted, open_question)
        self._refresh()

    def _edit(self, name: str, file: Scenario) -> None:
        self._document.edit_file(name, file, self._document.variant)

    def _set_unit(self, kind: str, text: str, rate: float | None = None) -> None:
        file, new = self._document.file, text.strip()
        old, unconverted = getattr(file.units, kind), relabelled(file, kind, new)
        try:
            converted = with_unit(file, kind, new, rate)
        except RateNeeded as need:
            self._rate_unit = need.new
            self._explain(f"Still in {old}. How many {need.new} is 1 {need.old}?", unconverted, kind)
            self.rate.setFocus()
            return
        self._change = None
        self._edit("Change Unit", converted)
        if converted != unconverted:
            self._explain(f"Every number was converted from {old} to {new}.", unconverted)
        self._refresh()

    def _convert_at(self, text: str) -> None:
        if self._change and (kind := self._change.open_question) and text.strip():
            self._set_unit(
                kind, getattr(self._change.unconverted.units, kind), parse_number(text, decimal_mark())
            )

    def _keep_numbers(self) -> None:
        if change := self._change:
            self._edit("Change Label" if change.open_question else "Keep the Old Numbers", change.unconverted)

    def _set_slot(self, text: str) -> None:
        file, hours = self._document.file, parse_hours(text, decimal_mark())
        converted, unconverted = with_slot_hours(file, hours), replace(file, slot_hours=hours)
        self._edit("Change Time Slot", converted)
        if converted != unconverted:
            text = "Amounts per slot were converted, so that every power is unchanged."
            if any(
                p.household and p.household.forecast and p.household.forecast.offer for p in file.prosumers
            ):
                text += " Derived offers were for the old slots, and are dropped: derive them again."
            self._explain(text, unconverted)
        self._refresh()
