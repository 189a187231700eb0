"""The ready prosumers beside the canvas: click one to add it, or drag it to its place."""

from PySide6.QtCore import QMimeData, QPointF, QSize, Qt
from PySide6.QtGui import QAction, QDrag, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolBar, QToolButton

from ceap_gui.model.kinds import KINDS
from ceap_gui.ui.canvas.widget import KIND_MIME_TYPE, TRANSFORMER
from ceap_gui.ui.commands.actions import Actions

_SHORT_TITLES = {"block-load": "Block load", "grid": "Grid"}


class _KindButton(QToolButton):
    def __init__(self, action: QAction, kind: str | None) -> None:
        super().__init__()
        self._kind = kind
        self._pressed_at = QPointF()
        self.setDefaultAction(action)
        self.setAccessibleName(f"Add {action.iconText()}")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.setIconSize(QSize(24, 24))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        far = (event.position() - self._pressed_at).manhattanLength() > QApplication.startDragDistance()
        if self._kind is None or not far or not event.buttons() & Qt.MouseButton.LeftButton:
            super().mouseMoveEvent(event)
            return
        self.setDown(False)
        content = QMimeData()
        content.setData(KIND_MIME_TYPE, self._kind.encode())
        drag = QDrag(self)
        drag.setMimeData(content)
        drag.setPixmap(self.icon().pixmap(32, 32))
        drag.exec(Qt.DropAction.CopyAction)


class _Palette(QToolBar):
    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a low screen the words give way, so that every button stays."""
        buttons = self.findChildren(_KindButton)
        worded = self.height() >= len(buttons) * (self.fontMetrics().height() + 40)
        styles = Qt.ToolButtonStyle
        for button in buttons:
            button.setToolButtonStyle(styles.ToolButtonTextUnderIcon if worded else styles.ToolButtonIconOnly)
        super().resizeEvent(event)


def palette(actions: Actions) -> QToolBar:
    bar = _Palette("Palette", movable=False)
    bar.setObjectName("palette")
    for key, kind in KINDS.items():
        action = actions[f"add-{key}"]
        action.setIconText(_SHORT_TITLES.get(key, kind.title))
        action.setToolTip(
            f"{kind.title} ({action.shortcut().toString()})\n"
            "Click to add one, linked to the selected prosumer, or drag it onto the canvas."
        )
        bar.addWidget(_KindButton(action, key))
    bar.addWidget(_KindButton(actions["add-transformer"], TRANSFORMER))
    bar.addSeparator()
    bar.addWidget(_KindButton(actions["note"], None))
    return bar
