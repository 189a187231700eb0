"""Small widgets and helpers. Labels made here show users' text as text, never as markup."""

import html
from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import QEvent, QLocale, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from ceap_gui.ui.widgets.appearance import icon

Widget = TypeVar("Widget", bound=QWidget)


def named(widget: Widget, name: str) -> Widget:
    """Gives a control its name for screen readers."""
    widget.setAccessibleName(name)
    return widget


def label(text: str = "", tone: str = "", wrap: bool = True) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("tone", tone)
    if wrap:
        made.setMinimumWidth(1)  # a long unbroken name must not widen the window
    return made


def say(target: QLabel, text: str, tone: str | None = None) -> None:
    """An empty label takes no room."""
    target.setText(text)
    target.setVisible(bool(text))
    if tone is not None:
        set_tone(target, tone)


def set_tone(widget: QWidget, tone: str) -> None:
    if (widget.property("tone") or "") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(text: str) -> str:
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return " ".join(text.split()).replace("&", "&&")


def decimal_mark() -> str | None:
    """A comma where the user's language makes it certain."""
    return "," if QLocale().decimalPoint() == "," else None


def button(text: str, action: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: action())
    return made


def tool_button(text: str, action: Callable[[], object], glyph: str = "", hint: str = "") -> QToolButton:
    """Shows the glyph if there is one, and otherwise the text."""
    made = QToolButton()
    made.setText(text)
    made.setAccessibleName(text)
    made.setToolTip(hint or text)
    if glyph:
        made.setIcon(icon(glyph))
    made.clicked.connect(lambda: action())
    return made


def row(*parts: QWidget | QLayout | int, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    """A number stands for stretch."""
    return _box(QBoxLayout.Direction.LeftToRight, parts, margin, spacing)


def column(*parts: QWidget | QLayout | int, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, margin, spacing)


def _box(
    direction: QBoxLayout.Direction, parts: tuple[QWidget | QLayout | int, ...], margin: int, spacing: int
) -> QBoxLayout:
    layout = QBoxLayout(direction)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if isinstance(part, int):
            layout.addStretch(part)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    return area


def scrolling_when_low(layout: QLayout, *bodies: QWidget) -> QBoxLayout:
    """The bodies, such as tables and charts, give way first. Then the page scrolls, rather than cut text."""
    for body in bodies:
        body.setSizePolicy(body.sizePolicy().horizontalPolicy(), QSizePolicy.Policy.Ignored)
        body.setMinimumHeight(110)
    return column(scrolling(holding(layout)))


def show_if(widget: QWidget, wanted: bool) -> None:
    """Safe before the widget has a parent, when `setVisible` would open it as a window and take the focus."""
    if widget.parentWidget() or not wanted:
        widget.setVisible(wanted)


def show_only(layout: QLayout, widgets: Sequence[QWidget]) -> None:
    """Adds them if they are new, and hides the layout's other widgets."""
    for widget in widgets:
        if layout.indexOf(widget) < 0:
            layout.addWidget(widget)
    for index in range(layout.count()):
        if (item := layout.itemAt(index)) and (member := item.widget()):
            member.setVisible(member in widgets)


class OneLine(QLabel):
    """Gives way when space is short: it ends in an ellipsis, with the whole text as its tooltip."""

    def __init__(self, tone: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.split()))
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(
                self.text(), Qt.TextElideMode.ElideRight, self.contentsRect().width() + 1
            )
            painter.drawText(self.contentsRect(), self.alignment(), text)


class WhenVisible(QObject):
    """Calls `refresh` once after any number of requests, and only while the widget can be seen."""

    def __init__(self, widget: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._refresh, self._due = widget, refresh, True
        # The canvas is painted first, and a quick solve is over before "Solving…" could flicker.
        self._timer = QTimer(self, singleShot=True, interval=40)
        self._timer.timeout.connect(self._after_painting)
        widget.installEventFilter(self)

    def _after_painting(self) -> None:
        QApplication.sendPostedEvents(self._widget.window(), QEvent.Type.UpdateRequest)
        self.flush()

    def request(self) -> None:
        self._due = True
        if not self._timer.isActive():
            self._timer.start()

    def flush(self) -> None:
        if self._due and self._widget.isVisible():
            self._due = False
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            QTimer.singleShot(0, self, self.flush)
        return False
