"""Shows the document's diagram, and lets it be zoomed and panned."""

import math

from PySide6.QtCore import QEvent, QMarginsF, QPoint, QPointF, QRectF, QSize, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import QNativeGestureEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from ceap_gui.drawing.diagram import Diagram, View
from ceap_gui.drawing.frame import MAX_SCALE, MIN_SCALE, Frame, fitted
from ceap_gui.drawing.glyphs import font
from ceap_gui.drawing.legend import Legend
from ceap_gui.drawing.painter import Emphasis, paint_frame
from ceap_gui.drawing.projection import Look
from ceap_gui.drawing.theme import current_theme
from ceap_gui.model.edits import same_market
from ceap_gui.model.selection import Item, Selection
from ceap_gui.present.overlay import Overlay
from ceap_gui.ui.document.document import Document

ZOOM_STEP = 1.2
_QUICK_SOLVE_MS, _LONGEST_PAUSE_MS = 30, 120

_EMPTY = "Double-click to add a prosumer, or pick one from the palette.\nDrag one onto another to link them."


def _label_sizes(overlay: Overlay) -> tuple[int, int]:
    return len(overlay.nodes), max((mark.caption.count("\n") for mark in overlay.nodes.values()), default=0)


class Viewer(QWidget):
    view_changed = Signal()

    refits_after_edits = False

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.diagram = Diagram(document.scenario)
        self.view = View()
        self.look = Look()
        self.hovered: Item | None = None
        self._previewed: tuple[Diagram | None, Selection | None] = None, None
        self._frames: dict[bool, Frame] = {}
        # Until the user moves the view or draws, it keeps the whole grid in sight.
        self._keep_fitted = True
        self._fitted_for: object = None
        self._new_market = False
        self._corner, self._window_size = QPoint(), QSize()
        self._held = False
        self._variant = document.variant
        # Most grids are solved about as soon as they are painted. So an edit waits a moment for its result.
        self._pause = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._pause.timeout.connect(self.update)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(320, 180)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        document.replaced.connect(self._start_afresh)
        document.changed.connect(self._follow_document)
        document.selection_changed.connect(self.update)
        document.attention_wanted.connect(self.reveal_selection)

    @property
    def frame(self) -> Frame:
        """What is on screen, a move in progress included."""
        return self._frame_of(self._previewed[0] or self.diagram)

    def resting_frame(self) -> Frame:
        return self._frame_of(self.diagram)

    def _frame_of(self, diagram: Diagram) -> Frame:
        slot, size = diagram is self.diagram, QSizeF(self.size())
        frame = self._frames.get(slot)
        if (
            not frame
            or frame.diagram is not diagram
            or (frame.view, frame.size, frame.look) != (self.view, size, self.look)
        ):
            frame = self._frames[slot] = Frame(diagram, self.view, size, self.look)
        return frame

    def update(self) -> None:  # type: ignore[override]
        if not self._pause.isActive():
            super().update()

    def set_overlay(self, overlay: Overlay) -> None:
        if not overlay.stale:
            self._pause.stop()
        same_labels = _label_sizes(overlay) == _label_sizes(self.diagram.overlay) and (
            self._held or self._fitted_for is self.diagram.scenario
        )
        area, all_was_in_sight = self.drawing_area(), self.all_in_sight()
        self.diagram = self.diagram.with_overlay(overlay)
        if moved := self._previewed[0]:
            self._previewed = moved.with_overlay(overlay), self._previewed[1]
        # The drawing must hold still under a click, and while a day plays.
        (self.update if same_labels else self._refit_if_kept)()
        if self.drawing_area().height() < area.height():
            self._make_room(all_was_in_sight)
        if self._new_market and overlay.nodes:
            self._new_market = False
            if not self._keep_fitted and len(overlay.nodes) > 1 and self.all_in_sight():
                self.set_view(fitted(self.diagram, self._free_area(), self.look, largest=self.view.scale))

    def expect_market(self) -> None:
        """Another market's first result gets room for its labels, if the whole grid was in view."""
        self.set_overlay(Overlay())
        self._new_market = True

    def set_look(self, look: Look) -> None:
        self.look = look
        self._refit_if_kept()

    def set_view(self, view: View) -> None:
        self.view, self._keep_fitted = view, False
        self.view_changed.emit()
        self.update()

    def preview_plan(self, box: QRectF) -> None:
        self._previewed = self.diagram.with_plan_at(box), None
        self.update()

    def preview(self, shift: tuple[float, float] | None = None, selection: Selection | None = None) -> None:
        """Shows a move or a selection that is not in the document yet; with neither, ends the preview."""
        self._previewed = shift and self.diagram.moved(self.document.selection, *shift), selection
        self.update()

    def hover(self, item: Item | None) -> None:
        if item != self.hovered:
            self.hovered = item
            self.update()

    def fit(self) -> None:
        self._keep_fitted, self._held = True, False
        self._refit_if_kept()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        scale = min(max(self.view.scale * factor, MIN_SCALE), MAX_SCALE)
        self.set_view(self.view.zoomed(scale, QRectF(self.rect()).center() if about is None else about))

    def reveal_selection(self) -> None:
        if (item := self.document.selection.single) is None:
            return
        area = self._free_area().marginsRemoved(QMarginsF(30, 20, 30, 20))
        if not self.frame.detailed:
            self.zoom(0.7 / self.view.scale, self.frame.anchor(item))
        if not area.contains(self.frame.anchor(item)):
            self.set_view(self.view.panned(area.center() - self.frame.anchor(item)))

    def keep_in_sight(self, item: Item) -> None:
        """After drawing near the edge: shows everything if that stays legible, and else pans."""
        if not self._free_area().marginsRemoved(QMarginsF(50, 60, 50, 50)).contains(self.frame.anchor(item)):
            view = fitted(self.diagram, self._free_area(), self.look, largest=self.view.scale)
            if view.scale >= 0.4:
                self.set_view(view)
            self.reveal_selection()

    def drawing_area(self) -> QRectF:
        """All but the legend's strip."""
        return QRectF(self.rect()).adjusted(0, 0, 0, -self._legend().size.height())

    def all_in_sight(self) -> bool:
        return self._all_within(self.drawing_area())

    def _all_within(self, area: QRectF, margin: float = 0) -> bool:
        xy = self.diagram.xy * self.view.scale + (self.view.x, self.view.y)
        return bool(((xy >= margin) & (xy <= (area.width() - margin, area.height() - margin))).all())

    def _make_room(self, all_was_in_sight: bool) -> None:
        """After a change of size. Under the pointer the drawing holds still, unless that loses someone."""
        in_use = self.underMouse() and not self.refits_after_edits
        if in_use and (self.all_in_sight() or QApplication.mouseButtons() != Qt.MouseButton.NoButton):
            self._held |= all_was_in_sight
        elif self._keep_fitted:
            self._refit_if_kept()
        elif all_was_in_sight and self._is_cramped():
            self.view = fitted(self.diagram, self._free_area(), self.look, largest=self.view.scale)
        self.view_changed.emit()

    def _is_cramped(self) -> bool:
        """Whether a prosumer is at the edge, or the legend cuts a label."""
        area, frame = self.drawing_area(), self.frame
        if not self._all_within(area, frame.radius):
            return True
        return frame.detailed and any(label.box.bottom() > area.bottom() for label in frame.labels)

    def _legend(self) -> Legend:
        return Legend(self.diagram.overlay.legend, self.width() - 16, self.look.text_scale)

    def _free_area(self) -> QRectF:
        legend = max(self._legend().size.height(), 24 * self.look.text_scale)
        return QRectF(self.rect()).adjusted(12, 10, -12, -legend - 14)

    def _refit_if_kept(self) -> None:
        if self._keep_fitted:
            self._fitted_for = None if self.diagram.overlay.stale else self.diagram.scenario
            largest = 1.25 * self.look.text_scale if self.diagram.scenario.prosumers else 1.0
            self.view = fitted(self.diagram, self._free_area(), self.look, largest)
        self.view_changed.emit()
        self.update()

    def _start_afresh(self) -> None:
        self.diagram, self._variant = Diagram(self.document.scenario), self.document.variant
        self.fit()

    def _follow_document(self) -> None:
        old = self.diagram
        if old.scenario is not self.document.scenario:
            if (
                old.overlay.nodes
                and not old.overlay.stale
                and not same_market(old.scenario, self.document.scenario)
            ):
                self._pause.start(min(_QUICK_SOLVE_MS + len(old.xy) // 20, _LONGEST_PAUSE_MS))
            all_was_in_sight = self.all_in_sight()
            self.diagram = Diagram(self.document.scenario, old.overlay)
            if all_was_in_sight and not self.all_in_sight():
                self.view = fitted(self.diagram, self._free_area(), self.look, largest=self.view.scale)
            pinned = old.scenario.baselines != self.document.scenario.baselines  # an edit, but no drawing
            self._keep_fitted &= self.refits_after_edits or pinned or self._variant != self.document.variant
        self._variant = self.document.variant
        self.hovered, self._previewed = None, (None, None)
        self.view_changed.emit()
        self.update()

    def emphasis(self) -> Emphasis:
        previewed = self._previewed[1]
        return Emphasis(self.document.selection if previewed is None else previewed, self.hovered)

    def paint_over(self, painter: QPainter) -> None:
        """For what lies between the diagram and the legend."""

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("canvas"))
            paint_frame(painter, self.frame, theme, self.emphasis())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_over(painter)
            strip = QRectF(self.rect()).adjusted(0, self.drawing_area().height(), 0, 0)
            painter.fillRect(strip, theme.colour("window"))
            self._legend().paint(painter, strip.topLeft() + QPointF(4, 0), theme, framed=False)
            scenario = self.diagram.scenario
            if not (scenario.prosumers or scenario.notes or scenario.site_plan):
                painter.setFont(font(15))
                painter.setPen(theme.colour("muted"))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _EMPTY)

    def resizeEvent(self, event: QResizeEvent) -> None:
        window = self.window()
        corner = self.mapTo(window, QPoint())
        shift, self._corner = self._corner - corner, corner
        if window.size() != self._window_size:
            self._window_size = window.size()
            self._refit_if_kept()
            return
        # A banner, a tab bar or a panel has come or gone.
        before = QSizeF(event.oldSize()) - QSizeF(0, self._legend().size.height())
        all_was_in_sight = self._all_within(QRectF(QPointF(), before))
        self.view = self.view.panned(QPointF(shift))
        self._make_room(all_was_in_sight)

    def leaveEvent(self, event: QEvent) -> None:
        if self._held and not QApplication.activePopupWidget():
            self._held = False
            self._make_room(self.all_in_sight())
            self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        touchpad = event.phase() != Qt.ScrollPhase.NoScrollPhase and not event.pixelDelta().isNull()
        if touchpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_view(self.view.panned(QPointF(event.pixelDelta())))
        elif event.angleDelta().x():
            self.set_view(self.view.panned(QPointF(event.angleDelta()) / 2))
        else:
            self.zoom(math.pow(ZOOM_STEP, event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom(1 + event.value(), event.position())
            return True
        return super().event(event)
