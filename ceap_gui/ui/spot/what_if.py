"""What-if controls for the selection: live sliders, and a sweep over a range."""

import math
from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart
from ceap_gui.present.spot import following, sweeps
from ceap_gui.studies import what_if
from ceap_gui.studies.what_if import Parameter, Sweep
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.followup import Followup
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.widgets.basic import WhenVisible, column, decimal_mark, label, named, row
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.progress import ProgressLine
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


class SweepTab(QWidget):
    wanted_height = 240

    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self._parameter: Parameter | None = None
        self._range = {"From": 0.0, "To": 1.0, "Points": 21.0}
        self.sweep: Followup[Sweep] = Followup(
            self, state.document, state.clearing, self._job, even_if_infeasible=True
        )
        self.choice = named(QComboBox(), "What to vary")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setPlaceholderText("Nothing to vary")
        self.fields = {name: Field(name, partial(self._set, name)) for name in self._range}
        controls = row(self.choice, margin=4)
        for name, field in self.fields.items():
            field.line.setMaximumWidth(70)
            controls.addWidget(label(name, wrap=False))
            controls.addWidget(field)
        controls.addStretch(1)
        controls.addWidget(ProgressLine(self.sweep.task))
        self.charts = [ChartPane(partial(self._chart, index)) for index in range(3)]
        layout = column(controls, row(*self.charts, spacing=0), spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._updates = WhenVisible(self, self._list_parameters)
        self.choice.activated.connect(self._choose)
        self.sweep.changed.connect(self._redraw)
        self._document.selection_changed.connect(self._updates.request)
        self._document.changed.connect(self._updates.request)

    def _available(self) -> list[Parameter]:
        return what_if.parameters(self._document.scenario, self._document.selection.single)

    def _list_parameters(self) -> None:
        available, chosen = self._available(), self.choice.currentIndex()
        self.choice.clear()
        self.choice.addItems([shortened(each.title(self._document.scenario), 44) for each in available])
        self.choice.setCurrentIndex(min(max(chosen, 0), len(available) - 1))
        self._choose()

    def _choose(self) -> None:
        available = self._available()
        parameter = available[self.choice.currentIndex()] if available else None
        if parameter != self._parameter:
            self._parameter = parameter
            if parameter:
                self._range["From"], self._range["To"] = parameter.usual_range(self._document.scenario)
            self.sweep.restart()
        for name, field in self.fields.items():
            field.setEnabled(parameter is not None)
            field.show_value(parameter, exact(self._range[name]) if parameter else "")

    def _set(self, name: str, text: str) -> None:
        wanted = self._range | {name: parse_number(text, decimal_mark())}
        values = what_if.evenly(*wanted.values())
        if self._parameter in self._available() and self._parameter:
            self._parameter.applied(self._document.scenario, min(values))
        self._range = wanted
        self.sweep.restart()

    def _job(self, scenario: Scenario, _: Result) -> Job | None:
        if self._parameter not in self._available():
            return None
        return Job(
            what_if.sweep,
            (scenario, self._parameter, what_if.evenly(*self._range.values()), self._state.options),
        )

    def _redraw(self) -> None:
        for index, chart in enumerate(self.charts):
            chart.setVisible(index == 0 or self.sweep.result is not None)
            chart.refresh()

    def _chart(self, index: int) -> Chart | str:
        scenario, swept = self._document.scenario, self.sweep.result
        if not self._parameter or self._parameter not in self._available():
            return (
                "Select a link or a prosumer, to see the market over a range of its capacity, "
                "price or volume."
            )
        if not swept:
            return self.sweep.trouble() or (
                "Solving…" if self.sweep.running else self._state.clearing.why_no_result()
            )
        return sweeps.sweep_charts(scenario, swept, self._parameter.value(scenario))[index]
