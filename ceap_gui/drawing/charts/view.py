"""One widget that shows any chart, with a read-out under the pointer."""

import html
import math
from typing import Any

import PySide6.QtWidgets  # noqa: F401  (pyqtgraph takes whichever Qt binding is loaded)
from PySide6.QtCore import QSize

# isort: split
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter

from ceap_gui.drawing.charts.categories import CategoryNames
from ceap_gui.drawing.charts.items import item_for, x_range, y_range
from ceap_gui.drawing.glyphs import font, metrics, shortened, text_width
from ceap_gui.drawing.painter import pen
from ceap_gui.drawing.theme import Theme, current_theme
from ceap_gui.model.numbers import rounded
from ceap_gui.present.chart import Band, Chart, HeatMap, Line, Points, Series, Upright

_POINTER_REACH = 6  # pixels
_LEAST_FONT = 9


class _Axis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [rounded(0 if abs(value) < spacing * 1e-6 else value) for value in values]


class ChartView(pg.PlotWidget):
    clicked = Signal(float, float)
    """At an x and a y of the chart."""

    # Class-level defaults, because pyqtgraph sends events from within its constructor.
    chart: Chart | None = None
    names: CategoryNames | None = None
    _drawn_in: Theme | None = None

    def __init__(self, titled: bool = True, theme: Theme | None = None, font_size: int = 11) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.readout = ""
        self.hold_range = False
        self._titled, self._fixed_theme, self._font_size = titled, theme, font_size
        self._key: list[Series] = []
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.viewport().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(160, 110)
        plot = self.getPlotItem()
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.disableAutoRange()
        for side in ("left", "bottom"):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font(font_size), maxTickLevel=0, tickLength=3)
            axis.setTickDensity(1.25)

    @property
    def theme(self) -> Theme:
        return self._fixed_theme or current_theme()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The main window offers to save the chart. Qt would not pass the event on from a dialog."""
        owner = self.parentWidget()
        while owner and not hasattr(owner, "show_chart_menu"):
            owner = owner.parentWidget()
        if owner and self.chart:
            owner.show_chart_menu(self.chart, event.globalPos())

    def sizeHint(self) -> QSize:
        return QSize(240, 140)

    def show_chart(self, chart: Chart | None) -> None:
        self.chart, self.readout, self._drawn_in = chart, "", self.theme
        plot, theme = self.getPlotItem(), self.theme
        plot.clear()
        plot.setVisible(chart is not None)
        self.setBackground(theme.colour("canvas"))
        if chart is None:
            return
        self.setAccessibleName(f"Chart: {chart.title}")
        self._label_axes(chart)
        for angle in (0, 90):
            named = (chart.categories or chart.x_ticks) if angle else chart.y_ticks
            if chart.from_zero and not named:
                plot.addItem(
                    pg.InfiniteLine(0, angle, pen=pg.mkPen(theme.colour("border"))), ignoreBounds=True
                )
        for series in chart.series:
            if isinstance(series, Upright | HeatMap) or len(series.xs):
                plot.addItem(item_for(series, theme))
        self._key = [series for series in chart.series if series.name]
        self._make_room()
        if not self.hold_range:
            margin = 0.1 if chart.categories else 0.06
            is_filled = any(isinstance(series, HeatMap) for series in chart.series)
            plot.setXRange(*x_range(chart), padding=0 if is_filled else margin)
            plot.setYRange(*(chart.y_range or y_range(chart)), padding=0 if chart.y_range else 0.1)

    def _label_axes(self, chart: Chart) -> None:
        plot, theme = self.getPlotItem(), self.theme
        style = {"color": theme.muted, "font-size": f"{self._font_size}px"}
        for side, text in (("left", chart.y_label), ("bottom", chart.x_label)):
            axis = plot.getAxis(side)
            if axis.labelText == html.escape(shortened(text, 60)) and axis.labelStyle == style:
                continue  # laying out a label is slow
            axis.setPen(theme.colour("faint"))
            axis.setTextPen(theme.colour("muted"))
            axis.setLabel(html.escape(shortened(text, 60)), **style)

    def _key_rows(self) -> list[list[Series]]:
        rows: list[list[Series]] = []
        used = float("inf")
        for series in self._key:
            width = self._key_width(series)
            if used + width > self.width() - 12:
                rows.append([])
                used = 0.0
            rows[-1].append(series)
            used += width
        return rows

    def _key_width(self, series: Series) -> float:
        return text_width(shortened(series.name, 40), self._font_size) + self._font_size * 3

    def _make_room(self) -> None:
        names = self.chart.categories if self.chart else ()
        size, height, left = self._font_size, None, 2.0
        self.names = None
        if self.chart and names:
            pitch = (self.width() - 6 * size) / (len(names) * 1.2)
            self.names = CategoryNames(names, pitch, self.height() * 0.35, size)
            height = self.names.height + 6
            if self.chart.x_label:
                height += size * 1.5
            left = max(left, self.names.overhang - pitch * (0.5 + len(names) / 12) - 2 * size)
        self.getPlotItem().getAxis("bottom").setHeight(height)
        ticks = [(float(x), "") for x in self.names.texts] if self.names else []
        across, down = self._named_ticks()
        self.getPlotItem().getAxis("bottom").setTicks([ticks or across] if ticks or across else None)
        self.getPlotItem().getAxis("left").setTicks([down] if down else None)
        line = self._font_size * 1.6
        self.getPlotItem().layout.setContentsMargins(
            left, 6 + line * (self._titled + len(self._key_rows())), 10, 2
        )

    def _named_ticks(self) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
        """As many as there is room for, along the bottom and the left."""
        if not self.chart:
            return [], []
        size, across, down = self._font_size, self.chart.x_ticks, self.chart.y_ticks
        widest = max((text_width(name, size) for _, name in across), default=0) + size * 0.6
        across = across[:: math.ceil(len(across) * widest / max(self.width() - 8 * size, 1)) or 1]
        height = max(self.height() - 5.5 * size, 1)
        small = size
        if down:  # smaller letters, before any name is left out
            small = min(max(int(height / len(down)), _LEAST_FONT), size)
        self.getPlotItem().getAxis("left").setStyle(tickFont=font(small))
        down = down[:: -math.ceil(len(down) * small / height) or 1]
        elided, middle = metrics(size).elidedText, Qt.TextElideMode.ElideMiddle
        return list(across), [(y, elided(shortened(name, 200), middle, self.width() / 3)) for y, name in down]

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.chart:
            self._make_room()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        """The title and key are painted as plain text, since pyqtgraph's own labels are HTML."""
        if not self.chart:
            return
        size, theme = self._font_size, self.theme
        line = QRectF(8, 3, self.width() - 16, size * 1.6)
        if self._titled:
            painter.setFont(font(size + 1, bold=True))
            painter.setPen(theme.colour("text"))
            title = painter.fontMetrics().elidedText(
                shortened(self.chart.title, 120), Qt.TextElideMode.ElideRight, int(line.width())
            )
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, title)
            line.translate(0, line.height())
        painter.setFont(font(size))
        if self.names:
            box = self.getPlotItem().getViewBox()
            foot = box.sceneBoundingRect().bottom()
            painter.setPen(theme.colour("muted"))
            self.names.paint(painter, lambda x: QPointF(box.mapViewToScene(QPointF(x, 0)).x(), foot))
        for row in self._key_rows():
            left = line.left()
            for series in row:
                self._paint_key(painter, series, QPointF(left, line.center().y()))
                painter.setPen(theme.colour("muted"))
                text_box = QRectF(left + size * 2, line.top(), line.width(), line.height())
                painter.drawText(text_box, Qt.AlignmentFlag.AlignVCenter, shortened(series.name, 40))
                left += self._key_width(series)
            line.translate(0, line.height())
        if self.readout:
            width = min(text_width(self.readout, size) + 12, self.width() - 4)
            box = QRectF(self.width() - width - 2, 2, width, size * 1.7)
            painter.setPen(pen(theme.colour("border")))
            painter.setBrush(theme.colour("window"))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(theme.colour("text"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.readout)

    def _paint_key(self, painter: QPainter, series: Series, left: QPointF) -> None:
        size = self._font_size
        colour = self.theme.colour(series.colour, 0.3 if isinstance(series, Band) else 1.0)
        if isinstance(series, Line | Upright):
            dashed = isinstance(series, Upright) or series.style == "dashed"
            painter.setPen(pen(colour, 2, Qt.PenStyle.DotLine if dashed else Qt.PenStyle.SolidLine))
            painter.drawLine(left, left + QPointF(size * 1.5, 0))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            corner = size * (0.45 if isinstance(series, Points) else 0.1)
            box = QRectF(left.x() + size * 0.6, left.y() - size * 0.45, size * 0.9, size * 0.9)
            painter.drawRoundedRect(box, corner, corner)

    def to_data(self, pixel: QPointF) -> QPointF:
        point: QPointF = self.getPlotItem().vb.mapSceneToView(self.mapToScene(pixel.toPoint()))
        return point

    def to_pixel(self, x: float, y: float) -> QPointF:
        return QPointF(self.mapFromScene(self.getPlotItem().vb.mapViewToScene(QPointF(x, y))))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        inside = self.getPlotItem().vb.sceneBoundingRect().contains(event.position())
        text = ""
        if self.chart and inside:
            x = self.to_data(event.position()).x()
            reach = abs(self.to_data(event.position() + QPointF(_POINTER_REACH, 0)).x() - x)
            text = self.chart.readout(x, reach) if self.chart.readout and reach > 0 else ""
            if self.chart.point_readout:
                text = self.chart.point_readout(x, self.to_data(event.position()).y())
        self.set_readout(text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        inside = self.getPlotItem().vb.sceneBoundingRect().contains(event.position())
        if self.chart and inside and event.button() == Qt.MouseButton.LeftButton:
            point = self.to_data(event.position())
            self.clicked.emit(point.x(), point.y())

    def set_readout(self, text: str) -> None:
        if text != self.readout:
            self.readout = text
            self.viewport().update()

    def leaveEvent(self, event: QEvent) -> None:
        self.set_readout("")

    def wheelEvent(self, event: QEvent) -> None:
        event.ignore()  # it scrolls the panel around the chart

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._drawn_in and self._drawn_in is not self.theme:
            self.show_chart(self.chart)
