"""A scenario and its overlay as arrays, ready to be projected many times a second."""

import copy
from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt

from ceap_gui.drawing.glyphs import metrics
from ceap_gui.drawing.site_plan import plan_box
from ceap_gui.model.base import Point
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.present.overlay import BUSY_LOADING, LinkMark, Overlay

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

NOTE_FONT, NOTE_WIDTH, NOTE_PADDING = 14, 240.0, 10.0
NOTE_FLAGS = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignTop


class View(NamedTuple):
    """Maps the scenario's positions to pixels."""

    scale: float = 1.0
    x: float = 0.0
    y: float = 0.0

    def to_screen(self, point: Point) -> QPointF:
        return QPointF(point[0] * self.scale + self.x, point[1] * self.scale + self.y)

    def to_scene(self, pixel: QPointF) -> Point:
        return (pixel.x() - self.x) / self.scale, (pixel.y() - self.y) / self.scale

    def panned(self, shift: QPointF) -> "View":
        return View(self.scale, self.x + shift.x(), self.y + shift.y())

    def zoomed(self, scale: float, about: QPointF) -> "View":
        x, y = self.to_scene(about)
        return View(scale, about.x() - x * scale, about.y() - y * scale)


class Diagram:
    def __init__(self, scenario: Scenario, overlay: Overlay | None = None) -> None:
        self.scenario = scenario
        self.overlay = overlay or Overlay()
        places = [prosumer.position or (0.0, 0.0) for prosumer in scenario.prosumers]
        self.xy: Floats = np.array(places, dtype=float).reshape(-1, 2)
        self.ends: Integers = np.array(scenario.link_ends, dtype=np.intp).reshape(-1, 2)
        self.lanes = _lanes(self.ends)
        self.junctions = np.array([p.kind == "junction" and not p.offer for p in scenario.prosumers], bool)
        self.note_boxes = [_note_box(note.text, note.position) for note in scenario.notes]
        self.plan_box = plan_box(scenario.site_plan)
        self.grid_connections = np.flatnonzero([each.is_grid_connection for each in scenario.prosumers])

    def with_overlay(self, overlay: Overlay) -> "Diagram":
        other = copy.copy(self)
        other.overlay = overlay
        if overlay.nodes is not self.overlay.nodes or overlay.links is not self.overlay.links:
            other.__dict__.pop("groups", None)
            other.__dict__.pop("zones", None)
        return other

    def moved(self, selection: Selection, dx: float, dy: float) -> "Diagram":
        """A preview of a move in progress."""
        other = copy.copy(self)
        other.xy = self.xy.copy()
        other.xy[self.node_indices(selection)] += (dx, dy)
        other.note_boxes = [
            box.translated(dx, dy) if index in selection.notes else box
            for index, box in enumerate(self.note_boxes)
        ]
        return other

    def with_plan_at(self, box: QRectF) -> "Diagram":
        """A preview of the site plan being placed."""
        other = copy.copy(self)
        other.plan_box = box
        return other

    @property
    def full_links(self) -> Integers:
        groups = [links for (colour, _), links in self.groups[1].items() if colour == "full"]
        return np.concatenate([np.empty(0, np.intp), *groups])

    def node_indices(self, selection: Selection) -> Integers:
        index_of = self.scenario.index_of
        return np.array([index_of[id] for id in selection.prosumers if id in index_of], dtype=np.intp)

    def link_indices(self, selection: Selection) -> Integers:
        index_of = self.scenario.link_index_of
        return np.array([index_of[key] for key in selection.links if key in index_of], dtype=np.intp)

    def link_text(self, index: int) -> str:
        link = self.scenario.links[index]
        if link.open:
            return "open"
        capacity = "∞" if link.capacity is None else rounded(link.capacity / self.scenario.slot_hours)
        mark = self.overlay.links.get(self.scenario.link_keys[index])
        if mark and mark.label:
            return mark.label
        if mark and mark.amount and self.overlay.summed:
            return mark.amount
        text = f"{mark.amount} / {capacity}" if mark and mark.amount else capacity
        # Prosumers show energy per slot, so a power must say that it is one.
        return text if self.scenario.slot_hours == 1 or text == "∞" else f"{text} {self.scenario.units.power}"

    def bounds(self) -> QRectF:
        """Of the prosumers' centres, the notes and the site plan."""
        boxes = [*self.note_boxes, *filter(None, [self.plan_box])]
        corners = [(p.x(), p.y()) for box in boxes for p in (box.topLeft(), box.bottomRight())]
        points = np.vstack([self.xy, np.array(corners).reshape(-1, 2)])
        if not len(points):
            return QRectF()
        return QRectF(QPointF(*points.min(axis=0)), QPointF(*points.max(axis=0)))

    @cached_property
    def groups(self) -> tuple[dict[Any, Integers], dict[Any, Integers]]:
        """Prosumers by colour, and links by colour and width, for painting thousands in a few calls."""
        nodes, links = defaultdict(list), defaultdict(list)
        for index, prosumer in enumerate(self.scenario.prosumers):
            node = self.overlay.nodes.get(prosumer.id)
            nodes[node.role if node else "idle"].append(index)
        for index, key in enumerate(self.scenario.link_keys):
            mark = self.overlay.links.get(key)
            if mark and mark.share:
                links[link_colour(mark), 1 + (mark.full or abs(mark.share) > 0.3)].append(index)
            else:
                links["border" if self.scenario.links[index].open else "faint", 1].append(index)
        return _arrays(nodes), _arrays(links)

    @cached_property
    def zones(self) -> dict[float, tuple[Integers, Integers]]:
        """By shade: its prosumers, and the links that have it or join two of them."""
        marks = (self.overlay.nodes.get(prosumer.id) for prosumer in self.scenario.prosumers)
        exact = np.array([mark.shade if mark and mark.shade is not None else np.nan for mark in marks])
        shades = np.round(exact * 24) / 24
        closed = np.array([not link.open for link in self.scenario.links], bool)
        inside = closed & (exact[self.ends[:, 0]] == exact[self.ends[:, 1]])
        links = (self.overlay.links.get(key) for key in self.scenario.link_keys)
        own = np.array([mark.shade if mark else None for mark in links], dtype=float)
        link_shades = np.where(inside, shades[self.ends[:, 0]], np.round(own * 24) / 24)
        used = np.concatenate([shades, link_shades])
        return {
            shade: (np.flatnonzero(shades == shade), np.flatnonzero(link_shades == shade))
            for shade in np.unique(used[~np.isnan(used)]).tolist()
        }


def link_colour(mark: LinkMark) -> str:
    if mark.full:
        return "full"
    return "busy" if mark.loading > BUSY_LOADING else "flow"


def _arrays(groups: dict[Any, list[int]]) -> dict[Any, Integers]:
    return {key: np.array(members, dtype=np.intp) for key, members in groups.items()}


def _lanes(ends: Integers) -> Floats:
    """How far to the side each link bends: 0 alone, ±0.5 for a parallel pair, and so on."""
    pairs = ends.min(axis=1) * (ends.max(initial=0) + 1) + ends.max(axis=1)
    _, pair_of, sizes = np.unique(pairs, return_inverse=True, return_counts=True)
    lanes, ranks = np.zeros(len(ends)), np.zeros(len(sizes))
    for index in np.flatnonzero(sizes[pair_of] > 1):
        pair, (source, target) = pair_of[index], ends[index]
        lanes[index] = np.sign(target - source) * (ranks[pair] - (sizes[pair] - 1) / 2)
        ranks[pair] += 1
    return lanes


def _note_box(text: str, position: Point) -> QRectF:
    size = metrics(NOTE_FONT).boundingRect(QRectF(0, 0, NOTE_WIDTH, 1e5), NOTE_FLAGS, text or " ").size()
    return QRectF(*position, max(size.width(), 40) + 2 * NOTE_PADDING + 2, size.height() + 2 * NOTE_PADDING)
