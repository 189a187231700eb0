"""One small class per mouse gesture. A gesture previews; only `finish` touches the document."""

from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from ceap_gui.drawing.painter import pen
from ceap_gui.drawing.theme import current_theme
from ceap_gui.model import edits
from ceap_gui.model.selection import Item, Selection
from ceap_gui.ui.canvas.surface import Surface

Modifiers = Qt.KeyboardModifier

_LEAST_PLAN_WIDTH = 40.0


class Gesture:
    def __init__(self, canvas: Surface, start: QPointF) -> None:
        self.canvas, self.document = canvas, canvas.document
        self.origin = canvas.view.to_scene(start)
        self.pointer = start

    def drag(self, pointer: QPointF, modifiers: Modifiers) -> None:
        self.pointer = pointer

    def finish(self) -> None:
        """After a drag."""

    def click(self) -> None:
        """Instead of `finish`, if the pointer never moved."""

    def paint(self, painter: QPainter) -> None:
        pass


class Pan(Gesture):
    def drag(self, pointer: QPointF, modifiers: Modifiers) -> None:
        self.canvas.set_view(self.canvas.view.panned(pointer - self.pointer))
        self.pointer = pointer


class RubberBand(Gesture):
    def __init__(self, canvas: Surface, start: QPointF, extend: bool) -> None:
        super().__init__(canvas, start)
        self._kept = canvas.document.selection if extend else Selection()

    def _box(self) -> QRectF:
        return QRectF(self.canvas.view.to_screen(self.origin), self.pointer).normalized()

    def _caught(self) -> Selection:
        return Selection.of(self._kept.items | self.canvas.frame.items_in(self._box()).items)

    def drag(self, pointer: QPointF, modifiers: Modifiers) -> None:
        self.pointer = pointer
        self.canvas.preview(selection=self._caught())

    def finish(self) -> None:
        self.document.select(self._caught())

    def click(self) -> None:
        self.document.select(self._kept)

    def paint(self, painter: QPainter) -> None:
        painter.setPen(pen(current_theme().colour("accent")))
        painter.setBrush(current_theme().colour("accent", 0.1))
        painter.drawRect(self._box())


class Connect(Gesture):
    """From a prosumer's rim: onto another it links them, and onto empty space it adds a linked one."""

    def __init__(self, canvas: Surface, start: QPointF, source: str) -> None:
        super().__init__(canvas, start)
        self.source = source
        self.target: str | None = None

    def drag(self, pointer: QPointF, modifiers: Modifiers) -> None:
        self.pointer = pointer
        self.target = self.canvas.resting_frame().node_at(pointer, slack=6, excluding=self.source)
        self.canvas.hover(self.target)

    def finish(self) -> None:
        frame = self.canvas.resting_frame()
        if self.target is not None:
            self.canvas.link_wanted.emit(self.source, self.target)
        elif frame.node_at(self.pointer, slack=frame.radius) is None:
            self.canvas.prosumer_wanted.emit("", self.canvas.scene_point(self.pointer), self.source)

    def click(self) -> None:
        self.document.select(Selection.of([self.source]))

    def paint(self, painter: QPainter) -> None:
        frame = self.canvas.frame
        start, stop = (
            frame.anchor(self.source),
            self.pointer if self.target is None else frame.anchor(self.target),
        )
        painter.setPen(pen(current_theme().colour("accent"), 2.5, Qt.PenStyle.DashLine))
        painter.drawLine(start, stop)


def corners_of(box: QRectF) -> list[QPointF]:
    """In turn, so that opposite corners are two apart."""
    return [box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()]


class PlacePlan(Gesture):
    """Moves the site plan; by a corner, resizes it about the opposite one."""

    def __init__(self, canvas: Surface, start: QPointF, box: QRectF) -> None:
        super().__init__(canvas, start)
        self._before = self._box = box
        self._fixed: QPointF | None = None
        corners = corners_of(box)
        for rank, corner in enumerate(corners):
            if (canvas.view.to_screen((corner.x(), corner.y())) - start).manhattanLength() < 20:
                self._fixed = corners[rank - 2]

    def drag(self, pointer: QPointF, modifiers: Modifiers) -> None:
        here, start, box = QPointF(*self.canvas.view.to_scene(pointer)), QPointF(*self.origin), self._before
        if self._fixed is None:
            self._box = box.translated(here - start)
        else:
            diagonal = start - self._fixed
            reach = QPointF.dotProduct(here - self._fixed, diagonal)
            factor = reach / max(QPointF.dotProduct(diagonal, diagonal), 1e-9)
            factor = max(factor, _LEAST_PLAN_WIDTH / box.width())
            self._box = QRectF(self._fixed + (box.topLeft() - self._fixed) * factor, box.size() * factor)
        self.canvas.preview_plan(self._box)

    def finish(self) -> None:
        file, box = self.document.file, self._box
        assert file.site_plan
        position = round(box.x(), 1), round(box.y(), 1)
        plan = replace(file.site_plan, position=position, width=round(box.width(), 1))
        name = "Move Site Plan" if self._fixed is None else "Resize Site Plan"
        self.document.edit_file(name, replace(file, site_plan=plan), self.document.variant)


class Move(Gesture):
    """Moves the selection. A single prosumer dropped on another stays where it was, linked to it."""

    def __init__(self, canvas: Surface, start: QPointF, grabbed: Item) -> None:
        super().__init__(canvas, start)
        self._grabbed = grabbed
        if grabbed not in self.document.selection.items:
            self.document.select(Selection.of([grabbed]))
        self._moving = self.document.selection
        self._home = edits.positions(self.document.scenario, Selection.of([grabbed])).get(grabbed)
        lone_prosumer = isinstance(grabbed, str) and self._moving.prosumers == {grabbed}
        self._connect = Connect(canvas, start, str(grabbed)) if lone_prosumer else None
        self._shift = (0.0, 0.0)

    def drag(self, pointer: QPointF, modifiers: Modifiers) -> None:
        if self._home is None:
            return
        x, y = self.canvas.view.to_scene(pointer)
        place = self._home[0] + x - self.origin[0], self._home[1] + y - self.origin[1]
        if self.canvas.snapping and not modifiers & Modifiers.AltModifier:
            place = edits.snapped(place)
        self._shift = place[0] - self._home[0], place[1] - self._home[1]
        if self._connect:
            self._connect.drag(pointer, modifiers)
        self.canvas.preview(shift=None if self._linking else self._shift)

    @property
    def _linking(self) -> Connect | None:
        return self._connect if self._connect and self._connect.target is not None else None

    def finish(self) -> None:
        if self._linking:
            self._linking.finish()
        else:
            self.document.edit("Move", edits.move(self.document.scenario, self._moving, *self._shift))

    def click(self) -> None:
        self.document.select(Selection.of([self._grabbed]))

    def paint(self, painter: QPainter) -> None:
        if self._linking:
            self._linking.paint(painter)
