"""A sortable table of results whose selection is the canvas's."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QTableView, QWidget

from ceap_gui.drawing.theme import current_theme
from ceap_gui.files.pasted import as_spreadsheet_text, join_cells
from ceap_gui.model.natural_order import natural_key
from ceap_gui.model.numbers import exact
from ceap_gui.model.selection import Selection
from ceap_gui.present import glossary
from ceap_gui.present.money import readable
from ceap_gui.present.table import Cell, Table
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import WhenVisible, decimal_mark, tooltip
from ceap_gui.ui.widgets.sheet import Index

_Role = Qt.ItemDataRole
_NOTHING = Table("", (), ())


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = _NOTHING
        self.order: list[int] = []
        self.headings: list[str] = []
        self.titles: list[str] = []
        """With the units of the cells themselves, which are what is copied."""

    def show(self, table: Table, column: int, descending: bool) -> None:
        self.beginResetModel()
        self.table, self.order = table, list(range(len(table.rows)))
        self.headings = [column.title for column in table.columns]
        if 0 <= column < len(table.columns):
            self.order.sort(key=lambda row: _sort_key(table.rows[row][column]), reverse=descending)
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.table.columns):
            return None
        if role == _Role.TextAlignmentRole:
            return self._alignment(section)
        if role == _Role.ToolTipRole:
            return tooltip(glossary.explain(self.table.columns[section].title))
        return self.headings[section] if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        cell = self.table.rows[self.order[index.row()]][index.column()]
        if role == _Role.DisplayRole:
            return self.table.columns[index.column()].text(cell)
        if cell is None:
            return None
        if isinstance(cell, str):
            return tooltip(cell)
        return tooltip(f"{self.titles[index.column()]}: {exact(cell)}")

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = (
            Qt.AlignmentFlag.AlignRight if self.table.columns[column].format else Qt.AlignmentFlag.AlignLeft
        )
        return side | Qt.AlignmentFlag.AlignVCenter


def _sort_key(cell: Cell) -> tuple[int, Any]:
    """Empty cells first, then numbers, then text."""
    if cell is None:
        return 0, 0
    if isinstance(cell, str):
        return 2, natural_key(cell)
    return 1, cell


def _halved(title: str) -> str:
    words = title.split(" ")
    splits = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
    return "\n".join(min(splits, key=lambda lines: max(map(len, lines)), default=[title]))


class ResultTable(QTableView):
    def __init__(self, name: str, document: Document, source: Callable[[], Table | str]) -> None:
        """`source` gives the table, or a sentence that says why there is none."""
        super().__init__()
        self._document, self._source = document, source
        self._model = _Model(self)
        self._placeholder = ""
        self._syncing = False
        self._scroll = 0
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        self._updates = WhenVisible(self, self._rebuild)
        header.sortIndicatorChanged.connect(self.refresh)
        document.selection_changed.connect(self._follow_selection)

    def refresh(self) -> None:
        self._updates.request()

    def _rebuild(self) -> None:
        content = self._source()
        table, self._placeholder = (_NOTHING, content) if isinstance(content, str) else (content, "")
        self._model.titles = [column.title for column in table.columns]
        table = readable(table, self._document.scenario.units)
        header = self.horizontalHeader()
        if self._model.order:
            self._scroll = self.verticalScrollBar().value()
        self._syncing = True
        self._model.show(
            table, header.sortIndicatorSection(), header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        )
        self._syncing = False
        self._size_columns(table)
        self.updateGeometries()
        self.verticalScrollBar().setValue(self._scroll)
        self._follow_selection(scroll=False)
        self.viewport().update()

    def _size_columns(self, table: Table) -> None:
        advance = self.fontMetrics().horizontalAdvance
        room = self.width() - self.verticalScrollBar().sizeHint().width()
        titles = [column.title for column in table.columns]
        # Where the columns do not fit, their units go on a second line, and then half of their words.
        units_below = [title.replace(" (", "\n(", 1) for title in titles]
        for headings in (titles, units_below, list(map(_halved, titles))):
            widths = []
            for number, column in enumerate(table.columns):
                texts = [
                    *headings[number].split("\n"),
                    *(column.text(row[number]) for row in table.rows[:60]),
                ]
                widest = 900 if number == len(table.columns) - 1 else 280
                widths.append(min(max(map(advance, texts)), widest))
            spare = room - sum(widths)
            if spare >= 19 * len(widths):
                break
        if headings != self._model.headings:
            self._model.headings = headings
            self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headings) - 1)
        for number, width in enumerate(widths):
            self.setColumnWidth(number, width + min(max(spare // len(widths), 19), 36))

    def _follow_selection(self, scroll: bool = True) -> None:
        subjects = self._model.table.subjects
        if self._syncing or not subjects:
            return
        chosen = self._document.selection.items
        rows = [row for row, source in enumerate(self._model.order) if subjects[source] in chosen]
        selection, last, members = QItemSelection(), self._model.columnCount() - 1, set(rows)
        starts = [row for row in rows if row - 1 not in members]
        stops = [row for row in rows if row + 1 not in members]
        for start, stop in zip(starts, stops, strict=True):
            selection.select(self._model.index(start, 0), self._model.index(stop, last))
        self._syncing = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._syncing = False
        if rows and scroll:
            self.scrollTo(self._model.index(rows[0], 0))

    def _selected_rows(self) -> list[int]:
        spans = self.selectionModel().selection()
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}  # type: ignore[attr-defined]
        return [self._model.order[row] for row in sorted(rows)]

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        subjects = self._model.table.subjects
        if not self._syncing and subjects:
            self._syncing = True
            chosen = (subjects[row] for row in self._selected_rows())
            self._document.select(Selection.of(subject for subject in chosen if subject is not None))
            self._document.attention_wanted.emit()
            self._syncing = False

    def copy(self) -> None:
        def text(cell: Cell) -> str:
            if isinstance(cell, str):
                return as_spreadsheet_text(cell)
            return "" if cell is None else exact(cell).replace(".", decimal_mark() or ".")

        table = self._model.table
        rows = [
            self._model.titles,
            *(table.rows[r] for r in self._selected_rows() or self._model.order),
        ]
        QGuiApplication.clipboard().setText(join_cells([text(cell) for cell in row] for row in rows))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._size_columns(self._model.table)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            header, column = self.horizontalHeader(), self.currentIndex().column()
            again = (
                header.sortIndicatorSection() == column
                and header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
            )
            header.setSortIndicator(
                column, Qt.SortOrder.DescendingOrder if again else Qt.SortOrder.AscendingOrder
            )
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        paint_placeholder(self.viewport(), self._placeholder)


def paint_placeholder(widget: QWidget, text: str) -> None:
    if text:
        with QPainter(widget) as painter:
            painter.setPen(current_theme().colour("muted"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(widget.rect().adjusted(20, 0, -20, 0), flags, text)
