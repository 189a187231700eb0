"""Typed electrical values, folded away until someone asks for them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, decimal_mark, holding
from ceap_gui.ui.widgets.field import Field, form, shared_text


class Value(NamedTuple):
    field: str
    title: str
    unit: str
    least: float
    most: float
    default: float | None = None
    """What an empty field means."""

    def read(self, text: str) -> float | None:
        if not text.strip():
            return self.default
        number = parse_number(text, decimal_mark())
        if not self.least <= number <= self.most:
            raise ScenarioError(f"Type a number from {exact(self.least)} to {exact(self.most)}.")
        if not isinstance(self.default, int):
            return number
        if number % 1:
            raise ScenarioError("A whole number is needed here.")
        return int(number)


class ValueFields(QWidget):
    def __init__(
        self, document: Document, values: Sequence[Value], commit: Callable[[Value, str], None]
    ) -> None:
        super().__init__()
        self._document, self._values = document, values
        self.fields = {each.field: Field(each.title, partial(commit, each), document) for each in values}
        self._form = holding(form(*self.fields.values()))
        self.toggle = QToolButton(autoRaise=True)
        self.toggle.setText("Electrical values")
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.clicked.connect(lambda: self.unfold(self._form.isHidden()))
        self.setLayout(column(self.toggle, self._form))
        self.unfold(False)

    def unfold(self, shown: bool) -> None:
        self._form.setVisible(shown)
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)

    def show_values(self, holders: Sequence[Any], if_none: dict[str, str]) -> None:
        """`if_none` says, by field, what stands in for a value that is not typed."""
        for value in self._values:
            numbers = (getattr(each, value.field) for each in holders)
            text, placeholder = shared_text(numbers, if_none.get(value.field, ""))
            unit = value.unit.format(reactive=self._document.scenario.units.power.replace("W", "var"))
            self.fields[value.field].show_value(self._document.selection, text, unit, placeholder)
