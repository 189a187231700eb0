"""A table that behaves like a spreadsheet. It holds text; a `CellFormat` says what the text means."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ceap_gui.drawing.theme import current_theme
from ceap_gui.files import pasted
from ceap_gui.files.offer_sheets import CellError, CellFormat, Cells
from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.widgets.basic import decimal_mark, tooltip

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_Key = QKeySequence.StandardKey


class _CellsModel(QAbstractTableModel):
    """Always ends in one empty row to type into."""

    typed = Signal()

    def __init__(self, parent: QWidget, columns: int) -> None:
        super().__init__(parent)
        self.titles = [""] * columns
        self.cells: Cells = [[""] * columns]
        self.errors: dict[tuple[int, int], CellError] = {}

    def replace(self, cells: Cells) -> None:
        """Without a reset, which would close the editor and move the cursor."""
        cells = [list(row) for row in cells]
        while cells and not any(cells[-1]):
            cells.pop()
        cells.append([""] * len(self.titles))
        old, new = len(self.cells), len(cells)
        if new > old:
            self.beginInsertRows(QModelIndex(), old, new - 1)
        elif new < old:
            self.beginRemoveRows(QModelIndex(), new, old - 1)
        self.cells = cells
        if new > old:
            self.endInsertRows()
        elif new < old:
            self.endRemoveRows()
        self.dataChanged.emit(self.index(0, 0), self.index(new - 1, len(self.titles) - 1))

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.cells)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.titles)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.titles[section]
        return "+" if section == len(self.cells) - 1 else str(section + 1)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        text, error = self.cells[index.row()][index.column()], self.errors.get((index.row(), index.column()))
        if role in (_Role.DisplayRole, _Role.EditRole):
            return text
        if role == _Role.ToolTipRole and error:
            return tooltip(error.message)
        if role == _Role.ToolTipRole:
            return tooltip(text if len(text) > 9 else "")
        if role == _Role.BackgroundRole and error:
            if error.unfinished:
                return current_theme().tint("sells", 0.15)
            return current_theme().tint("error", 0.3)
        if role == _Role.ForegroundRole and error:
            return current_theme().colour("error")
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        text = str(value).strip()
        if text != self.cells[index.row()][index.column()]:
            self.cells[index.row()][index.column()] = text
            self.replace(self.cells)
            self.typed.emit()
        return True


class _TypingDelegate(QStyledItemDelegate):
    typing = Signal()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = super().createEditor(parent, option, index)
        if isinstance(editor, QLineEdit):
            editor.textEdited.connect(self.typing)
        return editor


class SheetTable(QTableView):
    edited = Signal()
    refused = Signal(str)
    """A paste could not be taken."""
    typing = Signal()
    """The text of the open cell has changed, or the cell has closed."""

    def __init__(self, name: str, sheet: CellFormat[Any]) -> None:
        super().__init__()
        self.sheet = sheet
        self._tabbed = False  # after Tab, Enter returns to the first column
        self._model = _CellsModel(self, len(sheet.parsers()))
        self._model.typed.connect(self.edited)
        self.setModel(self._model)
        self.setItemDelegate(delegate := _TypingDelegate(self))
        delegate.typing.connect(self.typing)
        self.setAccessibleName(name)
        self.setCornerButtonEnabled(False)
        self.setWordWrap(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        # The titles are centred, and need the padding's room once a scrollbar narrows the columns.
        self.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 3px 0; }")
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    @property
    def cells(self) -> Cells:
        return [list(row) for row in self._model.cells[:-1]]

    def cells_as_typed(self) -> Cells | None:
        """With the text of the open cell. None if no cell is open, or its text is unchanged."""
        index, cells = self.currentIndex(), [list(row) for row in self._model.cells]
        editor = self.indexWidget(index)
        if not isinstance(editor, QLineEdit) or editor.text().strip() == cells[index.row()][index.column()]:
            return None
        cells[index.row()][index.column()] = editor.text().strip()
        return cells if any(cells[-1]) else cells[:-1]

    def show_cells(self, cells: Cells, errors: Sequence[CellError] = ()) -> None:
        marked = {(error.row, error.column): error for error in errors}
        if (cells, marked) != (self.cells, self._model.errors):
            self._model.errors = marked
            self._model.replace(cells)

    def set_titles(self, titles: list[str]) -> None:
        if titles != self._model.titles:
            self._model.titles = titles
            self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(titles) - 1)

    def fit_height(self, least: int, most: int) -> None:
        rows = min(max(self._model.rowCount(), least), most)
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(
            header + rows * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth()
        )

    def finish_editing(self, keep: bool = True) -> None:
        editor = self.indexWidget(self.currentIndex())
        if isinstance(editor, QLineEdit):
            if keep:
                self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.RevertModelCache)

    def copy(self) -> None:
        chosen = {(index.row(), index.column()) for index in self.selectedIndexes()}
        columns = sorted({column for _, column in chosen})
        rows = [[self._model.cells[row][c] for c in columns] for row in sorted({row for row, _ in chosen})]
        text = pasted.join_cells(row for row in rows if any(row))
        QGuiApplication.clipboard().setText(text.replace(".", decimal_mark() or "."))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        try:
            self._paste(QGuiApplication.clipboard().text())
        except ScenarioError as error:
            self.refused.emit(f"Nothing was pasted. {error}")

    def _paste(self, text: str) -> None:
        block, whole_rows = self.sheet.arranged(pasted.read_cells(text), decimal_mark())
        if not block:
            raise ScenarioError("The clipboard holds no table.")
        chosen = [(index.row(), index.column()) for index in self.selectedIndexes()] or [(0, 0)]
        width, columns = len(block[0]), self._model.columnCount()
        top, left = min(chosen)[0], 0 if whole_rows or width == columns else min(chosen)[1]
        if left + width > columns:
            raise ScenarioError(f"It has {width} columns, and there is room for {columns - left}.")
        if top + len(block) > self.sheet.most_rows:
            raise ScenarioError(f"The table would pass the limit of {self.sheet.most_rows:,} rows.")
        cells = self.cells
        if width == columns:  # whole rows take the place of all the selected ones
            cells[top : max(top + len(block), max(chosen)[0] + 1)] = [[""] * columns for _ in block]
        filling = len(block) == width == 1
        targets = (
            chosen if filling else [(top + r, left + c) for r in range(len(block)) for c in range(width)]
        )
        for row, column in targets:
            cells += [[""] * columns for _ in range(row + 1 - len(cells))]
            cells[row][column] = block[0][0] if filling else block[row - top][column - left]
        self._replace(cells)

    def delete(self) -> None:
        """Empties the selected cells; a row left empty goes."""
        cells = self._model.cells
        for index in self.selectedIndexes():
            cells[index.row()][index.column()] = ""
        self._replace([row for row in cells if any(row)])

    def delete_rows(self) -> None:
        doomed = {index.row() for index in self.selectedIndexes()}
        self._replace([row for number, row in enumerate(self.cells) if number not in doomed])

    def insert_row(self) -> None:
        cells, at = self.cells, max(self.currentIndex().row(), 0)
        self._replace([*cells[:at], [""] * self._model.columnCount(), *cells[at:]])
        self.setCurrentIndex(self._model.index(at, 0))

    def _replace(self, cells: Cells) -> None:
        self._model.replace(cells)
        self.edited.emit()

    def _step(self) -> None:
        """Enter moves down, or on to the next cell while the row is being filled."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        cells = self._model.cells
        if any(cells[row]) and "" in cells[row][column + 1 :]:
            column = cells[row].index("", column + 1)
        elif row + 1 < len(cells):
            row, column = row + 1, column if any(cells[row + 1]) and not self._tabbed else 0
        self.setCurrentIndex(self._model.index(row, column))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self.typing.emit()
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._step()
        self._tabbed = hint == QAbstractItemDelegate.EndEditHint.EditNextItem

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab leaves the table at its ends, instead of wrapping round."""
        index, model = self.currentIndex(), self._model
        at_end = index.row() == model.rowCount() - 1 if forward else (index.row(), index.column()) <= (0, 0)
        return QWidget.focusNextPrevChild(self, forward) if at_end else super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        handlers = {
            _Key.Copy: self.copy,
            _Key.Cut: self.cut,
            _Key.Paste: self.paste,
            _Key.Delete: self.delete,
        }
        editing = self.state() == QTableView.State.EditingState
        if handler := next((handler for key, handler in handlers.items() if event.matches(key)), None):
            handler()
        elif event.key() == Qt.Key.Key_Backspace:
            self.delete()
        elif event.key() == Qt.Key.Key_Insert:
            self.insert_row()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if (
            escape
            and event.type() == QEvent.Type.ShortcutOverride
            and self.state() == QTableView.State.EditingState
        ):
            event.accept()
            return True
        return super().event(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, handler in (
            ("Cu&t", self.cut),
            ("&Copy", self.copy),
            ("&Paste", self.paste),
            ("&Insert Row", self.insert_row),
            ("&Delete Rows", self.delete_rows),
        ):
            menu.addAction(text, handler)
        menu.popup(event.globalPos())
