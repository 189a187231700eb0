"""A chart's series as pyqtgraph items, and the ranges that hold them."""

from typing import Any

import numpy as np
import PySide6.QtWidgets  # noqa: F401  (pyqtgraph takes whichever Qt binding is loaded)
from PySide6.QtCore import QRectF, Qt

# isort: split
import pyqtgraph as pg

from ceap_gui.drawing.theme import Theme
from ceap_gui.present.chart import Band, Bars, Chart, HeatMap, Line, Points, Series, Upright

_DOT_SIZES = {"dot": 6, "hollow": 7, "mark": 14}
_PIXELS_ACROSS, _PIXELS_PER_ROW = 720, 12


def _heat_map(cells: HeatMap, theme: Theme) -> Any:
    values = np.array(cells.values, float)[:, :, None]
    paper, above, below = (
        np.array(theme.colour(name).getRgb())[:3] for name in ("window", cells.colour, cells.negative_colour)
    )
    strength = np.where(values >= 0, values / (cells.highest or 1), values / (cells.lowest or 1))
    colours = paper + (np.where(values >= 0, above, below) - paper) * np.clip(strength, 0, 1)
    # Many pixels to a cell, or a PDF viewer would blur its edges.
    pixels = colours.astype(np.uint8).repeat(_PIXELS_ACROSS // len(values) + 1, 0).repeat(_PIXELS_PER_ROW, 1)
    image = pg.ImageItem(pixels, axisOrder="col-major", levels=(0, 255))
    image.setRect(QRectF(0, 0, *values.shape[:2]))
    return image


def item_for(series: Series, theme: Theme) -> Any:
    colour = theme.colour(series.colour)
    match series:
        case Line(style=style):
            dashes = Qt.PenStyle.DashLine if style == "dashed" else Qt.PenStyle.SolidLine
            colour.setAlphaF(0.45 if style == "faint" else 1.0)
            line = pg.mkPen(colour, width=1.2 if style == "faint" else 2.2, style=dashes)
            xs, ys = np.array(series.xs, float), np.array(series.ys, float)
            return pg.PlotCurveItem(xs, ys, pen=line, connect="finite", antialias=True)
        case Points(style=style):
            fill = {
                "dot": colour,
                "hollow": theme.colour("canvas"),
                "mark": theme.colour(series.colour, 0.25),
            }
            edge = pg.mkPen(colour, width=2 if style == "mark" else 1.2)
            return pg.ScatterPlotItem(
                series.xs,
                series.ys,
                size=_DOT_SIZES[style],
                pen=edge,
                brush=fill[style],
                useCache=False,
                antialias=True,
            )
        case HeatMap():
            return _heat_map(series, theme)
        case Bars(lying=True):
            return pg.BarGraphItem(
                x0=0, width=series.xs, y=series.ys, height=series.width, brush=colour, pen=pg.mkPen(None)
            )
        case Bars():
            return pg.BarGraphItem(
                x=series.xs, height=series.ys, width=series.width, brush=colour, pen=pg.mkPen(None)
            )
        case Band():
            edges = (
                pg.PlotCurveItem(np.array(series.xs), np.array(ys)) for ys in (series.lows, series.highs)
            )
            return pg.FillBetweenItem(*edges, brush=theme.colour(series.colour, 0.22))
        case Upright():
            return pg.InfiniteLine(series.x, 90, pen=pg.mkPen(colour, width=1.5, style=Qt.PenStyle.DashLine))


def x_range(chart: Chart) -> tuple[float, float]:
    if chart.categories:
        return -0.25, len(chart.categories) - 0.75
    return chart.x_range or _span(
        [
            x
            for s in chart.series
            if not isinstance(s, HeatMap)
            for x in ([s.x] if isinstance(s, Upright) else s.xs)
        ]
    )


def y_range(chart: Chart) -> tuple[float, float]:
    values = [0.0] if chart.from_zero else []
    for series in chart.series:
        if not isinstance(series, Upright | HeatMap):
            values += [*series.lows, *series.highs] if isinstance(series, Band) else series.ys
    return _span(values)


def _span(values: list[float]) -> tuple[float, float]:
    finite = [value for value in values if np.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    if high - low > 1e-9 * abs(high):
        return low, high
    pad = abs(high) * 0.1 if high else 1.0
    return low - pad, high + pad
