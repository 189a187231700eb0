"""A row that goes on in a further line when it is short of room."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtWidgets import QLayout, QLayoutItem, QWidget

from ceap_gui.ui.widgets.basic import holding

_LEAST_FOR_FILLER = 140


class WrappingRow(QLayout):
    def __init__(self, *parts: QWidget | QLayout, spacing: int = 8, filler: QWidget | None = None) -> None:
        """`filler` comes last, and makes do with what is left of a line."""
        super().__init__()
        self._items: list[QLayoutItem] = []
        self._filler = filler
        self.setContentsMargins(0, 0, 0, 0)
        self.setSpacing(spacing)
        # The layout has no widget yet that could own them.
        self._widgets = [holding(part) if isinstance(part, QLayout) else part for part in parts]
        if filler:
            self._widgets.append(filler)
        for widget in self._widgets:
            self.addWidget(widget)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation.Horizontal

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return self._extent(width).height()

    def sizeHint(self) -> QSize:
        return self._extent(100_000)

    def minimumSize(self) -> QSize:
        return QSize(0, self.sizeHint().height())

    def setGeometry(self, box: QRect) -> None:
        super().setGeometry(box)
        for item, place in self._places(box.width()):
            item.setGeometry(place.translated(box.topLeft()))

    def _extent(self, width: int) -> QSize:
        places, margins = [place for _, place in self._places(width)], self.contentsMargins()
        right = max((place.right() + 1 for place in places), default=0)
        bottom = max((place.bottom() + 1 for place in places), default=0)
        return QSize(right + margins.right(), bottom + margins.bottom())

    def _places(self, width: int) -> list[tuple[QLayoutItem, QRect]]:
        margins = self.contentsMargins()
        shown = [item for item in self._items if not item.isEmpty()]
        height = max((item.sizeHint().height() for item in shown), default=0)
        x, y, right = margins.left(), margins.top(), width - margins.right()
        places = []
        for item in shown:
            wanted = needed = item.sizeHint().width()
            if item.widget() is self._filler:
                needed = min(wanted, _LEAST_FOR_FILLER)
            if x > margins.left() and x + needed > right:
                x, y = margins.left(), y + height + 2
            places.append((item, QRect(x, y, min(wanted, right - x), height)))
            x += wanted + self.spacing()
        return places
