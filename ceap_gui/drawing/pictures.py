"""Diagrams and charts as pictures, on white whatever the theme."""

import math
import os
import re
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QPointF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.frame import Frame, fitted
from ceap_gui.drawing.legend import Legend
from ceap_gui.drawing.painter import paint_frame
from ceap_gui.drawing.projection import Look
from ceap_gui.drawing.theme import LIGHT, Theme
from ceap_gui.present.chart import Chart

_MARGIN = 16.0
_LARGEST = QSizeF(3600, 3600)
_MOST_IN_DETAIL = 1000


def start_off_screen() -> None:
    """For a process that has no window."""
    if not QApplication.instance():
        if sys.platform == "linux":  # elsewhere, only the native platform finds the fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication([])


class Picture(NamedTuple):
    size: QSizeF
    paint: Callable[[QPainter], None]
    places: Sequence[Sequence[float]] = ()
    """Of a diagram: where each prosumer is."""

    def image(self, density: float = 2.0) -> QImage:
        image = QImage((self.size * density).toSize(), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(density)
        image.fill(LIGHT.colour("canvas"))
        with QPainter(image) as painter:
            self.paint(painter)
        return image

    def png(self) -> bytes:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        buffer, generator = QBuffer(), QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(96)
        generator.setSize(self.size.toSize())
        generator.setViewBox(QRectF(QPointF(), self.size))
        generator.setTitle("")
        generator.setDescription("")
        with QPainter(generator) as painter:
            self.paint(painter)
        text = re.sub(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]", b"", bytes(buffer.data().data()))
        # Viewers without our font would otherwise fall back to one with serifs.
        return re.sub(rb'(<(?:g|text) [^>]*?font-family="[^"]*)"', rb'\1, sans-serif"', text)


def diagram_picture(
    diagram: Diagram,
    room: QSizeF = _LARGEST,
    offer_tables: bool = False,
    theme: Theme = LIGHT,
    keyed: bool = True,
    overview: bool = False,
) -> Picture:
    """At its natural size, or smaller if the room demands it."""
    bounds = diagram.bounds()
    room = room.boundedTo(QSizeF(bounds.width() + 900, bounds.height() + 700))
    look = Look(offer_tables=offer_tables, detailed=not overview and len(diagram.xy) <= _MOST_IN_DETAIL)
    entries = diagram.overlay.legend if keyed else ()
    key_height = Legend(entries, room.width() - 2 * _MARGIN).size.height()
    area = QRectF(QPointF(), room).adjusted(_MARGIN, _MARGIN, -_MARGIN, -2 * _MARGIN - key_height)
    frame = Frame(diagram, fitted(diagram, area, look, largest=1.0), room, look)
    painted = frame.painted_bounds()
    legend = Legend(entries, max(painted.width(), min(area.width(), 640)))
    width = max(painted.width(), legend.size.width(), 100) + 2 * _MARGIN
    height = painted.height() + 2 * _MARGIN + (legend.size.height() + _MARGIN if entries else 0)
    size = QSizeF(math.ceil(width), math.ceil(height))

    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(QPointF(), size), theme.colour("canvas"))
        legend.paint(
            painter, QPointF((width - legend.size.width()) / 2, painted.height() + 2 * _MARGIN), theme
        )
        painter.save()
        painter.translate(width / 2 - painted.center().x(), _MARGIN - painted.top())
        paint_frame(painter, frame, theme)
        painter.restore()

    shift = width / 2 - painted.center().x(), _MARGIN - painted.top()
    return Picture(size, paint, (frame.xy + shift).tolist())


def chart_picture(chart: Chart, width: int = 720, height: int = 420, font_size: int = 12) -> Picture:
    def paint(painter: QPainter) -> None:
        view = ChartView(theme=LIGHT, font_size=font_size)
        view.setFixedSize(QSize(width, height))
        view.show_chart(chart)
        for _ in range(2):  # the axes learn their widths by being painted
            view.grab()
            view.getPlotItem().layout.activate()
        view.render(painter, QRectF(0, 0, width, height), view.viewport().rect())
        view.close()
        view.deleteLater()

    return Picture(QSizeF(width, height), paint)
