"""The selected prosumers' electrical values."""

from msgspec.structs import replace

from ceap_gui.model import edits
from ceap_gui.model.electrical import Terminal
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.physics.value_fields import Value, ValueFields

_VALUES = (
    Value("kv", "Nominal voltage", "kV", 0.001, 10_000),
    Value("set_point", "Holds voltage at", "p.u.", 0.5, 1.5),
    Value("power_factor", "Power factor, load", "cos φ", -1, 1, 1.0),
    Value("generation_power_factor", "Power factor, output", "cos φ", -1, 1, 1.0),
    Value("reactive", "Fixed reactive load", "{reactive}", -1e9, 1e9, 0.0),
    Value("shunt_reactive", "Reactive shunt", "{reactive}", -1e9, 1e9, 0.0),
)


class TerminalForm(ValueFields):
    def __init__(self, document: Document) -> None:
        super().__init__(document, _VALUES, self._set_value)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self.hide()

    def _terminals(self) -> dict[str, Terminal]:
        scenario = self._document.scenario
        return {
            id: scenario.prosumer(id).electrical or Terminal() for id in self._document.selection.prosumers
        }

    def _refresh(self) -> None:
        terminals = list(self._terminals().values())
        has_values = any(each != Terminal() for each in terminals)
        self.setVisible(bool(terminals) and (has_values or has_electrical_data(self._document.scenario)))
        self.show_values(terminals, {"kv": "as its cables", "set_point": "not given"})

    def _set_value(self, value: Value, text: str) -> None:
        number = value.read(text)
        changed = {id: replace(each, **{value.field: number}) for id, each in self._terminals().items()}
        kept = {id: None if each == Terminal() else each for id, each in changed.items()}
        self._document.edit(
            "Change Electrical Value", edits.set_each(self._document.scenario, "electrical", kept)
        )
