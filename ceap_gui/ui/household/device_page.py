"""The selected prosumers' flexible device. Every change goes to all that are selected."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ceap_gui.model import edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.flexibility import DEVICES, PRESETS, USUAL_TERMS, coefficients
from ceap_gui.model.market_inputs import Flexibility
from ceap_gui.model.numbers import parse_number
from ceap_gui.samples.homes import with_terms
from ceap_gui.samples.localising import localised
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, decimal_mark, named
from ceap_gui.ui.widgets.field import Field, form, shared_text

_OWN = {"discomfort": "Discomfort (a)", "unit_cost": "Unit cost (b)", "max": "At most (m)"}
_DEVICE = {"power": "Runs at", "rating": "Rated power", "gas_input": "Gas input"}
_CHOICES: dict[str, Flexibility | None] = {
    **PRESETS,
    "Plain numbers: a, b and m": Flexibility(800.0, 15.0, 0.05),
    "No flexibility": None,
}


def _read(offer: Flexibility, name: str) -> float | None:
    """None where the field does not apply."""
    device = offer.device
    if name in _OWN:
        value: float | None = getattr(offer, name)
        return None if device and name != "discomfort" else value or 0.0
    return getattr(device, name) if device and (name != "gas_input" or device.type == "micro-chp") else None


class DevicePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.preset = named(choice({title: title for title in ("", *_CHOICES)}), "Flexibility")
        self.preset.setSizeAdjustPolicy(self.preset.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.preset.activated.connect(self._choose)
        self.fields = {
            name: Field(title, partial(self._type, name), document)
            for name, title in (_OWN | _DEVICE).items()
        }
        self._form = form(*self.fields.values())
        self.setLayout(column(self.preset, self._form, 1, margin=2))
        self.setFocusProxy(self.preset)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _offers(self) -> dict[str, Flexibility]:
        chosen = map(self._document.scenario.prosumer, self._document.selection.prosumers)
        return {p.id: p.flexibility for p in chosen if p.flexibility}

    def _refresh(self) -> None:
        selection, units, offers = (
            self._document.selection,
            self._document.scenario.units,
            self._offers().values(),
        )
        kinds = {DEVICES[offer.device.type] if offer.device else "Plain numbers" for offer in offers}
        self.preset.setItemText(0, ", ".join(sorted(kinds)) or "Choose its flexibility…")
        unit = {"discomfort": f"{units.price}²", "unit_cost": units.price, "max": units.energy}
        for name, field in self.fields.items():
            values = [value for offer in offers if (value := _read(offer, name)) is not None]
            text, placeholder = shared_text(values)
            field.show_value(selection, text, unit.get(name, units.power), placeholder)
            self._form.setRowVisible(field, bool(values))

    def _choose(self) -> None:
        title, document = self.preset.currentData(), self._document
        self.preset.setCurrentIndex(0)
        if title:
            changed = edits.update_prosumers(
                document.scenario,
                document.selection.prosumers,
                flexibility=localised(_CHOICES[title], document.scenario),
            )
            document.edit("Set Flexibility", with_terms(changed) if _CHOICES[title] else changed)

    def _type(self, name: str, text: str) -> None:
        value, scenario, changed = parse_number(text, decimal_mark()), self._document.scenario, {}
        if value < 0 and name != "unit_cost":
            raise ScenarioError("This cannot be negative.")
        for id, offer in self._offers().items():
            if _read(offer, name) is not None:
                if offer.device and name in _DEVICE:
                    changed[id] = replace(offer, device=replace(offer.device, **{name: value}))
                else:
                    changed[id] = replace(offer, **{name: value})
                try:
                    coefficients(changed[id], USUAL_TERMS)
                except ScenarioError as error:
                    raise ScenarioError(f"{scenario.prosumer(id).label}: {error}.") from None
        self._document.edit("Change Flexibility", edits.set_each(scenario, "flexibility", changed))
