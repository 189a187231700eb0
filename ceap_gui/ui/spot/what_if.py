"""What-if controls for the selection: live sliders."""

import math
from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.spot import following
from ceap_gui.studies import what_if
from ceap_gui.studies.what_if import Parameter
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column
from ceap_gui.ui.widgets.slider import ValueSlider


class Sliders(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sliders = {what: ValueSlider(what.capitalize()) for what in ("capacity", "price", "volume")}
        self.sliders["capacity"].title.setText("What if")
        self._parameters: dict[str, Parameter] = {}
        # A drag always starts from the same offer, so that rounding does not pile up.
        self._drag: tuple[object, Scenario, Scenario] | None = None
        self.setLayout(column(*self.sliders.values(), spacing=2))
        for what, slider in self.sliders.items():
            slider.moved.connect(partial(self._apply, what))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario = self._document.scenario
        parameters = {
            each.what: each for each in what_if.parameters(scenario, self._document.selection.single)
        }
        chosen = self._document.selection.single
        if isinstance(chosen, str) and following.has_shortage_price(scenario, scenario.prosumer(chosen)):
            parameters.pop("price", None)
        for what, slider in self.sliders.items():
            slider.setVisible(what in parameters)
            if parameter := parameters.get(what):  # type: ignore[call-overload]
                value = parameter.value(scenario)
                if parameter != self._parameters.get(what) or not (
                    slider.low <= value <= slider.high or math.isinf(value)
                ):
                    low, high = parameter.usual_range(scenario)
                    slider.set_range(low, high, zero=what != "volume", infinity=what == "capacity")
                slider.show_value(value, parameter.unit(scenario))
        self._parameters = {str(what): parameter for what, parameter in parameters.items()}

    def _apply(self, what: str, value: float) -> None:
        document, parameter, gesture = self._document, self._parameters[what], self.sliders[what].gesture
        continued = self._drag and self._drag[0] is gesture and self._drag[2] is document.scenario
        start = self._drag[1] if self._drag and continued else document.scenario
        try:
            document.edit(
                f"Change {shortened(parameter.title(start), 40)}",
                parameter.applied(start, value),
                gesture=gesture,
            )
        except ScenarioError:  # past the limit on numbers
            self._refresh()
        self._drag = gesture, start, document.scenario
