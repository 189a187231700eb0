"""What the selected links are made of."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QWidget

from ceap_gui.model import edits
from ceap_gui.model.electrical import CABLES, TRANSFORMERS, Circuit, Terminal, impedance_of
from ceap_gui.model.electrical_edits import with_standard_ratings, with_standard_type
from ceap_gui.model.electrical_levels import voltage_levels
from ceap_gui.model.numbers import rounded, significant
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.physics.value_fields import Value, ValueFields
from ceap_gui.ui.widgets.basic import column
from ceap_gui.ui.widgets.field import Field, form, shared_text

_TYPED = "typed"
_LENGTH = Value("length", "Length", "m", 0, 1e8)
_VALUES = (
    Value("r", "Resistance", "Ω", -1e9, 1e9),
    Value("x", "Reactance", "Ω", -1e9, 1e9),
    Value("b", "Charging", "µS", -1e9, 1e9),
    Value("g", "Leakage", "µS", -1e9, 1e9),
    Value("parallel", "In parallel", "×", 1, 10_000, 1),
    Value("ratio", "Tap ratio", "p.u.", 0.01, 100, 1.0),
    Value("shift", "Phase shift", "°", -360, 360, 0.0),
)


def _choice_of(circuit: Circuit | None) -> str:
    if circuit is None:
        return ""
    return circuit.type if circuit.type in CABLES or circuit.type in TRANSFORMERS else _TYPED


class CircuitForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.type = QComboBox(placeholderText="various", maxVisibleItems=20)
        self.type.addItem("Not given", "")
        for name, cable in CABLES.items():
            self.type.addItem(f"{name}, {rounded(cable.kv)} kV, {rounded(cable.amperes)} A", name)
        for name in TRANSFORMERS:
            self.type.addItem(f"Transformer, {name}", name)
        self.type.addItem("Typed values", _TYPED)
        self.type.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.type.activated.connect(self._set_type)
        self.length = Field(_LENGTH.title, self._set_length, document)
        self.values = ValueFields(document, _VALUES, self._set_value)
        self._form = form(("Cable", self.type), self.length)
        self.setLayout(column(self._form, self.values))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _indices(self) -> list[int]:
        return [self._document.scenario.link_index_of[key] for key in self._document.selection.links]

    def _changed(self, change: Callable[[Circuit, int], Circuit]) -> Scenario:
        scenario = self._document.scenario
        links = list(scenario.links)
        for index in self._indices():
            links[index] = replace(
                links[index], electrical=change(links[index].electrical or Circuit(), index)
            )
        return replace(scenario, links=tuple(links))

    def _refresh(self) -> None:
        scenario, selection = self._document.scenario, self._document.selection
        given = [scenario.links[index].electrical for index in self._indices()]
        choices = set(map(_choice_of, given))
        self.type.setCurrentIndex(self.type.findData(next(iter(choices))) if len(choices) == 1 else -1)
        cables = [each for each in given if each and each.type in CABLES]
        self._form.setRowVisible(self.length, bool(cables))
        metres = (None if each.length is None else significant(1000 * each.length, 12) for each in cables)
        text, placeholder = shared_text(metres, "not given")
        self.length.show_value(selection, text, _LENGTH.unit, placeholder)
        self.values.setVisible(any(given))
        standard = "" if _TYPED in choices else "as its type"
        self.values.show_values([each or Circuit() for each in given], dict.fromkeys("rxbg", standard))

    def _set_type(self) -> None:
        scenario, keys, chosen = (
            self._document.scenario,
            self._document.selection.links,
            self.type.currentData(),
        )
        if chosen == _TYPED:
            changed = self._as_typed()
            self.values.unfold(True)
        elif chosen:
            changed = with_standard_type(scenario, keys, chosen)
        else:
            changed = edits.update_links(scenario, keys, electrical=None)
        self._document.edit("Change Cable" if len(keys) == 1 else f"Change {len(keys)} Cables", changed)

    def _as_typed(self) -> Scenario:
        """The types' values are written out, and so are the voltage levels that only they gave."""
        scenario = self._document.scenario
        levels = voltage_levels(scenario)

        def written_out(circuit: Circuit, index: int) -> Circuit:
            values = impedance_of(replace(circuit, parallel=1), levels[scenario.link_ends[index][1]] or 1.0)
            bare = replace(circuit, type="", transformer=circuit.is_transformer)
            if not values or not circuit.type:
                return bare
            series, shunt = values[0], values[1] * 1e6
            r, x, g, b = (significant(each, 6) for each in (series.real, series.imag, shunt.real, shunt.imag))
            return replace(bare, r=r, x=x, g=g, b=b)

        changed = self._changed(written_out)
        left = voltage_levels(changed)
        terminals = {
            scenario.prosumers[end].id: replace(
                scenario.prosumers[end].electrical or Terminal(), kv=levels[end]
            )
            for index in self._indices()
            for end in scenario.link_ends[index]
            if left[end] != levels[end]
        }
        return edits.set_each(changed, "electrical", terminals)

    def _set_length(self, text: str) -> None:
        metres = _LENGTH.read(text)
        km = None if metres is None else significant(metres / 1000, 12)
        links = self._document.scenario.links
        cables = [i for i in self._indices() if _choice_of(links[i].electrical) in CABLES]
        changed = list(links)
        for index in cables:
            changed[index] = replace(
                links[index], electrical=replace(links[index].electrical or Circuit(), length=km)
            )
        self._document.edit("Change Length", replace(self._document.scenario, links=tuple(changed)))

    def _set_value(self, value: Value, text: str) -> None:
        number = value.read(text)
        changed = self._changed(lambda circuit, _: replace(circuit, **{value.field: number}))
        if value.field == "parallel" and changed != self._document.scenario:
            changed = with_standard_ratings(changed, self._indices())
        self._document.edit(f"Change {value.title.title()}", changed)
