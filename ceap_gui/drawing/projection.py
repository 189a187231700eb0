"""Where a diagram's prosumers, links and notes fall on a surface, in pixels."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from ceap_gui.drawing.diagram import NOTE_FONT, Diagram, Floats, Integers, View

NODE_RADIUS = 24.0

# Past this many prosumers in view, they are drawn as dots without labels.
_MOST_IN_DETAIL = 160
_LANE_WIDTH = 56.0
_MARGIN = 80.0


class Look(NamedTuple):
    text_scale: float = 1.0
    offer_tables: bool = False
    detailed: bool | None = None
    """None leaves it to the zoom."""


class Projection:
    def __init__(self, diagram: Diagram, view: View, size: QSizeF, look: Look) -> None:
        self.diagram, self.view, self.size, self.look = diagram, view, size, look
        scale = view.scale
        self.xy: Floats = diagram.xy * scale + (view.x, view.y)
        self.starts, self.stops = self.xy[diagram.ends[:, 0]], self.xy[diagram.ends[:, 1]]
        along = self.stops - self.starts
        self.lengths: Floats = np.maximum(np.hypot(along[:, 0], along[:, 1]), 1e-6)
        self.normals: Floats = along[:, ::-1] * (-1, 1) / self.lengths[:, None]
        bend = diagram.lanes * 2 * _LANE_WIDTH * scale
        self.controls: Floats = (self.starts + self.stops) / 2 + self.normals * bend[:, None]

        far = np.array([size.width(), size.height()]) + _MARGIN
        self.nodes = np.flatnonzero(((self.xy > -_MARGIN) & (self.xy < far)).all(axis=1))
        low, high = np.minimum(self.starts, self.stops), np.maximum(self.starts, self.stops)
        self.links = np.flatnonzero(((high > -_MARGIN) & (low < far)).all(axis=1))

        few = len(self.nodes) <= _MOST_IN_DETAIL and len(self.links) <= 2 * _MOST_IN_DETAIL
        self.radius = max(NODE_RADIUS * scale ** (0.75 if scale < 1 else 1), 2.5)
        self.detailed = few and self.radius >= 5
        if look.detailed is not None:
            self.detailed = look.detailed
        if not self.detailed:
            self.radius = min(self.radius, 5.0)
        self.radii: Floats = np.where(diagram.junctions, 0.6, 1.0) * self.radius
        # Text shrinks less than the drawing does, so that it stays legible.
        self.font_size = round(min(max(13 * scale, 11 * look.text_scale), 13 * max(look.text_scale, 2)))
        self.note_scale = max(scale, self.font_size / NOTE_FONT) if self.detailed else scale
        self.note_boxes = [
            QRectF(view.to_screen((box.x(), box.y())), box.size() * self.note_scale)
            for box in diagram.note_boxes
        ]
        self.plan_box: QRectF | None = None
        if plan := diagram.plan_box:
            self.plan_box = QRectF(view.to_screen((plan.x(), plan.y())), plan.size() * scale)

    def centre(self, node: int) -> QPointF:
        return QPointF(*self.xy[node])

    def link_points(self, links: Integers | int | slice, at: Floats) -> Floats:
        """Points on the links' curves, as [link, parameter, axis]."""
        t = at[None, :, None]
        start = self.starts[links].reshape(-1, 1, 2)
        control = self.controls[links].reshape(-1, 1, 2)
        stop = self.stops[links].reshape(-1, 1, 2)
        curve: Floats = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * stop
        return curve
