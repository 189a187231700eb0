"""Where the two parties that stand outside the grid are drawn: above the prosumers, and always in view."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF

from ceap_gui.drawing.glyphs import text_width
from ceap_gui.present.overlay import Hub

HUB_REACH = 7.6  # font sizes from the top of the prosumers to the top of the boxes


def hub_boxes(hub: Hub, above: QPointF, font_size: int, view_width: float) -> tuple[QRectF, QRectF]:
    """The centre's box and its partner's, given the middle of the diagram's top edge in pixels."""

    def width_of(caption: Iterable[str]) -> float:
        return max(text_width(line, font_size, bold=True) for line in caption) + 2 * font_size

    first, second = width_of(hub.centre), width_of(hub.partner)
    height, gap = 3.6 * font_size, 4 * font_size
    left = max(min(above.x() - first / 2, view_width - first - gap - second - 6), 6)
    top = max(above.y() - HUB_REACH * font_size, 6)
    return QRectF(left, top, first, height), QRectF(left + first + gap, top, second, height)
