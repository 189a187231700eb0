"""The few modal dialogs: choosing files, and questions on which work could be lost."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ceap_gui.ui.document import storage


def ask(parent: QWidget, question: str, answers: Sequence[str], detail: str = "") -> int | None:
    """The index of the answer, or None for Cancel. The first answer is the safe one."""
    box = QMessageBox(QMessageBox.Icon.Warning, "CEAP GUI", f"{question}\n\n{detail}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    roles = QMessageBox.ButtonRole
    buttons = [
        box.addButton(text, roles.DestructiveRole if i else roles.AcceptRole)
        for i, text in enumerate(answers)
    ]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return next((index for index, button in enumerate(buttons) if button is chosen), None)


def file_name(title: str, suffix: str) -> Path:
    return Path((re.sub(r"[^\w\- ]+", "", title).strip()[:60] or "scenario") + suffix)


def choose_sources(parent: QWidget, title: str, files: str, several: bool = False) -> list[Path]:
    dialog = QFileDialog(parent, title, _last_folder(), f"{files};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_target(parent: QWidget, title: str, suggestion: Path, files: str) -> Path | None:
    """The suggestion's suffix is added to a name typed without one, before asking about overwriting."""
    dialog = QFileDialog(
        parent, title, str(suggestion.parent) if suggestion.is_absolute() else _last_folder(), files
    )
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.selectFile(suggestion.name)
    return next(iter(_chosen(dialog)), None)


def _last_folder() -> str:
    return str(storage.settings().value("folder", str(Path.home())))


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        storage.settings().setValue("folder", str(paths[0].parent))
    return paths
