"""Ties a sheet to one part of the selected prosumer. Typing that is not valid yet is kept as a draft."""

from collections.abc import Callable
from typing import Generic

from PySide6.QtWidgets import QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.files.offer_sheets import CellFormat, Cells, Doubt, Value
from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import button, column, decimal_mark, holding, label, menu_text, row, say
from ceap_gui.ui.widgets.sheet import SheetTable


class SheetEditor(QWidget, Generic[Value]):
    def __init__(
        self,
        document: Document,
        what: str,
        sheet: CellFormat[Value],
        commit: Callable[[str, Value], None],
        most_rows: int = 6,
    ) -> None:
        """`what` names the table in messages. `commit` takes a prosumer's id and its new value."""
        super().__init__()
        self._document, self._what, self._sheet, self._commit = document, what, sheet, commit
        self._most_rows = most_rows
        self._shown: tuple[str, Value] | None = None
        # By prosumer: the value that the draft was typed over, and its cells.
        self._drafts: dict[str, tuple[Value, Cells]] = {}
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
        document.replaced.connect(self._forget_drafts)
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
        if id in self._drafts and self._drafts[id][0] != value:
            del self._drafts[id]
        # The user's own order of rows stays while they type.
        draft = self.table.cells if self._committing else self._drafts.get(id, (value, None))[1]
        self._display(self._sheet.cells(value) if draft is None else draft)

    def show_nothing(self) -> None:
        self.table.finish_editing(keep=False)
        if self._document.discard_draft == self._discard_draft:
            self._document.set_draft(None)
        self._shown = None

    @property
    def unfinished(self) -> list[str]:
        """The ids of the prosumers with a draft."""
        return [id for id in self._drafts if id in self._document.scenario.index_of]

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
        self._drafts[id] = old, cells
        if value is not None:
            self._committing = True
            try:
                self._commit(id, value)
                self._drafts.pop(id, None)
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
        self._document.set_draft(self._discard_draft if self._shown[0] in self._drafts else None)

    def _discard_draft(self) -> None:
        if self._shown:
            self._drafts.pop(self._shown[0], None)
            self._display(self._sheet.cells(self._shown[1]))

    def _forget_drafts(self) -> None:
        self._drafts.clear()
        self.show_nothing()
