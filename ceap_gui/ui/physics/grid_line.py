"""One line that says whether the grid holds."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QLabel, QToolButton, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.model.selection import Selection
from ceap_gui.present.physics.reading import GridReading
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import row, set_tone, tool_button

_TONES = {"holds": "", "fails": "error", "waiting": "muted"}


class _Sentence(QLabel):
    clicked = Signal()

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setMinimumSize(1, 24)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit()


def action_button(action: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    return button


class GridLine(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._reading: GridReading | None = None
        self._go_to: Callable[[int], None] = document.show_moment
        self.sentence = _Sentence()
        self.sentence.clicked.connect(self._show_place)
        self.show_button = tool_button("Show", self._show_place)
        self._line = row(self.sentence, self.show_button, spacing=2)
        self._line.setStretch(0, 1)
        self._line.setContentsMargins(12, 0, 12, 0)
        self.setLayout(self._line)
        self._cables: QWidget | None = None
        self.hide()

    def offer_where_missing(self, typical_cables: QAction) -> None:
        self._cables = action_button(typical_cables)
        self._line.addWidget(self._cables)

    def show_reading(self, reading: GridReading | None, go_to: Callable[[int], None]) -> None:
        """`go_to` shows a slot of the clock."""
        self._reading, self._go_to = reading, go_to
        self.setVisible(reading is not None)
        self.sentence.setText(shortened(reading.sentence, 400) if reading else "")
        if reading is None:
            return
        set_tone(self.sentence, _TONES.get(reading.state, "warning"))
        leads_on = bool(reading.places) or reading.worst_slot is not None
        self.sentence.setCursor(Qt.CursorShape.PointingHandCursor if leads_on else Qt.CursorShape.ArrowCursor)
        self.show_button.setVisible(leads_on)
        self.show_button.setToolTip("Select the place" if reading.worst_slot is None else "Go to that moment")
        if self._cables:
            self._cables.setVisible(reading.state == "lacks-cables")

    def _show_place(self) -> None:
        if not (reading := self._reading):
            return
        if reading.worst_slot is not None:
            self._go_to(reading.worst_slot)
        if reading.places:
            self._document.select(Selection.of(reading.places))
            self._document.attention_wanted.emit()
