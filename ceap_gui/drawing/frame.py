"""A diagram at one zoom: where everything is in pixels, and what is under the pointer."""

from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from ceap_gui.drawing.diagram import Diagram, Floats, View
from ceap_gui.drawing.hub import HUB_REACH, hub_boxes
from ceap_gui.drawing.labels import Label, place_labels
from ceap_gui.drawing.projection import Look, Projection
from ceap_gui.model.selection import Item, Selection

MIN_SCALE, MAX_SCALE = 1e-5, 4.0

_CURVE_SAMPLES = np.linspace(0, 1, 9)


class Frame(Projection):
    """A projection with its labels placed, which knows what lies under a pixel."""

    @cached_property
    def labels(self) -> list[Label]:
        return place_labels(self, self.hub)

    @cached_property
    def hub(self) -> tuple[QRectF, ...]:
        hub = self.diagram.overlay.hub
        if not hub or not len(self.xy):
            return ()
        above = QPointF((self.xy[:, 0].min() + self.xy[:, 0].max()) / 2, self.xy[:, 1].min() - self.radius)
        return hub_boxes(hub, above, self.font_size, self.size.width())

    def label_box(self, item: Item) -> QRectF | None:
        return next((label.box for label in self.labels if label.item == item), None)

    def anchor(self, item: Item) -> QPointF:
        scenario = self.diagram.scenario
        if isinstance(item, str):
            return self.centre(scenario.index_of[item])
        if isinstance(item, int):
            return self.note_boxes[item].center()
        return QPointF(*self.link_points(scenario.link_index_of[item], np.array([0.5]))[0, 0])

    def node_at(self, pixel: QPointF, slack: float = 2.0, excluding: str | None = None) -> str | None:
        scenario = self.diagram.scenario
        if not len(self.nodes):
            return None
        gaps = np.hypot(*(self.xy[self.nodes] - pixel.toTuple()).T) - self.radii[self.nodes]
        if excluding is not None:
            gaps[self.nodes == scenario.index_of[excluding]] = np.inf
        nearest = len(gaps) - 1 - int(gaps[::-1].argmin())  # of two in one place, the upper
        return scenario.prosumers[self.nodes[nearest]].id if gaps[nearest] <= slack else None

    def item_at(self, pixel: QPointF) -> Item | None:
        if (node := self.node_at(pixel)) is not None:
            return node
        for label in self.labels:
            if label.box.contains(pixel):
                return label.item
        for index in reversed(range(len(self.note_boxes))):
            if self.note_boxes[index].contains(pixel):
                return index
        return self._link_at(pixel)

    def _link_at(self, pixel: QPointF) -> Item | None:
        if not len(self.links):
            return None
        points = self.link_points(self.links, _CURVE_SAMPLES) - pixel.toTuple()
        start, along = points[:, :-1], np.diff(points, axis=1)
        share = np.clip(-(start * along).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9), 0, 1)
        distances = np.linalg.norm(start + share[:, :, None] * along, axis=2).min(axis=1)
        nearest = int(distances.argmin())
        return self.diagram.scenario.link_keys[self.links[nearest]] if distances[nearest] <= 7 else None

    def items_in(self, box: QRectF) -> Selection:
        """The prosumers and notes in the box, and the links whose middle is."""
        scenario = self.diagram.scenario

        def inside(points: Floats) -> list[int]:
            corners = box.topLeft().toTuple(), box.bottomRight().toTuple()
            return np.flatnonzero(((points >= corners[0]) & (points <= corners[1])).all(axis=1)).tolist()

        middles = self.link_points(slice(None), np.array([0.5]))[:, 0]
        return Selection(
            frozenset(scenario.prosumers[node].id for node in inside(self.xy)),
            frozenset(scenario.link_keys[link] for link in inside(middles)),
            frozenset(index for index, note in enumerate(self.note_boxes) if box.intersects(note)),
        )

    def painted_bounds(self) -> QRectF:
        """Of everything drawn, labels included."""
        bounds = QRectF()
        if len(self.xy):
            points = np.vstack([self.xy, self.link_points(slice(None), np.array([0.5]))[:, 0]])
            reach = self.radius * 1.4
            bounds = QRectF(QPointF(*points.min(axis=0) - reach), QPointF(*points.max(axis=0) + reach))
        if len(self.xy) and self.diagram.scenario.balancing and not self.hub:  # room for the hub to come
            bounds.setTop(self.xy[:, 1].min() - self.radius - HUB_REACH * self.font_size)
        for box in [
            *self.hub,
            *self.note_boxes,
            self.plan_box or QRectF(),
            *(label.box for label in self.labels),
        ]:
            bounds = bounds.united(box)
        return bounds


def fitted(diagram: Diagram, area: QRectF, look: Look, largest: float = 1.25) -> View:
    """The view that shows the whole diagram, with its labels, in the area."""
    bounds = diagram.bounds()
    room = QSizeF(area.width() + 800, area.height() + 800)
    overhang = QRectF(-40, -40, 80, 80)
    # Labels keep their size as the drawing shrinks, so their overhang is measured and allowed for.
    for _ in range(3):
        free = max(area.width() - overhang.width(), 40), max(area.height() - overhang.height(), 40)
        scale = min(free[0] / max(bounds.width(), 1), free[1] / max(bounds.height(), 1), largest)
        scale = max(scale, MIN_SCALE)
        trial = View(scale, 400 - bounds.left() * scale, 400 - bounds.top() * scale)
        painted = Frame(diagram, trial, room, look).painted_bounds()
        overhang.setWidth(max(overhang.width(), painted.width() - bounds.width() * scale))
        overhang.setHeight(max(overhang.height(), painted.height() - bounds.height() * scale))
    return trial.panned(area.center() - (painted.center() if painted.isValid() else QPointF(400, 400)))
