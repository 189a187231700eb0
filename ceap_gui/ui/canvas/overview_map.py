"""The whole of a large grid in a corner of the canvas, with a frame round the part in view."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from ceap_gui.drawing.diagram import Diagram, View
from ceap_gui.drawing.painter import pen
from ceap_gui.drawing.theme import Theme, current_theme
from ceap_gui.ui.canvas.viewer import Viewer

_SIZE = QSize(168, 112)
_LEAST_PROSUMERS = 30
_MOST_LINES = 4_000  # of one colour; more add nothing at this size


class OverviewMap(QWidget):
    """It shows while part of the grid is out of sight. A click or a drag moves the view there."""

    def __init__(self, canvas: Viewer) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._drawn: tuple[Diagram, Theme] | None = None
        self._picture, self._view = QPixmap(), View()
        self.setAccessibleName("Overview map")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedSize(_SIZE)
        self.hide()
        canvas.view_changed.connect(self._follow)

    def _follow(self) -> None:
        canvas = self._canvas
        self.move(canvas.width() - self.width() - 8, 8)
        self.setVisible(len(canvas.diagram.xy) >= _LEAST_PROSUMERS and not canvas.all_in_sight())

    def _draw_grid(self, diagram: Diagram, theme: Theme) -> None:
        bounds, room = diagram.bounds(), QRectF(self.rect()).adjusted(8, 8, -8, -8)
        scale = min(room.width() / max(bounds.width(), 1), room.height() / max(bounds.height(), 1))
        self._view = view = View(scale).panned(room.center() - bounds.center() * scale)
        xy = diagram.xy * scale + (view.x, view.y)
        self._picture = QPixmap(_SIZE * self.devicePixelRatioF())
        self._picture.setDevicePixelRatio(self.devicePixelRatioF())
        self._picture.fill(theme.colour("window"))
        with QPainter(self._picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for (colour, _), links in sorted(diagram.groups[1].items(), key=lambda g: g[0][0] == "full"):
                ends = diagram.ends[links[:: len(links) // _MOST_LINES + 1]]
                lines = np.hstack([xy[ends[:, 0]], xy[ends[:, 1]]]).tolist()
                painter.setPen(pen(theme.colour(colour), 2.5 if colour == "full" else 1))
                painter.drawLines([QLineF(*line) for line in lines])
            painter.setPen(pen(theme.colour("text"), 6))
            painter.drawPoints([QPointF(*point) for point in xy[diagram.grid_connections].tolist()])

    def paintEvent(self, event: QPaintEvent) -> None:
        canvas, theme = self._canvas, current_theme()
        if self._drawn != (canvas.diagram, theme):
            self._drawn = canvas.diagram, theme
            self._draw_grid(*self._drawn)
        area = canvas.drawing_area()
        first, last = (self._view.to_screen(canvas.view.to_scene(p)) for p in (QPointF(), area.bottomRight()))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setPen(theme.colour("faint"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setPen(pen(theme.colour("accent"), 1.5))
            painter.setBrush(theme.colour("accent", 0.12))
            painter.drawRect(QRectF(first, last))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        canvas = self._canvas
        wanted = canvas.view.to_screen(self._view.to_scene(event.position()))
        canvas.set_view(canvas.view.panned(canvas.drawing_area().center() - wanted))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            self.mousePressEvent(event)
