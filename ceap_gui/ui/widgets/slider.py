"""A slider over a range of real numbers, with its value beside it."""

import math

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QWidget

from ceap_gui.model.numbers import rounded
from ceap_gui.model.valuation import tidy
from ceap_gui.ui.widgets.basic import OneLine, label, named, row

_STEPS = 100


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a slider must not edit the scenario


class ValueSlider(QWidget):
    moved = Signal(float)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.slider = named(_Slider(Qt.Orientation.Horizontal), title)
        self.title, self._figure = label(title, wrap=False), OneLine()
        self._figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        line = row(self.title, self.slider, self._figure)
        for index, stretch in enumerate((3, 9, 5)):
            line.setStretch(index, stretch)
        self._figure.setSizePolicy(
            self._figure.sizePolicy().Policy.Ignored, self._figure.sizePolicy().Policy.Fixed
        )
        self._figure.setMinimumWidth(self.fontMetrics().horizontalAdvance("88.88 c€/kWh"))
        self.setLayout(line)
        self.low, self.high = 0.0, 1.0
        self.gesture = object()
        """Stays the same for one drag, so that the drag is one undo step."""
        self.slider.valueChanged.connect(self._report)
        self.slider.sliderPressed.connect(self._start_gesture)

    def set_range(self, low: float, high: float, zero: bool = True, infinity: bool = False) -> None:
        """With `infinity`, the far right stands for no limit."""
        self.low, self.high = low, high
        self._start_gesture()
        with QSignalBlocker(self.slider):
            self.slider.setRange(0 if zero else 1, _STEPS + 3 * infinity)

    def show_value(self, value: float, unit: str) -> None:
        self._figure.setText("unlimited" if math.isinf(value) else f"{rounded(value)} {unit}")
        position = self.slider.maximum()
        if not math.isinf(value):
            position = round((value - self.low) / (self.high - self.low) * _STEPS)
        if not self.slider.isSliderDown() and value != self._value_at(self.slider.value()):
            with QSignalBlocker(self.slider):
                self.slider.setValue(min(position, self.slider.maximum()))

    def _start_gesture(self) -> None:
        self.gesture = object()

    def _value_at(self, position: int) -> float:
        span = self.high - self.low
        return math.inf if position > _STEPS else tidy(self.low + span * position / _STEPS, span)

    def _report(self, position: int) -> None:
        self.moved.emit(self._value_at(position))
