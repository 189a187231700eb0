"""Undo and redo, named after the edit."""

from PySide6.QtGui import QKeySequence

from ceap_gui.ui.commands.actions import Actions, Key
from ceap_gui.ui.document.document import Document


def add_history_actions(actions: Actions, document: Document) -> None:
    history = document.history

    def undo() -> None:
        document.commit_typing()
        (document.discard_draft or history.undo)()

    undoing = actions.add(
        "undo",
        "&Undo",
        undo,
        [QKeySequence.StandardKey.Undo],
        "undo",
        when=lambda: history.canUndo() or document.discard_draft,
    )
    keys: list[Key] = [QKeySequence.StandardKey.Redo, "Ctrl+Shift+Z", "Ctrl+Y"]
    redoing = actions.add("redo", "&Redo", history.redo, keys, "redo", when=history.canRedo)

    def rename() -> None:
        undoing.setText("&Undo Typing" if document.discard_draft else f"&Undo {history.undoText()}".strip())
        redoing.setText(f"&Redo {history.redoText()}".strip())
        actions.update_enabled()

    history.indexChanged.connect(rename)
    document.draft_changed.connect(rename)
