"""The slot that the canvas shows, with a slider and a play button."""

from PySide6.QtCore import QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider, QWidget

from ceap_gui.present.auction.views import slot_name
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.appearance import icon
from ceap_gui.ui.widgets.basic import label, named, row, tool_button

_SECONDS_PER_DAY = 16


class DayClock(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self._slot = len(document.scenario.clock.today) // 2
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        document.replaced.connect(self._rewind)

    @property
    def slot(self) -> int:
        return min(self._slot, len(self.document.scenario.clock.today) - 1)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def go_to(self, slot: int) -> None:
        self._slot = slot
        self.changed.emit()

    def play(self, on: bool) -> None:
        self._timer.setInterval(
            min(max(_SECONDS_PER_DAY * 1000 // len(self.document.scenario.clock.today), 60), 1200)
        )
        (self._timer.start if on else self._timer.stop)()
        self.changed.emit()

    def _advance(self) -> None:
        self.go_to((self.slot + 1) % len(self.document.scenario.clock.today))

    def _rewind(self) -> None:
        self._slot = len(self.document.scenario.clock.today) // 2
        self.play(False)


class TimeStrip(QWidget):
    def __init__(self, clock: DayClock) -> None:
        super().__init__()
        self._clock = clock
        self.play = tool_button("Play the day", lambda: clock.play(not clock.playing), "play")
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Time of day")
        self.slider.setPageStep(1)
        self.time = label(tone="heading", wrap=False)
        line = row(self.play, self.time, self.slider, spacing=10)
        line.setContentsMargins(6, 1, 14, 1)
        self.setLayout(line)
        self.slider.valueChanged.connect(clock.go_to)
        clock.changed.connect(self._refresh)
        clock.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario = self._clock.document.scenario
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(scenario.clock.today) - 1)
            self.slider.setValue(self._clock.slot)
        self.time.setText(slot_name(scenario, self._clock.slot))
        self.play.setIcon(icon("pause" if self._clock.playing else "play"))
