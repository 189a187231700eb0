"""A line of typing that becomes an edit, or shows in place why it cannot."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import OneLine, column, label, named, row, say, set_tone


class Field(QWidget):
    def __init__(self, title: str, commit: Callable[[str], None], document: Document | None = None) -> None:
        """`commit` raises ScenarioError to refuse the text. With a document, saving commits it too."""
        super().__init__()
        self.title = title
        self._commit = commit
        self._shown: tuple[object, str] = (None, "")
        self.line = named(QLineEdit(), title)
        self.line.editingFinished.connect(self.commit_typing)
        self.line.installEventFilter(self)
        self.unit = OneLine("muted")
        self.unit.setMinimumWidth(46)
        self.complaint = label(tone="error")
        self.setLayout(column(row(self.line, self.unit), self.complaint, spacing=2))
        self.setFocusProxy(self.line)
        self.unit.hide()
        self.complaint.hide()
        if document:
            document.editors.append(self)

    def show_value(self, subject: object, text: str, unit: str = "", placeholder: str = "") -> None:
        """Typing in progress is kept for as long as the subject and its value stay the same."""
        say(self.unit, unit)
        self.line.setPlaceholderText(placeholder)
        if (subject, text) != self._shown or not self.line.isModified():
            self._shown = subject, text
            self._revert()

    def commit_typing(self) -> str | None:
        if not self.line.isModified():
            return None
        self.line.setModified(False)
        try:
            self._commit(self.line.text())
        except ScenarioError as error:
            self.line.setModified(True)
            self._complain(str(error))
            return f"“{self.line.text()[:40]}” under {self.title}"
        self._complain("")
        return None

    def _revert(self) -> None:
        if self.line.text() != self._shown[1]:
            self.line.setText(self._shown[1])
            if not self.line.hasFocus():
                self.line.setCursorPosition(0)
        self.line.setModified(False)
        self._complain("")

    def _complain(self, message: str) -> None:
        say(self.complaint, message)
        set_tone(self.line, "error" if message else "")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        typing, escape = self.line.isModified(), event.key() == Qt.Key.Key_Escape
        if event.type() == QEvent.Type.ShortcutOverride:
            if escape and typing:
                event.accept()
            # With nothing typed, Undo and Redo are the document's.
            return not typing and any(
                map(event.matches, (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo))
            )
        if event.type() == QEvent.Type.KeyPress and escape and typing:
            self._revert()
            return True
        return False


def shared_text(values: Iterable[float | str | None], if_none: str = "") -> tuple[str, str]:
    """The text and placeholder of a field that stands for several values. A string is only described."""
    distinct = set(values)
    value = distinct.pop() if len(distinct) == 1 else "various"
    if value is None:
        return "", if_none
    if isinstance(value, str):
        return "", value
    return exact(value), ""


def share_label_column(*panels: QWidget) -> None:
    """Lines up the fields of all the forms in the panels."""
    items = (
        each.itemAt(line, QFormLayout.ItemRole.LabelRole)
        for panel in panels
        for each in panel.findChildren(QFormLayout)
        for line in range(each.rowCount())
    )
    titles = [title for item in items if item and (title := item.widget())]
    for title in titles:
        title.setMinimumWidth(0)
    widest = max((title.sizeHint().width() for title in titles), default=0)
    for title in titles:
        title.setMinimumWidth(widest)


def form(*fields: Field | tuple[str, QWidget]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for field in fields:
        title, widget = (field.title, field) if isinstance(field, Field) else field
        widget.setAccessibleName(title)
        layout.addRow(title, widget)
    return layout
