"""A small dialog of typed fields. It does not block the window."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QLineEdit, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import parse_number
from ceap_gui.ui.widgets.basic import column, decimal_mark, label, say
from ceap_gui.ui.widgets.field import form

DECIMAL_MARKS = {"": "Decimal mark: detect", ".": "Decimal point", ",": "Decimal comma"}


def choice(titles: Mapping[str, str], current: object = None) -> QComboBox:
    box = QComboBox()
    for key, title in titles.items():
        box.addItem(title, key)
    box.setCurrentIndex(max(box.findData(current), 0))
    return box


def number_in(line: QLineEdit) -> float:
    """Raises ScenarioError that names the field."""
    try:
        return parse_number(line.text(), decimal_mark())
    except ScenarioError as error:
        line.setFocus()
        raise ScenarioError(f"{line.accessibleName()}: {error}") from None


def whole_number_in(line: QLineEdit) -> int:
    if (number := number_in(line)) % 1:
        raise ScenarioError(f"{line.accessibleName()}: a whole number is needed here.")
    return int(number)


class FormDialog(QDialog):
    def __init__(
        self,
        window: QWidget,
        title: str,
        rows: Sequence[tuple[str, QLineEdit | QComboBox | QCheckBox]],
        accept: Callable[[], object],
        note: str = "",
    ) -> None:
        """`accept` raises ScenarioError to keep the dialog open with the reason."""
        super().__init__(window)
        self._accept = accept
        self.rows = dict(rows)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.complaint, explanation = label(tone="error"), label(tone="muted")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._try)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(form(*rows), explanation, self.complaint, 1, buttons, margin=12, spacing=10))
        say(explanation, note)
        self.complaint.hide()
        self.setMinimumWidth(420)
        self.show()

    def _try(self) -> None:
        try:
            self._accept()
        except ScenarioError as error:
            say(self.complaint, str(error))
            self.resize(self.width(), self.heightForWidth(self.width()))
        else:
            self.accept()
