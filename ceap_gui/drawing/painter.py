"""Paints a frame. The canvas and every exported picture use this one routine."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen, QPolygonF

from ceap_gui.drawing.diagram import NOTE_FLAGS, NOTE_FONT, NOTE_PADDING, Integers, link_colour
from ceap_gui.drawing.frame import Frame
from ceap_gui.drawing.glyphs import (
    DEVICE_GLYPHS,
    KIND_GLYPHS,
    ROLE_GLYPHS,
    draw_glyph,
    font,
    metrics,
    text_width,
)
from ceap_gui.drawing.labels import Label
from ceap_gui.drawing.projection import NODE_RADIUS
from ceap_gui.drawing.site_plan import unpacked_picture
from ceap_gui.drawing.theme import Theme, mix
from ceap_gui.model.scenario import LinkKey
from ceap_gui.model.selection import Item, Selection
from ceap_gui.present.overlay import Hub

_STALE_STRENGTH = 0.4
_PLAN_STRENGTH = 0.4


class Emphasis(NamedTuple):
    selection: Selection = Selection()
    hovered: Item | None = None
    seconds: float | None = None
    """The clock that moves the flows; None holds them still."""


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def paint_frame(painter: QPainter, frame: Frame, theme: Theme, emphasis: Emphasis | None = None) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _Painting(painter, frame, theme, emphasis or Emphasis()).paint()
    painter.restore()


def draw_arrowhead(painter: QPainter, tip: QPointF, base: QPointF, width: float, colour: QColor) -> None:
    along = tip - base
    side = QPointF(-along.y(), along.x()) * (width / 2 / max(math.hypot(along.x(), along.y()), 1e-6))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([tip, base + side, base - side]))


def draw_battery(painter: QPainter, box: QRectF, level: float, colour: QColor, theme: Theme) -> None:
    painter.setPen(pen(theme.colour("text"), 1))
    painter.setBrush(theme.colour("canvas"))
    painter.drawRect(QRectF(box.center().x() - box.width() / 5, box.top() - 1.5, box.width() * 0.4, 1.5))
    painter.drawRoundedRect(box, 1.5, 1.5)
    inner = box.adjusted(1.3, 1.3, -1.3, -1.3)
    painter.fillRect(inner.adjusted(0, inner.height() * (1 - level), 0, 0), colour)


class _Painting:
    def __init__(self, painter: QPainter, frame: Frame, theme: Theme, emphasis: Emphasis) -> None:
        self.painter, self.frame, self.theme, self.emphasis = painter, frame, theme, emphasis
        self.scenario, self.overlay = frame.diagram.scenario, frame.diagram.overlay
        self.unit = frame.radius / NODE_RADIUS
        self.paper = theme.colour("canvas")

    def paint(self) -> None:
        self._site_plan()
        self._zones()
        if not self.overlay.stale:
            self._halos(self.overlay.spotlight, self.theme.tint(self.overlay.spotlight_colour, 0.45), 3)
        for index, box in enumerate(self.frame.note_boxes):
            self._note(index, box)
        self._halos(self.emphasis.selection, self.theme.tint("accent", 0.38))
        hovered = self.emphasis.hovered
        if hovered is not None and hovered not in self.emphasis.selection.items:
            self._halos(Selection.of([hovered]), self.theme.tint("accent", 0.16))
        if not self.frame.detailed:
            self._overview()
        else:
            self._details()
        for label in self.frame.labels:
            {"name": self._name, "link": self._link_label, "offer": self._offer_table}[label.kind](label)
        if self.overlay.hub and self.frame.hub:
            self._hub(self.overlay.hub)

    def _site_plan(self) -> None:
        if self.frame.plan_box and self.scenario.site_plan:
            self.painter.save()
            self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self.painter.setOpacity(_PLAN_STRENGTH)
            self.painter.drawImage(self.frame.plan_box, unpacked_picture(self.scenario.site_plan.picture))
            self.painter.restore()

    def _zones(self) -> None:
        frame, strength = self.frame, _STALE_STRENGTH if self.overlay.stale else 1
        zones = [
            (mix(self.paper, self.theme.shade(shade), strength), nodes, links)
            for shade, (nodes, links) in frame.diagram.zones.items()
        ]
        for colour, _, links in zones:
            self._lines(links[np.isin(links, frame.links)], colour, 2.2 * frame.radius)
        for colour, nodes, _ in zones:
            self._dots(nodes[np.isin(nodes, frame.nodes)], colour, 1.55 * frame.radius)

    def _hub(self, hub: Hub) -> None:
        painter, size, boxes = self.painter, self.frame.font_size, self.frame.hub
        painter.setPen(pen(self._result_colour(hub.colour), 2))
        painter.drawLine(boxes[0].center(), boxes[1].center())
        for box, (name, caption) in zip(boxes, (hub.centre, hub.partner), strict=True):
            painter.setPen(pen(self._result_colour(hub.colour), 1.5))
            painter.setBrush(self.paper)
            painter.drawRoundedRect(box, 6, 6)
            for text, shift, colour in ((name, -0.7, "text"), (caption, 0.7, "muted")):
                painter.setFont(font(size, bold=shift < 0))
                painter.setPen(self._result_colour(colour))
                painter.drawText(box.translated(0, shift * size), Qt.AlignmentFlag.AlignCenter, text)

    def _spokes(self, hub: Hub) -> None:
        for node in self.frame.nodes.tolist():
            if share := hub.shares.get(self.scenario.prosumers[node].id):
                self.painter.setPen(pen(self.theme.colour(hub.colour, 0.25), 1 + 5 * share * self.unit))
                self.painter.drawLine(self.frame.centre(node), self.frame.hub[0].center())

    def _details(self) -> None:
        if self.overlay.hub:
            self._spokes(self.overlay.hub)
        for link in self.frame.links.tolist():
            self._link(link)
            circuit = self.scenario.links[link].electrical
            if circuit and circuit.is_transformer:
                self._transformer(link)
        for node in self.frame.nodes.tolist():
            self._node(node)

    def _result_colour(self, name: str) -> QColor:
        return self.theme.tint(name, _STALE_STRENGTH) if self.overlay.stale else self.theme.colour(name)

    def _note(self, index: int, box: QRectF) -> None:
        painter, scale = self.painter, self.frame.note_scale
        selected = index in self.emphasis.selection.notes
        if selected:
            painter.setPen(pen(self.theme.colour("accent"), 2))
        else:
            painter.setPen(pen(self.theme.colour("border"), 1))
        painter.setBrush(self.theme.colour("note"))
        painter.drawRoundedRect(box, 5 * scale, 5 * scale)
        painter.save()
        painter.translate(box.topLeft())
        painter.scale(scale, scale)
        painter.setFont(font(NOTE_FONT))
        painter.setPen(self.theme.colour("text"))
        inner = QRectF(QPointF(), box.size() / scale).adjusted(NOTE_PADDING, NOTE_PADDING, -NOTE_PADDING, 0)
        painter.drawText(inner, NOTE_FLAGS, self.scenario.notes[index].text)
        painter.restore()

    def _halos(self, selection: Selection, colour: QColor, extra: float = 0) -> None:
        frame, painter = self.frame, self.painter
        if not selection.size:
            return
        links = np.intersect1d(frame.diagram.link_indices(selection), frame.links)
        nodes = np.intersect1d(frame.diagram.node_indices(selection), frame.nodes)
        if not frame.detailed:
            self._lines(links, colour, 5)
            self._dots(nodes, colour, frame.radius + 4)
            return
        for link in links.tolist():
            painter.strokePath(self._curve(link, 0, 1), pen(colour, 8 + 10 * self.unit + extra))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        for node in nodes.tolist():
            radius = frame.radii[node] + 4 + 3 * self.unit + extra
            painter.drawEllipse(frame.centre(node), radius, radius)

    def _overview(self) -> None:
        frame = self.frame
        nodes, links = frame.diagram.groups
        for (colour, width), members in sorted(links.items()):
            self._lines(members[np.isin(members, frame.links)], self._result_colour(colour), width)
        for colour, members in nodes.items():
            self._dots(members[np.isin(members, frame.nodes)], self._result_colour(colour), frame.radius)

    def _lines(self, links: Integers, colour: QColor, width: float) -> None:
        ends = np.hstack([self.frame.starts[links], self.frame.stops[links]])
        self.painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
        self.painter.drawLines([QLineF(*line) for line in ends.tolist()])

    def _dots(self, nodes: Integers, colour: QColor, radius: float) -> None:
        self.painter.setPen(pen(colour, 2 * radius))
        self.painter.drawPoints([QPointF(*point) for point in self.frame.xy[nodes].tolist()])

    def _curve(self, link: int, start: float, stop: float) -> QPainterPath:
        """The part of the link between two parameters."""
        frame = self.frame
        a = QPointF(*frame.starts[link].tolist())
        b = QPointF(*frame.controls[link].tolist())
        c = QPointF(*frame.stops[link].tolist())

        def blossom(s: float, t: float) -> QPointF:
            return a * ((1 - s) * (1 - t)) + b * (s * (1 - t) + t * (1 - s)) + c * (s * t)

        path = QPainterPath(blossom(start, start))
        if frame.diagram.lanes[link]:
            path.quadTo(blossom(start, stop), blossom(stop, stop))
        else:
            path.lineTo(blossom(stop, stop))
        return path

    def _link(self, link: int) -> None:
        frame, painter = self.frame, self.painter
        mark = self.overlay.links.get(self.scenario.link_keys[link])
        is_open = self.scenario.links[link].open
        if is_open or not mark or not mark.share:
            style = Qt.PenStyle.DotLine if is_open else Qt.PenStyle.SolidLine
            painter.strokePath(
                self._curve(link, 0, 1), pen(self.theme.colour("faint"), 1 + 1.4 * self.unit, style)
            )
            return
        colour = self._result_colour(link_colour(mark))
        width = max((1.6 + 6.4 * abs(mark.share)) * self.unit, 1.3)
        if self.overlay.summed:
            painter.strokePath(self._curve(link, 0, 1), pen(colour, width))
            return
        head = 1.5 * width + 3 + 5 * self.unit
        speed = 2 * math.dist(frame.starts[link], frame.controls[link]) + 1e-6
        receiver = frame.diagram.ends[link, int(mark.share > 0)]
        clearance = frame.radii[receiver] + 2
        tip, base = min(clearance / speed, 0.9), min((clearance + head) / speed, 0.9)
        start, tip, base = (0.0, 1 - tip, 1 - base) if mark.share > 0 else (1.0, tip, base)
        shaft = self._curve(link, start, base + (tip - base) * 0.1)
        painter.strokePath(shaft, QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
        if self.emphasis.seconds is not None and not self.overlay.stale:
            beads = pen(self.theme.colour("canvas", 0.85), max(width * 0.5, 1))
            gap = 20 * self.unit / beads.widthF()
            beads.setDashPattern([0.6, gap - 0.6])
            beads.setDashOffset(-self.emphasis.seconds * 1.5 % 1 * gap)
            painter.strokePath(shaft, beads)
        arrow = self._curve(link, base, tip)
        draw_arrowhead(painter, arrow.currentPosition(), arrow.pointAtPercent(0), head * 1.05, colour)

    def _transformer(self, link: int) -> None:
        """Two rings in a row, clear of the link's label and of its arrowhead."""
        frame, painter = self.frame, self.painter
        mark = self.overlay.links.get(self.scenario.link_keys[link])
        tail = int(bool(mark and mark.share < 0))
        curve, radius = self._curve(link, tail, 1 - tail), max(8 * self.unit, 3.5)
        first = frame.radii[frame.diagram.ends[link, tail]] + 1.5 * radius
        rings = [curve.pointAtPercent(curve.percentAtLength(first + step)) for step in (0, 1.1 * radius)]
        for brush in (QBrush(self.paper), QBrush()):
            painter.setPen(pen(self.theme.colour("text"), 0.8 + self.unit))
            painter.setBrush(brush)
            for centre in rings:
                painter.drawEllipse(centre, radius, radius)

    def _node(self, node: int) -> None:
        painter, prosumer = self.painter, self.scenario.prosumers[node]
        centre, radius = self.frame.centre(node), float(self.frame.radii[node])
        mark = self.overlay.nodes.get(prosumer.id)
        colour = self._result_colour(mark.role) if mark else self.theme.colour("idle")
        solid = mark is not None and mark.role != "idle"
        painter.setPen(pen(colour, 1 + self.unit))
        painter.setBrush(colour if solid else self.paper)
        painter.drawEllipse(centre, radius, radius)
        if radius < 6:
            return
        kind = KIND_GLYPHS.get(prosumer.kind) if prosumer.offer or prosumer.household else None
        if prosumer.flexibility and prosumer.flexibility.device and (self.overlay.hub or not kind):
            kind = DEVICE_GLYPHS[prosumer.flexibility.device.type]
        role = ROLE_GLYPHS[mark.role] if mark and not self.overlay.summed else None
        if glyph := (kind or role if radius >= 10 else role or kind):
            draw_glyph(painter, glyph, centre, radius * 1.25, self.paper if solid else colour)
        if mark and mark.level is not None:
            gauge = QRectF(
                centre.x() - radius * 1.18, centre.y() - radius * 1.15, radius * 0.55, radius * 0.95
            )
            draw_battery(painter, gauge, mark.level, self._result_colour("relays"), self.theme)
        if kind and role and solid and radius >= 10:
            corner, size = centre + QPointF(radius, -radius) * 0.76, max(radius * 0.38, 6)
            painter.setPen(pen(colour, 1.2))
            painter.setBrush(self.paper)
            painter.drawEllipse(corner, size, size)
            draw_glyph(painter, role, corner, size * 1.7, colour)

    def _name(self, label: Label) -> None:
        painter, size = self.painter, self.frame.font_size
        mark = self.overlay.nodes.get(str(label.item))
        # A rim round the letters lifts them off a line or a plan. A box would cut a hole in a zone.
        rimmed = label.crossed or self.overlay.hub or self.frame.plan_box or not self.frame.detailed
        caption = self._result_colour("muted" if not mark or mark.role == "idle" else mark.role)
        height = label.box.height() / len(label.lines)
        for rank, line in enumerate(label.lines):
            painter.setFont(font(size, bold=not rank))
            painter.setPen(caption if rank else self.theme.colour("text"))
            left = label.box.center().x() - text_width(line, size, bold=not rank) / 2
            start = QPointF(left, label.box.top() + rank * height + metrics(size).ascent() - 1)
            if rimmed:
                letters = QPainterPath()
                letters.addText(start, painter.font(), line)
                painter.strokePath(letters, pen(self.theme.colour("canvas", 0.85), 3))
            painter.drawText(start, line)

    def _link_label(self, label: Label) -> None:
        assert isinstance(label.item, LinkKey)
        painter, mark = self.painter, self.overlay.links.get(label.item)
        full, carries = bool(mark and mark.full), bool(mark and mark.share)
        edge, ink = self.theme.colour("faint"), self._result_colour("muted")
        if carries or full:
            edge, ink = self._result_colour("full" if full else "flow"), self._result_colour("text")
        painter.setPen(pen(edge))
        if full:  # it may have had to stand well away from its link
            painter.drawLine(label.box.center(), self.frame.anchor(label.item))
        painter.setBrush(edge if full else self.paper)
        painter.drawRoundedRect(label.box, label.box.height() / 2, label.box.height() / 2)
        painter.setFont(font(self.frame.font_size, bold=full))
        painter.setPen(self.paper if full else ink)
        painter.drawText(label.box, Qt.AlignmentFlag.AlignCenter, label.lines[0])

    def _offer_table(self, label: Label) -> None:
        painter, size = self.painter, self.frame.font_size
        painter.setPen(pen(self.theme.colour("border")))
        painter.setBrush(self.theme.colour("window"))
        painter.drawRoundedRect(label.box, 4, 4)
        painter.setFont(font(size))
        painter.setPen(self.theme.colour("text"))
        inner = label.box.adjusted(size / 2, 4, -size / 2, -4)
        inner.setHeight(inner.height() / len(label.lines))
        for rank, line in enumerate(label.lines):
            row = inner.translated(0, rank * inner.height())
            for text, side in zip(
                line.split("\t"), (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight), strict=True
            ):
                painter.drawText(row, side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, text)
