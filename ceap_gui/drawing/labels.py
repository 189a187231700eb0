"""Finds each label a place where it covers no prosumer and no other label, and as few links as it can."""

import math
from collections.abc import Iterable, Iterator, Sequence
from heapq import nlargest
from itertools import chain, product
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from ceap_gui.drawing.glyphs import metrics, shortened, text_width
from ceap_gui.drawing.projection import Projection
from ceap_gui.model.numbers import price_text, rounded, significant
from ceap_gui.model.selection import Item
from ceap_gui.model.valuation import Offer

_CELL = 4
_BORDER = 320
_SOLID = 10_000
_MOST_OFFER_ROWS = 8
_MOST_LANDMARKS = 40  # of each kind, where the rest goes without labels
_LARGEST_FULL_LINKS = 8
_CROWD = 60  # links in view, past which idle ones are not labelled
_ALONG_LINK = np.array([0.5, 0.4, 0.6, 0.3, 0.7])

_Corner = tuple[float, float]


class Label(NamedTuple):
    item: Item
    kind: Literal["name", "link", "offer"]
    lines: list[str]
    """An offer's lines have two columns, parted by a tab."""
    box: QRectF
    crossed: bool
    """A link runs behind it."""


class _Occupancy:
    """A coarse bitmap of what is drawn. Its cells pan with the drawing, so labels hold still."""

    def __init__(self, frame: Projection) -> None:
        self._left = frame.view.x % _CELL - _BORDER
        self._top = frame.view.y % _CELL - _BORDER
        shape = [int(side + 2 * _BORDER) // _CELL + 1 for side in (frame.size.height(), frame.size.width())]
        self._cells = np.zeros(shape, np.int32)
        self._near_names = np.zeros(shape, bool)
        self._name_gap = frame.font_size * 0.7
        if not frame.detailed:
            return
        if len(frame.links):
            count = int(min(frame.lengths[frame.links].max() / _CELL, 400)) + 2
            points = frame.link_points(frame.links, np.linspace(0, 1, count)).reshape(-1, 2)
            columns, rows = ((points - (self._left, self._top)) // _CELL).astype(np.intp).T
            inside = (columns >= 0) & (columns < shape[1]) & (rows >= 0) & (rows < shape[0])
            self._cells[rows[inside], columns[inside]] = 1
        for node in frame.nodes.tolist():
            (x, y), radius = frame.xy[node].tolist(), float(frame.radii[node])
            radius = max(radius * 0.9, radius * 0.5 + _CELL)  # a small one must outlast the rounding
            self.take(x - radius, y - radius, 2 * radius, 2 * radius)
        for box in frame.note_boxes:
            self.take(box.x(), box.y(), box.width(), box.height())

    def _window(self, x: float, y: float, width: float, height: float) -> tuple[slice, slice]:
        x, y = x - self._left, y - self._top
        return (
            slice(max(round(y / _CELL), 0), max(round((y + height) / _CELL), 0)),
            slice(max(round(x / _CELL), 0), max(round((x + width) / _CELL), 0)),
        )

    def _is_taken(self, x: float, y: float) -> bool:
        """One cell tells far sooner than a sum that a crowded place is no use."""
        row, column = int((y - self._top) // _CELL), int((x - self._left) // _CELL)
        rows, columns = self._cells.shape
        return 0 <= row < rows and 0 <= column < columns and self._cells.item(row, column) == _SOLID

    def take(self, x: float, y: float, width: float, height: float) -> None:
        self._cells[self._window(x - 1, y - 1, width + 2, height + 2)] = _SOLID

    def claim(
        self, corners: Iterable[_Corner], width: float, height: float, fussy: bool
    ) -> tuple[QRectF, bool] | None:
        """The first free corner; if `fussy`, the one that crosses the fewest links."""
        best, lowest = None, _SOLID
        for x, y in corners:
            if self._is_taken(x + width / 2, y + height / 2):
                continue
            cost = int(self._cells[self._window(x, y, width, height)].sum())
            if cost < lowest:
                best, lowest = (x, y), cost
                if cost == 0 or not fussy:
                    break
        if best is None:
            return None
        self.take(*best, width, height)
        return QRectF(*best, width, height), lowest > 0

    def claim_name(
        self, corners: Iterable[_Corner], width: float, height: float
    ) -> tuple[QRectF, bool] | None:
        """Names have no frame, so two that touch would read as one."""
        apart = (c for c in corners if not self._near_names[self._window(*c, width, height)].any())
        place = self.claim(apart, width, height, fussy=True)
        if place:
            box, gap = place[0], self._name_gap
            self._near_names[
                self._window(box.x() - gap, box.y() - gap, width + 2 * gap, height + 2 * gap)
            ] = True
        return place


def place_labels(frame: Projection, taken: Iterable[QRectF]) -> list[Label]:
    """Landmarks go first. A label with no room is shortened to the name, or left out until zoomed in."""
    diagram, space = frame.diagram, _Occupancy(frame)
    for box in taken:
        space.take(box.x(), box.y(), box.width(), box.height())
    grids = np.intersect1d(diagram.grid_connections, frame.nodes).tolist()
    full = np.intersect1d(diagram.full_links, frame.links).tolist()
    if not frame.detailed:
        grids = grids[:_MOST_LANDMARKS]
        if len(full) > _MOST_LANDMARKS:  # their labels would hide the grid, and their colour already tells
            full = nlargest(_LARGEST_FULL_LINKS, full, key=lambda link: diagram.scenario.links[link].limit)
    labels = [_name_label(frame, space, node, gaps=(4, 14, 28)) for node in grids]
    labels += [_link_label(frame, space, link, insist=True) for link in full]
    if frame.detailed:
        labels += [_name_label(frame, space, node) for node in frame.nodes.tolist() if node not in grids]
        labels += [_link_label(frame, space, link) for link in _busiest_first(frame) if link not in full]
        labels += _offer_labels(frame, space)
    return [label for label in labels if label]


def _line_height(frame: Projection) -> int:
    return math.ceil(metrics(frame.font_size).height()) - 1


def _busiest_first(frame: Projection) -> list[int]:
    scenario, marks = frame.diagram.scenario, frame.diagram.overlay.links
    ranks = {}
    for link in frame.links.tolist():
        mark = marks.get(scenario.link_keys[link])
        if not mark:
            ranks[link] = 0.0, 0.0
        elif mark.share or scenario.links[link].open or len(frame.links) <= _CROWD:
            ranks[link] = -mark.loading, -abs(mark.share)
    if len(frame.links) <= _CROWD:
        return list(ranks)  # in a fixed order, so that labels stay put while a day plays
    return sorted(ranks, key=ranks.__getitem__)


def _name_label(
    frame: Projection, space: _Occupancy, node: int, gaps: Sequence[float] = (4,)
) -> Label | None:
    prosumer = frame.diagram.scenario.prosumers[node]
    mark = frame.diagram.overlay.nodes.get(prosumer.id)
    name = shortened(prosumer.label)
    full = [name, *mark.caption.splitlines()] if mark else [name]
    for gap, count in product(gaps, range(len(full), 0, -1)):
        lines = full[:count]
        width = max(text_width(line, frame.font_size, bold=not rank) for rank, line in enumerate(lines)) + 6
        height = _line_height(frame) * count
        if place := space.claim_name(_around(frame, node, width, height, gap), width, height):
            return Label(prosumer.id, "name", lines, *place)
    return None


def _link_label(frame: Projection, space: _Occupancy, link: int, insist: bool = False) -> Label | None:
    text, size = frame.diagram.link_text(link), frame.font_size
    width, height = text_width(text, size, bold=True) + size, _line_height(frame) + 3
    if frame.lengths[link] < 2.5 * size and not insist:
        return None  # it would seem to belong to a neighbour
    corners = _along(frame, link, width, height)
    if insist:
        corners = chain(corners, _ever_farther(frame, link, width, height))
    place = space.claim(corners, width, height, fussy=False)
    return Label(frame.diagram.scenario.link_keys[link], "link", [text], *place) if place else None


def _ever_farther(frame: Projection, link: int, width: float, height: float) -> Iterator[_Corner]:
    x, y = frame.link_points(link, _ALONG_LINK)[0, 0].tolist()
    for reach, step in product(range(16, 200, 12), range(16)):
        angle = step * math.tau / 16
        yield x + reach * math.cos(angle) - width / 2, y + reach * math.sin(angle) - height / 2


def _offer_labels(frame: Projection, space: _Occupancy) -> list[Label]:
    scenario, size, line_height = frame.diagram.scenario, frame.font_size, _line_height(frame)
    labels = []
    for node in frame.nodes.tolist() if frame.look.offer_tables else ():
        if lines := _offer_lines(scenario.prosumers[node].offer):
            columns = zip(*(line.split("\t") for line in lines), strict=True)
            width = sum(max(text_width(cell, size) for cell in column) for column in columns) + 2 * size
            height = line_height * len(lines) + 8
            corners = (c for gap in (6, 26, 50, 80) for c in _around(frame, node, width, height, gap))
            if place := space.claim(corners, width, height, fussy=True):
                labels.append(Label(scenario.prosumers[node].id, "offer", lines, *place))
    return labels


def _around(frame: Projection, node: int, width: float, height: float, gap: float = 4) -> Iterator[_Corner]:
    (x, y), reach = frame.xy[node].tolist(), float(frame.radii[node]) + gap
    yield x - width / 2, y + reach
    yield x - width / 2, y - reach - height - 2
    yield x + reach + 3, y - height / 2
    yield x - reach - width - 3, y - height / 2
    for top in (y + reach * 0.9, y - reach * 0.9 - height):
        yield x + reach * 0.4, top
        yield x - reach * 0.4 - width, top


def _along(frame: Projection, link: int, width: float, height: float) -> Iterator[_Corner]:
    """On the link where that leaves its arrow in sight, and otherwise beside it."""
    points = frame.link_points(link, _ALONG_LINK)[0].tolist()
    nx, ny = frame.normals[link].tolist()
    covered = min(width / max(abs(ny), 1e-6), height / max(abs(nx), 1e-6))
    aside = (abs(nx) * width + abs(ny) * height) / 2 + 7
    aside = -aside if ny > 0 else aside
    roomy = frame.lengths[link] - 2 * frame.radius - covered > 1.7 * frame.radius + 8
    beside = (aside, -aside, aside * 1.5, -aside * 1.5)
    for shift in (0.0, *beside) if roomy else beside:
        for x, y in points if roomy else points[:3]:
            yield x + nx * shift - width / 2, y + ny * shift - height / 2


def _offer_lines(offer: Offer) -> list[str]:
    def price(slope: float, intercept: float) -> str:
        return price_text(significant(slope, 5), significant(intercept, 5)).replace("-", "−")

    lines = [
        f"[{rounded(r.min)}, {rounded(r.max)}]\t{price(r.slope, r.intercept)}"
        for r in offer[:_MOST_OFFER_ROWS]
    ]
    if len(offer) > _MOST_OFFER_ROWS:
        lines.append(f"and {len(offer) - _MOST_OFFER_ROWS} more\t")
    return lines
