"""The open scenario, its selection and its undo history. Every edit goes through here."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Protocol

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.model.validation import validated

UNDO_LIMIT = 2000


class Editor(Protocol):
    """A widget that may hold typing which is not in the scenario yet."""

    def commit_typing(self) -> str | None:
        """Commits it if it is valid; otherwise marks it and says what it is."""


class _State(NamedTuple):
    scenario: Scenario
    selection: Selection


class _Edit(QUndoCommand):
    def __init__(
        self, document: "Document", name: str, before: _State, after: _State, gesture: object
    ) -> None:
        super().__init__(name.replace("&", "&&").replace("\n", " "))
        self._document, self._before, self.after, self.gesture = document, before, after, gesture

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.gesture != self.gesture:
            return False
        self.after = other.after
        self.setObsolete(self.after.scenario == self._before.scenario)
        return True

    def redo(self) -> None:
        self._document._enter(self.after)

    def undo(self) -> None:
        self._document._enter(self._before)


class Document(QObject):
    changed = Signal()
    selection_changed = Signal()
    replaced = Signal()
    """Another scenario was opened. Sent before `changed`."""
    file_state_changed = Signal()
    draft_changed = Signal()
    attention_wanted = Signal()
    """The selection was made away from the canvas, and should be brought into view."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.scenario = Scenario()
        self.selection = Selection()
        self.path: Path | None = None
        self.editors: list[Editor] = []
        self.discard_draft: Callable[[], None] | None = None
        self.history = QUndoStack(self, undoLimit=UNDO_LIMIT)
        self.history.cleanChanged.connect(self.file_state_changed)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    def edit(
        self, name: str, scenario: Scenario, select: Selection | None = None, gesture: object = None
    ) -> None:
        """One undo step; successive edits with an equal `gesture` join it.

        Raises ScenarioError for a scenario that could not be saved and opened again.
        """
        if scenario == self.scenario:
            return
        validated(scenario)
        selection = (self.selection if select is None else select).within(scenario)
        before = _State(self.scenario, self.selection)
        self.history.push(_Edit(self, name, before, _State(scenario, selection), gesture))

    def select(self, selection: Selection) -> None:
        selection = selection.within(self.scenario)
        if selection != self.selection:
            self.commit_typing()
            self.selection = selection.within(self.scenario)
            self.selection_changed.emit()

    def open(self, scenario: Scenario, path: Path | None = None, modified: bool = False) -> None:
        self.scenario, self.selection, self.path = scenario, Selection(), path
        self.history.clear()
        if modified:
            self.history.resetClean()
        for signal in (self.replaced, self.changed, self.selection_changed, self.file_state_changed):
            signal.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.file_state_changed.emit()

    def set_draft(self, discard: Callable[[], None] | None) -> None:
        """While a table shows typing that is not valid yet, Undo takes that back first."""
        if discard != self.discard_draft:
            self.discard_draft = discard
            self.draft_changed.emit()

    def commit_typing(self) -> list[str]:
        """Returns what could not be committed."""
        return [problem for editor in self.editors if (problem := editor.commit_typing())]

    def _enter(self, state: _State) -> None:
        reselected = state.selection != self.selection
        self.scenario, self.selection = state
        self.changed.emit()
        if reselected:
            self.selection_changed.emit()
