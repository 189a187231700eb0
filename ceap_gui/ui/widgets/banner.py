"""Messages under the canvas. They never block, and each topic has one at most."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from ceap_gui.ui.widgets.basic import button, column, label, menu_text, row, tool_button

Tone = Literal["info", "warning", "error"]
Choices = Sequence[tuple[str, Callable[[], object]]]


class Notice(NamedTuple):
    text: str
    tone: Tone = "info"
    choices: Choices = ()


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._lines = column(spacing=0)
        self.setLayout(self._lines)
        self._shown: dict[str, tuple[Notice, QFrame]] = {}

    def text(self, topic: str) -> str:
        return self._shown[topic][0].text if topic in self._shown else ""

    def post(
        self,
        topic: str,
        text: str,
        tone: Tone = "info",
        choices: Choices = (),
        on_dismissal: Callable[[], object] | None = None,
    ) -> None:
        """With `on_dismissal`, the message stands for a mode, and its Done button ends that."""
        self.dismiss(topic)
        message = label(text if len(text) <= 900 else text[:900] + "…")
        message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = [button(menu_text(name), partial(self._choose, topic, action)) for name, action in choices]
        close: QWidget = tool_button("Dismiss", partial(self.dismiss, topic), "close")
        if on_dismissal:
            close = button("Done", partial(self._choose, topic, on_dismissal))
        line = row(message, *buttons, close)
        line.setContentsMargins(12, 5, 6, 5)
        line.setStretch(0, 1)
        frame = QFrame()
        frame.setObjectName("notice")
        frame.setProperty("tone", tone)
        frame.setAccessibleName(text)
        frame.setLayout(line)
        self._lines.addWidget(frame)
        self._shown[topic] = Notice(text, tone, choices), frame

    def dismiss(self, topic: str) -> None:
        if topic in self._shown:
            frame = self._shown.pop(topic)[1]
            frame.hide()
            frame.deleteLater()

    def _choose(self, topic: str, action: Callable[[], object]) -> None:
        self.dismiss(topic)
        action()
