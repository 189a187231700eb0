"""The physics that the spot market obeys, and the voltage band."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.solver_settings import set_rules
from ceap_gui.ui.widgets.basic import decimal_mark
from ceap_gui.ui.widgets.field import Field, form

_PHYSICS = {"none": "Capacities only", "dc": "Real flows (DC)", "ac": "Voltages too (AC)"}


class PhysicsForm(QWidget):
    """Shown once the grid has electrical data."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.physics = choice(_PHYSICS)
        self.physics.activated.connect(self._set_physics)
        self.band = [
            Field(title, partial(self._set_limit, side), document)
            for side, title in enumerate(("Lowest voltage", "Highest voltage"))
        ]
        self.setLayout(form(("Spot obeys", self.physics), *self.band))
        document.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        scenario = self._document.scenario
        self.setVisible(scenario.rules.physics != "none" or has_electrical_data(scenario))
        self.physics.setCurrentIndex(self.physics.findData(scenario.rules.physics))
        for field, limit in zip(self.band, scenario.rules.voltage_band, strict=True):
            field.show_value(self._document.variant, exact(limit), "p.u.")

    def _set_physics(self) -> None:
        set_rules(self._document, "Change Physics", physics=self.physics.currentData())

    def _set_limit(self, side: int, text: str) -> None:
        number = parse_number(text, decimal_mark())
        if not 0 <= number <= 2:
            raise ScenarioError("Type a share of the nominal voltage from 0 to 2: 0.95 is 5 % below it.")
        band = list(self._document.scenario.rules.voltage_band)
        band[side] = number
        if band[0] >= band[1]:
            raise ScenarioError("The lowest voltage must be below the highest.")
        set_rules(self._document, "Change Voltage Band", voltage_band=tuple(band))
