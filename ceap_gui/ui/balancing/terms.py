"""The aggregator's terms: a form for all of them, and sliders for the two that a demo plays with."""

import math
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.flexibility import SIDES
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.samples.homes import new_terms, with_terms
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, decimal_mark, label, row, show_if
from ceap_gui.ui.widgets.field import Field, form
from ceap_gui.ui.widgets.slider import ValueSlider

_TITLES = {
    "imbalance": "Imbalance",
    "price": "Operator's price",
    "min_price": "Minimum price",
    "electricity_price": "Electricity",
    "gas_price": "Gas",
    "seconds": "Interval",
}


def _set(document: Document, name: str, value: Any, gesture: object = None) -> None:
    title = _TITLES.get(name, "Balancing Terms")
    document.edit(f"Change {title}", with_terms(document.scenario, **{name: value}), gesture=gesture)


def _unit(document: Document, name: str) -> str:
    units = document.scenario.units
    return {"imbalance": units.energy, "seconds": "s"}.get(name, units.price)


class TermsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.aggregator, self.operator = choice(SIDES), choice({"": "As the aggregator"} | SIDES)
        self.beyond = QCheckBox("May sell beyond its own imbalance")
        self.from_households = QCheckBox("Take price and power from the households")
        self.from_households.setToolTip(
            "A device then pays its household's buying price at the moment shown,\n"
            "and runs at no more than its demand or generation."
        )
        self.from_households.clicked.connect(lambda on: _set(document, "from_households", on))
        self.fields = {
            name: Field(title, partial(self._type, name), document) for name, title in _TITLES.items()
        }
        fields = list(self.fields.values())
        self.setLayout(
            column(
                form(("Aggregator", self.aggregator), ("System operator", self.operator), *fields[:3]),
                self.beyond,
                label("For heat pumps and micro-CHPs", "heading"),
                self.from_households,
                form(*fields[3:]),
            )
        )
        self.aggregator.activated.connect(lambda: _set(document, "aggregator", self.aggregator.currentData()))
        self.operator.activated.connect(
            lambda: _set(document, "operator", self.operator.currentData() or None)
        )
        self.beyond.clicked.connect(lambda: _set(document, "beyond_imbalance", self.beyond.isChecked()))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        show_if(self, not self._document.selection.size)
        given = self._document.scenario.balancing
        terms = given or new_terms(self._document.scenario)
        self.aggregator.setCurrentIndex(self.aggregator.findData(terms.aggregator))
        self.operator.setCurrentIndex(self.operator.findData(terms.operator or ""))
        self.from_households.setChecked(terms.from_households)
        self.beyond.setChecked(terms.beyond_imbalance)
        for name, field in self.fields.items():
            text = exact(getattr(terms, name))
            field.show_value(name, text if given else "", _unit(self._document, name), text)

    def _type(self, name: str, text: str) -> None:
        value = parse_number(text, decimal_mark())
        if value < 0 and name in ("imbalance", "min_price", "seconds"):
            raise ScenarioError("This cannot be negative.")
        _set(self._document, name, value)


class TermsStrip(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sliders = {name: ValueSlider(_TITLES[name]) for name in ("imbalance", "price")}
        self._slid: dict[str, float] = {}
        self.setLayout(row(*self.sliders.values(), margin=6, spacing=24))
        for name, slider in self.sliders.items():
            slider.moved.connect(partial(self._slide, name))
        document.changed.connect(self._refresh)
        self._refresh()

    def _slide(self, name: str, value: float) -> None:
        self._slid[name] = value
        _set(self._document, name, value, self.sliders[name].gesture)

    def _refresh(self) -> None:
        terms = self._document.scenario.balancing or new_terms(self._document.scenario)
        for name, slider in self.sliders.items():
            value = getattr(terms, name)
            if value != self._slid.get(name):  # a slider keeps its scale while it is the one that moves
                reach = 2 * abs(value) or 1.0
                power = 10.0 ** math.floor(math.log10(max(reach, 1e-12)))
                top = next(step * power for step in (1, 2, 5, 10, 20) if step * power >= reach)
                slider.set_range(-top if value < 0 else 0.0, top)
                self._slid[name] = value
            slider.show_value(value, _unit(self._document, name))
