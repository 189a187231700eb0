"""The key to an overlay, as a strip that wraps to the width it is given."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from ceap_gui.drawing.glyphs import ROLE_GLYPHS, draw_glyph, font, text_width
from ceap_gui.drawing.painter import draw_arrowhead, draw_battery, pen
from ceap_gui.drawing.theme import Theme
from ceap_gui.present.overlay import LegendEntry

_SYMBOL_WIDTHS = {"flow": 2.4, "busy": 2.4, "full": 2.4, "text": 0.0, "scale": 4.0}  # in font sizes


class Legend:
    def __init__(self, entries: Sequence[LegendEntry], width: float, text_scale: float = 1.0) -> None:
        self._font = size = round(12 * text_scale)
        self._cells: list[tuple[LegendEntry, QRectF]] = []
        x, y, right = size * 0.6, size * 0.2, 0.0
        for entry in entries:
            needed = self._symbol_width(entry) + text_width(entry.text, size) + size * 1.4
            if self._cells and x + needed > width:
                x, y = size * 0.6, y + size * 1.8
            self._cells.append((entry, QRectF(x, y, needed, size * 1.8)))
            x += needed
            right = max(right, x)
        self.size = QSizeF(right, y + size * 2) if entries else QSizeF(0, 0)

    def _symbol_width(self, entry: LegendEntry) -> float:
        return _SYMBOL_WIDTHS.get(entry.symbol, 1.4) * self._font

    def paint(self, painter: QPainter, corner: QPointF, theme: Theme, framed: bool = True) -> None:
        if not self._cells:
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(corner)
        if framed:
            painter.setPen(pen(theme.colour("border")))
            painter.setBrush(theme.colour("canvas"))
            painter.drawRoundedRect(QRectF(QPointF(), self.size), 6, 6)
        painter.setFont(font(self._font))
        for entry, cell in self._cells:
            width = self._symbol_width(entry)
            self._symbol(painter, entry, QRectF(cell.topLeft(), QSizeF(width, cell.height())), theme)
            painter.setPen(theme.colour("muted"))
            painter.drawText(
                cell.adjusted(width + self._font * 0.4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, entry.text
            )
        painter.restore()

    def _symbol(self, painter: QPainter, entry: LegendEntry, box: QRectF, theme: Theme) -> None:
        size, middle = self._font, box.center()
        if entry.symbol in ROLE_GLYPHS:
            colour, paper = theme.colour(entry.symbol), theme.colour("canvas")
            solid = entry.symbol != "idle"
            painter.setPen(pen(colour))
            painter.setBrush(colour if solid else paper)
            painter.drawEllipse(middle, size * 0.65, size * 0.65)
            draw_glyph(painter, ROLE_GLYPHS[entry.symbol], middle, size, paper if solid else colour)
        elif entry.symbol in ("error", "trace"):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.tint(entry.symbol, 0.45))
            painter.drawEllipse(middle, size * 0.65, size * 0.65)
        elif entry.symbol == "battery":
            gauge = QRectF(middle.x() - size * 0.35, middle.y() - size * 0.55, size * 0.7, size * 1.15)
            draw_battery(painter, gauge, 0.6, theme.colour("relays"), theme)
        elif entry.symbol == "scale":
            for step in range(8):
                patch = QRectF(
                    box.left() + step * box.width() / 8, middle.y() - size / 2, box.width() / 8 + 0.5, size
                )
                painter.fillRect(patch, theme.shade(step / 7))
        elif entry.symbol in ("flow", "busy", "full"):
            colour, base = theme.colour(entry.symbol), QPointF(box.right() - size * 0.8, middle.y())
            painter.setPen(pen(colour, size / 4))
            painter.drawLine(QPointF(box.left() + 2, middle.y()), base)
            draw_arrowhead(painter, QPointF(box.right(), middle.y()), base, size * 0.85, colour)
