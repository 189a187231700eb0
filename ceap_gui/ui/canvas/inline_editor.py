"""Typing on the canvas itself: a name, a capacity or a note."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.widgets.basic import label, say, set_tone


class InlineEditor(QObject):
    """Enter or a click elsewhere commits, and Esc abandons. Refused text stays, with the reason under it."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.line = QLineEdit(canvas, alignment=Qt.AlignmentFlag.AlignCenter)
        self.box = QPlainTextEdit(canvas, tabChangesFocus=True)
        self.complaint = label()
        self.complaint.setObjectName("complaint")
        self.complaint.setParent(canvas)
        self._commit: Callable[[str], None] | None = None
        self._widget: QLineEdit | QPlainTextEdit = self.line
        for widget in (self.line, self.box):
            widget.setAccessibleName("Text on the canvas")
            widget.installEventFilter(self)
        self.abandon()

    @property
    def active(self) -> bool:
        return self._commit is not None

    def start(
        self,
        title: str,
        text: str,
        centre: QPointF,
        commit: Callable[[str], None],
        hint: str = "",
        lines: int = 1,
    ) -> None:
        self.abandon()
        self._widget = widget = self.line if lines == 1 else self.box
        if isinstance(widget, QLineEdit):
            widget.setText(text)
        else:
            widget.setPlainText(text)
        widget.setAccessibleName(title)
        widget.setPlaceholderText(hint)
        width = 270 if lines > 1 else min(max(widget.fontMetrics().horizontalAdvance(text) + 50, 120), 320)
        box = QRect(0, 0, width, widget.fontMetrics().height() * lines + 12)
        box.moveCenter(centre.toPoint())
        widget.setGeometry(self._kept_inside(box))
        self._commit = commit
        widget.show()
        widget.selectAll()
        widget.setFocus()

    def commit_typing(self) -> str | None:
        commit, self._commit = self._commit, None
        if commit is None:
            return None
        text = self.line.text() if self._widget is self.line else self.box.toPlainText()
        try:
            commit(text)
        except ScenarioError as error:
            self._commit = commit
            self._complain(str(error))
            return f"“{text[:40]}” on the canvas"
        self.abandon()
        return None

    def abandon(self) -> None:
        self._commit = None
        if self._widget.hasFocus():
            self._canvas.setFocus()
        for widget in (self.line, self.box, self.complaint):
            widget.hide()
        set_tone(self.line, "")

    def _complain(self, message: str) -> None:
        set_tone(self.line, "error")
        say(self.complaint, message)
        box = QRect(0, 0, 260, self.complaint.heightForWidth(260))
        box.moveTopLeft(
            QPoint(self._widget.geometry().center().x() - 130, self._widget.geometry().bottom() + 4)
        )
        if box.bottom() > self._canvas.height():
            box.moveBottom(self._widget.y() - 4)
        self.complaint.setGeometry(self._kept_inside(box))

    def _kept_inside(self, box: QRect) -> QRect:
        box.moveLeft(max(min(box.left(), self._canvas.width() - box.width()), 0))
        box.moveTop(max(min(box.top(), self._canvas.height() - box.height()), 0))
        return box

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.lostFocus():
            if event.reason() not in (
                Qt.FocusReason.PopupFocusReason,
                Qt.FocusReason.ActiveWindowFocusReason,
            ):
                self.commit_typing()
        elif isinstance(event, QKeyEvent):
            enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            enter &= not (watched is self.box and bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
            if enter or event.key() == Qt.Key.Key_Escape:
                event.accept()
                if event.type() == QEvent.Type.KeyPress:
                    (self.commit_typing if enter else self.abandon)()
                return True
        return False
