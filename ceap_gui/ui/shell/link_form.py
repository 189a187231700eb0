"""The fields of the selected links."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from ceap_gui.model import edits
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import LinkKey
from ceap_gui.model.units import parse_rating, rating_text
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.physics.circuit_form import CircuitForm
from ceap_gui.ui.widgets.basic import column, decimal_mark, label, say
from ceap_gui.ui.widgets.field import Field, form


def set_capacity(document: Document, links: frozenset[LinkKey], text: str) -> None:
    changed = edits.update_links(
        document.scenario, links, capacity=parse_rating(document.scenario, text, decimal_mark())
    )
    document.edit("Change Capacity" if len(links) == 1 else f"Change {len(links)} Capacities", changed)


def set_open(document: Document, links: frozenset[LinkKey], is_open: bool) -> None:
    name = f"{'Open' if is_open else 'Close'} {'Switch' if len(links) == 1 else 'Switches'}"
    document.edit(name, edits.update_links(document.scenario, links, open=is_open))


class LinkForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.capacity = Field(
            "Capacity", lambda text: set_capacity(document, document.selection.links, text), document
        )
        self.per_slot = label(tone="muted")
        self.switch = QCheckBox("Switch open: the link carries nothing")
        self.switch.clicked.connect(self._toggle_switch)
        self.circuit = CircuitForm(document)
        self.setLayout(column(form(self.capacity), self.per_slot, self.switch, self.circuit))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario, keys = self._document.scenario, self._document.selection.links
        links = [scenario.links[scenario.link_index_of[key]] for key in keys]
        capacities, switches = {link.capacity for link in links}, {link.open for link in links}
        shared = next(iter(capacities)) if len(capacities) == 1 else None
        placeholder = "various" if len(capacities) > 1 else "unlimited"
        self.capacity.show_value(keys, rating_text(scenario, shared), scenario.units.power, placeholder)
        per_slot = ""
        if shared is not None and scenario.slot_hours != 1:
            per_slot = (
                f"{scenario.units.of_energy(shared)} in each slot of {rounded(scenario.slot_hours * 60)} min"
            )
        say(self.per_slot, per_slot)
        states = Qt.CheckState
        self.switch.setCheckState(
            states.PartiallyChecked
            if len(switches) > 1
            else states.Checked
            if True in switches
            else states.Unchecked
        )
        self.switch.setTristate(len(switches) > 1)

    def _toggle_switch(self) -> None:
        set_open(self._document, self._document.selection.links, self.switch.isChecked())
