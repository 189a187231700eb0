"""The part of the canvas that gestures act on."""

from PySide6.QtCore import QPointF, Signal

from ceap_gui.model import edits
from ceap_gui.model.base import Point
from ceap_gui.ui.canvas.viewer import Viewer


class Surface(Viewer):
    """A viewer that can ask for new prosumers and links."""

    prosumer_wanted = Signal(str, object, object)
    """Its kind, its position and whom to link it to; the last two may be None."""
    link_wanted = Signal(str, str)
    transformer_wanted = Signal(object)
    """Where its substation goes if it is a new link; None leaves that open."""
    snapping = True
    placing_plan = False

    def scene_point(self, pixel: QPointF) -> Point:
        """Where something that is dropped at this pixel lands."""
        x, y = self.view.to_scene(pixel)
        if self.snapping:
            return edits.snapped((x, y))
        return float(round(x)), float(round(y))
