"""Ties a sheet to one part of the selected prosumer. Typing that is not valid yet is kept as a draft."""

from collections.abc import Callable
from typing import Generic

from PySide6.QtWidgets import QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.files.offer_sheets import CellFormat, Cells, Doubt, Value
from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.drafts import Draft
from ceap_gui.ui.widgets.basic import button, column, decimal_mark, holding, label, menu_text, row, say
from ceap_gui.ui.widgets.sheet import SheetTable


class SheetEditor(QWidget, Generic[Value]):
    def __init__(
        self,
        document: Document,
        name: str,
        what: str,
        sheet: CellFormat[Value],
        commit: Callable[[str, Value], None],
        most_rows: int = 6,
    ) -> None:
        """`name` stands for the table in recovery copies, and `what` in messages.

        `commit` takes a prosumer's id and its new value.
        """
        super().__init__()
        self._document, self._what, self._sheet, self._commit = document, what, sheet, commit
        self._name, self._most_rows = name, most_rows
        self._shown: tuple[str, Value] | None = None
        self._committing = False
        self.table = SheetTable(what.capitalize(), sheet)
        self.complaint = label()
        self._doubt: Doubt | None = None
        self._unquestioned: Cells = []
        self.question = label(tone="warning")
        self.yes, self.no = button("", self._accept_doubt), button("", lambda: self._ask(None))
        self._asking = holding(column(self.question, row(self.yes, self.no, 1), spacing=3))
        self.setLayout(column(self.table, self.complaint, self._asking, spacing=3))
        self._asking.hide()
        self.setFocusProxy(self.table)
        self.table.edited.connect(self._take_cells)
        self.table.refused.connect(lambda reason: say(self.complaint, reason, "error"))
        self.table.typing.connect(self._note_open_cell)
        document.replaced.connect(self.show_nothing)
        document.editors.append(self)

    def show_value(self, id: str, value: Value) -> None:
        self.table.set_titles(self._sheet.titles(self._document.scenario.units))
        if (id, value) == self._shown:
            return
        if not self._committing:
            self.table.finish_editing(keep=False)
            if self._shown is None or id != self._shown[0]:
                self.table.clearSelection()
                self.table.selectionModel().clearCurrentIndex()
        self._shown = id, value
        cells, draft = self._sheet.cells(value), self._document.drafts.get((self._name, id))
        if draft and not self._applies(draft, cells):
            self._drop_draft(id)
            draft = None
        if self._committing:  # the user's own order of rows stays while they type
            self._display(self.table.cells)
        elif draft:
            self._display(draft.cells)
            if self._sheet.read(draft.cells, decimal_mark())[0] is not None:
                self._ask(Doubt("What was typed here is not in use yet.", "Use It", "Not Now", draft.cells))
        else:
            self._display(cells)

    def _applies(self, draft: Draft, cells: Cells) -> bool:
        width = len(self._sheet.parsers())  # a recovery copy may be of another version's table
        return draft.typed_over == cells and all(len(row) == width for row in draft.cells)

    def show_nothing(self) -> None:
        self.table.finish_editing(keep=False)
        if self._document.discard_draft == self._discard_draft:
            self._document.set_draft(None)
        self._shown = None

    @property
    def unfinished(self) -> list[str]:
        """The ids of the prosumers with a draft."""
        return [
            id
            for table, id in self._document.drafts
            if table == self._name and id in self._document.scenario.index_of
        ]

    def commit_typing(self) -> str | None:
        self.table.finish_editing()
        names = [shortened(self._document.scenario.prosumer(id).label) for id in self.unfinished]
        return f"the marked cells in the {self._what} of {', '.join(names)}" if names else None

    def _take_cells(self) -> None:
        if self._shown is None:
            return
        (id, old), cells = self._shown, self.table.cells
        value, _ = self._sheet.read(cells, decimal_mark())
        refusal, asking = "", self._doubt is not None
        self._document.drafts[self._name, id] = Draft(self._name, id, self._sheet.cells(old), cells)
        self._document.typed.emit()
        if value is not None:
            self._committing = True
            try:
                self._commit(id, value)
                self._drop_draft(id)
            except ScenarioError as error:
                refusal = str(error)
            finally:
                self._committing = False
        self._display(cells, refusal)
        if value is not None and not refusal:
            units = self._document.scenario.units
            before = self._unquestioned if asking else self._sheet.cells(old)
            self._unquestioned = before
            self._ask(self._sheet.doubt(cells, before, units, decimal_mark()))

    def _ask(self, doubt: Doubt | None) -> None:
        self._doubt = doubt
        self._asking.setVisible(doubt is not None)
        if doubt:
            self.question.setText(doubt.question)
            self.yes.setText(menu_text(doubt.accept))
            self.no.setText(menu_text(doubt.decline))

    def _accept_doubt(self) -> None:
        if self._doubt:
            self.table.show_cells(self._doubt.cells)
            self._take_cells()

    def _display(self, cells: Cells, refusal: str = "") -> None:
        assert self._shown
        _, errors = self._sheet.read(cells, decimal_mark())
        self._ask(None)
        self.table.show_cells(cells, errors)
        self.table.fit_height(3, self._most_rows)
        wrong = next((error for error in errors if not error.unfinished), None)
        if wrong or refusal:
            reason = f"Row {wrong.row + 1}: {wrong.message}" if wrong else refusal
            say(self.complaint, f"{reason} The market still uses the last valid {self._what}.", "error")
        else:
            say(
                self.complaint,
                f"Row {errors[0].row + 1} counts once it is filled in." if errors else "",
                "warning",
            )
        self._document.set_draft(self._discard_draft if self._shown[0] in self.unfinished else None)

    def _discard_draft(self) -> None:
        if self._shown:
            self._drop_draft(self._shown[0])
            self._display(self._sheet.cells(self._shown[1]))

    def _drop_draft(self, id: str) -> None:
        self._document.drafts.pop((self._name, id), None)
        self._document.typed.emit()

    def _note_open_cell(self) -> None:
        cells = self.table.cells_as_typed()
        self._document.open_cell = None
        if self._shown and cells is not None:
            id, value = self._shown
            self._document.open_cell = Draft(self._name, id, self._sheet.cells(value), cells)
        self._document.typed.emit()
