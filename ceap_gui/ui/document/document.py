"""The open scenario, its selection and its undo history. Every edit goes through here."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Protocol

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ceap_gui.model import following, released, timeline, variants
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.model.validation import check_edit
from ceap_gui.ui.document.drafts import Draft

UNDO_LIMIT = 2000


class Editor(Protocol):
    """A widget that may hold typing which is not in the scenario yet."""

    def commit_typing(self) -> str | None:
        """Commits it if it is valid; otherwise marks it and says what it is."""


class _State(NamedTuple):
    file: Scenario
    variant: int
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
        if not isinstance(other, _Edit) or (other.gesture, other.after.variant) != (
            self.gesture,
            self.after.variant,
        ):
            return False
        self.after = other.after
        self.setObsolete(self.after.file == self._before.file)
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
    typed = Signal()
    """The answer of `unsaved_typing` may have changed."""
    attention_wanted = Signal()
    """The selection was made away from the canvas, and should be brought into view."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.file = self.scenario = Scenario()
        """`file` is what is saved; `scenario` is the variant shown and edited, with all its offers."""
        self.variant = 0
        self.selection = Selection()
        self.path: Path | None = None
        self.editors: list[Editor] = []
        self.drafts: dict[tuple[str, str], Draft] = {}
        """By table and prosumer."""
        self.open_cell: Draft | None = None
        """The table that is being typed in, with the text of its open cell."""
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
        if scenario != self.scenario:
            file = variants.fold(self.file, self.variant, following.typed_only(scenario))
            self.edit_file(name, file, self.variant, select, gesture)

    def edit_file(
        self, name: str, file: Scenario, variant: int, select: Selection | None = None, gesture: object = None
    ) -> None:
        """An edit of the variants themselves, which ends on the given one."""
        if file != self.file:
            file = timeline.without_abandoned(self.file, file)
            check_edit(self.file, file)
            after = _State(file, variant, self.selection if select is None else select)
            self.history.push(
                _Edit(self, name, _State(self.file, self.variant, self.selection), after, gesture)
            )

    def show_variant(self, variant: int) -> None:
        if variant != self.variant and 0 <= variant <= len(self.file.variants):
            self.commit_typing()
            self._enter(_State(self.file, variant, self.selection))

    def show_moment(self, slot: int) -> None:
        """Like the variant, it is a way of looking and no edit; but it is saved along with the rest."""
        if slot != self.scenario.clock.now:
            self.commit_typing()
            self._enter(_State(replace(self.file, now=slot), self.variant, self.selection))

    def select(self, selection: Selection) -> None:
        selection = selection.within(self.scenario)
        if selection != self.selection:
            self.commit_typing()
            self.selection = selection.within(self.scenario)
            self.selection_changed.emit()

    def open(self, scenario: Scenario, path: Path | None = None, modified: bool = False) -> None:
        self.file = released.unified(released.without_meters(scenario))
        self.variant, self.selection, self.path = 0, Selection(), path
        self.drafts, self.open_cell = {}, None
        self.scenario = following.with_offers(variants.resolve(self.file, 0))
        self.history.clear()
        self.history.setClean()  # clearing an empty history leaves it as unclean as it was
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

    def unsaved_typing(self) -> list[Draft]:
        drafts = dict(self.drafts)
        if self.open_cell:
            drafts[self.open_cell.table, self.open_cell.prosumer] = self.open_cell
        return [draft for draft in drafts.values() if draft.prosumer in self.scenario.index_of]

    def restore_typing(self, drafts: list[Draft]) -> None:
        """For a scenario that was just opened. Selects the first prosumer that has any."""
        self.drafts = {(draft.table, draft.prosumer): draft for draft in drafts}
        self.select(Selection.of([draft.prosumer for draft in drafts[:1]]))
        self.draft_changed.emit()

    def commit_typing(self) -> list[str]:
        """Returns what could not be committed."""
        return [problem for editor in self.editors if (problem := editor.commit_typing())]

    def _enter(self, state: _State) -> None:
        self.file, self.variant = state.file, state.variant
        self.scenario = following.with_offers(variants.resolve(state.file, state.variant))
        selection = state.selection.within(self.scenario)
        reselected, self.selection = selection != self.selection, selection
        self.changed.emit()
        if reselected:
            self.selection_changed.emit()
