"""The selected prosumer's utility chart, whose breakpoints can be dragged."""

import math
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.drawing.glyphs import shortened
from ceap_gui.drawing.painter import pen
from ceap_gui.model import breakpoints, edits
from ceap_gui.model.breakpoints import Breakpoint
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Prosumer
from ceap_gui.model.valuation import Offer, tidy
from ceap_gui.present.spot.utility_chart import utility_chart
from ceap_gui.ui.document.document import Document

_GRAB_PIXELS = 10
_MOST_ROWS_TO_DRAG = 40


class _Drag(NamedTuple):
    offer: Offer
    point: Breakpoint
    gesture: object


class OfferChart(ChartView):
    dragging = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__(titled=False)
        self._document = document
        self._prosumer: Prosumer | None = None
        self._net: float | None = None
        self._marginal = False
        self._points: list[Breakpoint] = []
        self._near: Breakpoint | None = None
        self._drag: _Drag | None = None
        self.setMinimumHeight(140)

    def show_offer(self, prosumer: Prosumer, net: float | None, marginal: bool) -> None:
        if self._prosumer and prosumer.id != self._prosumer.id:
            self._set_drag(None)
        self._prosumer, self._net, self._marginal, self._near = prosumer, net, marginal, None
        few = len(prosumer.offer) <= _MOST_ROWS_TO_DRAG
        self._points = breakpoints.breakpoints(breakpoints.split_at_zero(prosumer.offer)) if few else []
        readout = self.readout if self._drag else ""
        self.show_chart(utility_chart(prosumer, self._document.scenario.units, net, marginal))
        self.set_readout(readout)

    def handle_position(self, point: Breakpoint) -> QPointF:
        return self.to_pixel(point.amount, point.price if self._marginal else point.value)

    def _point_at(self, pixel: QPointF) -> Breakpoint | None:
        def distance(point: Breakpoint) -> float:
            return (self.handle_position(point) - pixel).manhattanLength()

        nearest = min(self._points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS * 1.4 else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self._point_at(event.position())
        if point and self._prosumer and event.button() == Qt.MouseButton.LeftButton:
            self._set_drag(_Drag(breakpoints.split_at_zero(self._prosumer.offer), point, object()))

    def _set_drag(self, drag: _Drag | None) -> None:
        self._drag, self.hold_range = drag, drag is not None
        self.dragging.emit(drag is not None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._reshape(self._drag, event.position())
            return
        super().mouseMoveEvent(event)
        near = self._point_at(event.position())
        self.viewport().setCursor(Qt.CursorShape.SizeAllCursor if near else Qt.CursorShape.ArrowCursor)
        if near != self._near:
            self._near = near
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag and self._prosumer:
            self._set_drag(None)
            self.show_offer(self._prosumer, self._net, self._marginal)

    def _reshape(self, drag: _Drag, pixel: QPointF) -> None:
        assert self._prosumer
        here, beside = self.to_data(pixel), self.to_data(pixel + QPointF(8, -8))
        step, sign = _round_step(beside.x() - here.x()), math.copysign(1, drag.point.amount)
        low, high = breakpoints.allowed_amounts(drag.offer, drag.point)
        size = min(max(_snapped(here.x() * sign, step), low + step), high - step)
        amount = tidy(sign * size) if low < size < high else drag.point.amount
        price, precision = here.y(), beside.y() - here.y()
        if not self._marginal:
            pivot_amount, pivot_value = breakpoints.pivot(drag.offer, drag.point)
            price, precision = (
                (price - pivot_value) / (amount - pivot_amount),
                precision / abs(amount - pivot_amount),
            )
        unmoved = abs(price - drag.point.price) < precision / 3
        price = drag.point.price if unmoved else _snapped(price, _round_step(precision))
        scenario = self._document.scenario
        offer = breakpoints.moved(drag.offer, drag.point, amount, price)
        changed = edits.update_prosumers(scenario, [self._prosumer.id], offer=offer)
        self._document.edit(
            f"Reshape Offer of {shortened(self._prosumer.label)}", changed, gesture=drag.gesture
        )
        self.set_readout(
            f"To {rounded(abs(amount))} {scenario.units.energy} at {rounded(price)} {scenario.units.price}"
        )

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        painter.setPen(pen(self.theme.colour("accent"), 1.5))
        for point in self._points:
            painter.setBrush(self.theme.colour("accent", 0.5 if point == self._near else 0.0))
            painter.drawRect(
                QRectF(
                    self.handle_position(point) - QPointF(4.5, 4.5),
                    self.handle_position(point) + QPointF(4.5, 4.5),
                )
            )
        super().drawForeground(painter, exposed)


def _round_step(size: float) -> float:
    """The largest of 1, 5, 10, 50… that is no larger."""
    power = 10.0 ** math.floor(math.log10(size))
    return power * 5 if size >= power * 5 else power


def _snapped(value: float, step: float) -> float:
    return tidy(round(value / step) * step)
