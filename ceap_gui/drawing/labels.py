"""Finds each label a place where it covers no prosumer and no other label, and as few links as it can."""

import math
from collections.abc import Iterable, Iterator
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
        if len(frame.links):
            count = int(min(frame.lengths[frame.links].max() / _CELL, 400)) + 2
            points = frame.link_points(frame.links, np.linspace(0, 1, count)).reshape(-1, 2)
            columns, rows = ((points - (self._left, self._top)) // _CELL).astype(np.intp).T
            inside = (columns >= 0) & (columns < shape[1]) & (rows >= 0) & (rows < shape[0])
            self._cells[rows[inside], columns[inside]] = 1
        for node in frame.nodes.tolist():
            (x, y), radius = frame.xy[node].tolist(), float(frame.radii[node]) * 0.9
            self.take(x - radius, y - radius, 2 * radius, 2 * radius)
        for box in frame.note_boxes:
            self.take(box.x(), box.y(), box.width(), box.height())

    def _window(self, x: float, y: float, width: float, height: float) -> tuple[slice, slice]:
        x, y = x - self._left, y - self._top
        return (
            slice(max(round(y / _CELL), 0), max(round((y + height) / _CELL), 0)),
            slice(max(round(x / _CELL), 0), max(round((x + width) / _CELL), 0)),
        )

    def take(self, x: float, y: float, width: float, height: float) -> None:
        self._cells[self._window(x - 1, y - 1, width + 2, height + 2)] = _SOLID

    def claim(
        self, corners: Iterable[_Corner], width: float, height: float, fussy: bool
    ) -> tuple[QRectF, bool] | None:
        """The first free corner; if `fussy`, the one that crosses the fewest links."""
        best, lowest = None, _SOLID
        for x, y in corners:
            cost = int(self._cells[self._window(x, y, width, height)].sum())
            if cost < lowest:
                best, lowest = (x, y), cost
                if cost == 0 or not fussy:
                    break
        if best is None:
            return None
        self.take(*best, width, height)
        return QRectF(*best, width, height), lowest > 0


def place_labels(frame: Projection) -> list[Label]:
    """A label with no room is shortened to the name, or left out until the view is zoomed in."""
    scenario, overlay, size = frame.diagram.scenario, frame.diagram.overlay, frame.font_size
    space = _Occupancy(frame)
    line_height = math.ceil(metrics(size).height()) - 1
    labels = []
    for node in frame.nodes.tolist():
        prosumer = scenario.prosumers[node]
        mark = overlay.nodes.get(prosumer.id)
        name = shortened(prosumer.label)
        full = [name, *mark.caption.splitlines()] if mark else [name]
        for count in range(len(full), 0, -1):
            lines = full[:count]
            width = max(text_width(line, size, bold=not rank) for rank, line in enumerate(lines)) + 6
            height = line_height * count
            if place := space.claim(_around(frame, node, width, height), width, height, fussy=True):
                labels.append(Label(prosumer.id, "name", lines, *place))
                break
    for link in frame.links.tolist():
        text = frame.diagram.link_text(link)
        width, height = text_width(text, size, bold=True) + size, line_height + 3
        if place := space.claim(_along(frame, link, width, height), width, height, fussy=False):
            labels.append(Label(scenario.link_keys[link], "link", [text], *place))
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
