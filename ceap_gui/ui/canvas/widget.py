"""The canvas: turns the mouse into gestures and requests."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDropEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
)
from PySide6.QtWidgets import QApplication, QToolTip

from ceap_gui.drawing.painter import pen
from ceap_gui.drawing.theme import current_theme
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.selection import Item, Selection
from ceap_gui.ui.canvas import gestures
from ceap_gui.ui.canvas.inline_editor import InlineEditor
from ceap_gui.ui.canvas.overview_map import OverviewMap
from ceap_gui.ui.canvas.surface import Surface
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import tooltip

KIND_MIME_TYPE = "application/x-ceap-kind"
TRANSFORMER = "transformer"

_RIM = 10  # pixels round a prosumer from which a drag starts a link
_EXTEND = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class Canvas(Surface):
    typing_wanted = Signal(object)
    menu_wanted = Signal(QPoint)
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.pointer: QPointF | None = None
        self.overview_map = OverviewMap(self)
        self.editor = InlineEditor(self)
        self._gesture: gestures.Gesture | None = None
        self._pressed_at: QPointF | None = None
        self._space_held = False
        self._on_rim = False
        self.setAccessibleName("Canvas")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAcceptDrops(True)
        document.editors.append(self.editor)
        document.changed.connect(self._interrupt)

    def cancel_gesture(self) -> bool:
        gesture, self._gesture = self._gesture, None
        self.preview()
        self.unsetCursor()
        return gesture is not None

    def _interrupt(self) -> None:
        self.cancel_gesture()
        self.editor.abandon()

    def _rim_at(self, pixel: QPointF) -> str | None:
        frame = self.frame
        return frame.node_at(pixel, _RIM) if frame.detailed and frame.node_at(pixel, 0) is None else None

    def _gesture_for(self, event: QMouseEvent) -> gestures.Gesture | None:
        pixel, extend = event.position(), bool(event.modifiers() & _EXTEND)
        if event.button() == Qt.MouseButton.MiddleButton or self._space_held:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            return gestures.Pan(self, pixel)
        if event.button() != Qt.MouseButton.LeftButton:
            return None
        if self.placing_plan and self.diagram.plan_box:
            return gestures.PlacePlan(self, pixel, self.diagram.plan_box)
        if not extend and (source := self._rim_at(pixel)) is not None:
            return gestures.Connect(self, pixel, source)
        item = self.frame.item_at(pixel)
        if item is None:
            return gestures.RubberBand(self, pixel, extend)
        if extend:
            self.document.select(Selection.of(self.document.selection.items ^ {item}))
            return None
        return gestures.Move(self, pixel, item)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.editor.abandon()  # it was committed on losing the focus, unless it was refused
        if not self.cancel_gesture():
            self._gesture, self._pressed_at = self._gesture_for(event), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = pixel = event.position()
        if self._gesture:
            if (
                self._pressed_at
                and (pixel - self._pressed_at).manhattanLength() < QApplication.startDragDistance() / 2
            ):
                return
            self._pressed_at = None
            self._gesture.drag(pixel, event.modifiers())
            self.update()
            return
        if self.placing_plan:
            self.setCursor(Qt.CursorShape.SizeAllCursor)
            return
        rim = self._rim_at(pixel)
        self.hover(self.frame.item_at(pixel) if rim is None else rim)
        if self._on_rim != (rim is not None):
            self._on_rim = rim is not None
            self.update()
        if not self._space_held:
            self.setCursor(Qt.CursorShape.CrossCursor if self._on_rim else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        if not gesture:
            return
        self.mouseMoveEvent(event)
        self.cancel_gesture()
        try:
            (gesture.finish if self._pressed_at is None else gesture.click)()
        except ScenarioError as error:
            self.refused.emit(str(error))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _EXTEND or self.placing_plan:
            self.mousePressEvent(event)
            return
        rim = self._rim_at(event.position())
        item = self.frame.item_at(event.position()) if rim is None else rim
        if item is None:
            self.prosumer_wanted.emit("", self.scene_point(event.position()), None)
        else:
            self.document.select(Selection.of([item]))
            self.typing_wanted.emit(item)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.cancel_gesture()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.pointer = QPointF(event.pos())
            item = self.frame.item_at(self.pointer)
            if item not in self.document.selection.items:
                self.document.select(Selection.of([] if item is None else [item]))
        self.menu_wanted.emit(event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        if not QApplication.activePopupWidget():
            self.pointer = None
        self.hover(None)
        super().leaveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._space_held = True
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False
            self.unsetCursor()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(KIND_MIME_TYPE))

    def dropEvent(self, event: QDropEvent) -> None:
        kind = bytes(event.mimeData().data(KIND_MIME_TYPE).data()).decode(errors="replace")
        pixel = event.position()
        if kind == TRANSFORMER:
            item = self.frame.item_at(pixel)
            self.document.select(Selection.of([] if item is None else [item]))
            self.transformer_wanted.emit(self.scene_point(pixel) if item is None else None)
        else:
            onto = self.frame.node_at(pixel)
            self.prosumer_wanted.emit(kind, self.scene_point(pixel) if onto is None else None, onto)
        event.acceptProposedAction()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(
                event.globalPos(), tooltip(self.describe(self.frame.item_at(QPointF(event.pos())))), self
            )
            return True
        return super().event(event)

    def describe(self, item: Item | None) -> str:
        scenario = self.diagram.scenario
        if item is None or isinstance(item, int):
            return ""
        if isinstance(item, str):
            mark = None if self.diagram.overlay.stale else self.diagram.overlay.nodes.get(item)
            return scenario.prosumer(item).label + (f"\n{mark.caption}" if mark else "")
        index = scenario.link_index_of[item]
        return f"{scenario.link_label(index)}\n{self.diagram.link_text(index)}"

    def paint_over(self, painter: QPainter) -> None:
        if self.placing_plan and (box := self.frame.plan_box):
            self._paint_plan_handles(painter, box)
        elif self._gesture:
            if self._pressed_at is None:
                self._gesture.paint(painter)
        elif isinstance(self.hovered, str) and self.frame.detailed:
            self._paint_link_handles(painter, self.hovered)

    def _paint_plan_handles(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen(current_theme().colour("accent"), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)
        painter.setBrush(current_theme().colour("accent"))
        for corner in gestures.corners_of(box):
            painter.drawEllipse(corner, 6, 6)

    def _paint_link_handles(self, painter: QPainter, id: str) -> None:
        theme, centre = current_theme(), self.frame.anchor(id)
        reach = self.frame.radii[self.diagram.scenario.index_of[id]] + _RIM / 2
        painter.setPen(pen(theme.colour("accent"), 1.5))
        painter.setBrush(theme.colour("accent" if self._on_rim else "canvas"))
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            painter.drawEllipse(centre + QPointF(dx, dy) * reach, 3.5, 3.5)
