"""The moment that every market shows: its day, its time, and a play button."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QSlider, QWidget

from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.appearance import icon
from ceap_gui.ui.widgets.basic import column, holding, label, named, row, say, show_if, show_only, tool_button
from ceap_gui.ui.widgets.date_fields import Moment, TimeField

_SECONDS_PER_DAY = 16


def has_time(scenario: Scenario) -> bool:
    return any(prosumer.household for prosumer in scenario.prosumers)


class Player(QObject):
    """Goes round the day that is shown. It waits while `busy`, so that every slot's result is seen."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject, busy: Callable[[], bool]) -> None:
        super().__init__(parent)
        self.document, self._busy = document, busy
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        document.replaced.connect(self.stop)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def toggle(self) -> None:
        if self.playing:
            self.stop()
            return
        slots = len(self.document.scenario.clock.today)
        self._timer.start(min(max(_SECONDS_PER_DAY * 1000 // slots, 60), 1200))
        self.changed.emit()

    def stop(self) -> None:
        self._timer.stop()
        self.changed.emit()

    def _advance(self) -> None:
        clock = self.document.scenario.clock
        if not has_time(self.document.scenario) or any(
            isinstance(editor, QWidget) and _is_typed_in(editor) for editor in self.document.editors
        ):
            self.stop()  # a new moment would commit half a number
        elif not self._busy():
            self.document.show_moment(clock.now + 1 if clock.now + 1 in clock.today else clock.today.start)


def _is_typed_in(editor: QWidget) -> bool:
    line = editor.focusWidget()
    return isinstance(line, QLineEdit) and line.hasFocus() and line.isModified()


class TimeStrip(QWidget):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player, self._document = player, player.document
        self.play = tool_button("Play the day", player.toggle, "play")
        self.earlier = tool_button("Previous day", lambda: self._step_day(-1), "chevron-left")
        self.later = tool_button("Next day", lambda: self._step_day(1), "chevron-right")
        self._day_field = TimeField("Day", self._go_to)
        self.day = self._day_field.line
        self.day.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Time of day")
        self.slider.setPageStep(1)
        self.slider.setMinimumWidth(70)
        self.time, self.complaint = label(tone="heading", wrap=False), self._day_field.complaint
        self._days = holding(row(self.earlier, self._day_field, self.later, spacing=0))
        line = row(self.play, self._days, self.time, self.slider, spacing=10)
        line.setStretch(3, 1)
        line.setContentsMargins(6, 1, 14, 1)
        self._line, self._extras = holding(line), row()
        both = row(self._line, self._extras, spacing=0)
        both.setStretch(0, 1)
        self.complaint.setIndent(8)
        self.setLayout(column(both, self.complaint, spacing=0))
        self.slider.valueChanged.connect(self._slide)
        player.changed.connect(self._refresh)
        self._document.changed.connect(self._refresh)
        self._refresh()

    def show_controls(self, controls: Sequence[QWidget]) -> None:
        """The current market's own, such as Next Slot."""
        show_only(self._extras, controls)

    def _slide(self, place: int) -> None:
        self._document.show_moment(self._document.scenario.clock.today.start + place)

    def _step_day(self, step: int) -> None:
        clock = self._document.scenario.clock
        neighbour = clock.today.stop if step > 0 else clock.today.start - 1
        self._document.show_moment(clock.slot_for(clock.time_of(neighbour).date()))

    def _go_to(self, moment: Moment | None) -> None:
        if moment is not None:
            self._document.show_moment(self._document.scenario.clock.slot_for(moment))
        self._refresh()

    def _refresh(self) -> None:
        scenario = self._document.scenario
        say(self.complaint, "")
        show_if(self._line, has_time(scenario))
        if not has_time(scenario):
            return
        clock = scenario.clock
        self._days.setVisible(bool(clock.start))
        if clock.start and not (self.day.hasFocus() and self.day.isModified()):
            self.day.setModified(False)
            self._day_field.show_value(None, str(clock.time_of(clock.now).date()))
            self.day.setToolTip(f"Type a date, with or without a time. The period is {clock.period}.")
        self.earlier.setEnabled(clock.today.start > 0)
        self.later.setEnabled(clock.today.stop < clock.slots)
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(clock.today) - 1)
            self.slider.setValue(clock.now - clock.today.start)
        self.time.setText(clock.slot_name(clock.now))
        self.play.setIcon(icon("pause" if self._player.playing else "play"))

    def showEvent(self, event: object) -> None:
        """Only now is the font known, which is larger while presenting."""
        self.day.setFixedWidth(self.day.fontMetrics().horizontalAdvance("0000-00-00") + 26)
