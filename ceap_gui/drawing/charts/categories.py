"""The names under a bar chart: level if they fit on one or two lines, and otherwise slanted."""

import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from ceap_gui.drawing.glyphs import metrics, shortened, text_width

_Align = Qt.AlignmentFlag
_SLANT = 35  # degrees


class CategoryNames:
    def __init__(self, names: Sequence[str], pitch: float, most_height: float, size: int) -> None:
        """`pitch` is the pixels from one bar to the next."""
        self._size, line = size, metrics(size).height()
        names = [shortened(name, 60) for name in names]
        self.texts = {x: self._on_two_lines(name, pitch - 6) for x, name in enumerate(names)}
        parts = [part for text in self.texts.values() for part in text.split("\n")]
        self.slanted = any(text_width(part, size) > pitch - 6 for part in parts)
        self.height = line * (1 + (len(parts) > len(names)))
        if self.slanted:
            rise = math.sin(math.radians(_SLANT))
            room = max((most_height - line) / rise, 8 * size)
            step = math.ceil(size / rise / max(pitch, 0.01))
            self.texts = {
                x: metrics(size).elidedText(names[x], Qt.TextElideMode.ElideRight, room)
                for x in range(0, len(names), step)
            }
            self.height = max(text_width(text, size) for text in self.texts.values()) * rise + line

    @property
    def overhang(self) -> float:
        """How far the first name reaches to the left of its bar."""
        if not self.slanted:
            return 0.0
        return text_width(self.texts[0], self._size) * math.cos(math.radians(_SLANT))

    def _on_two_lines(self, name: str, room: float) -> str:
        if text_width(name, self._size) <= room:
            return name
        words = name.split(" ")
        splits = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
        return "\n".join(min(splits, key=lambda lines: max(map(len, lines)), default=(name,)))

    def paint(self, painter: QPainter, foot_of: Callable[[int], QPointF]) -> None:
        for x, text in self.texts.items():
            painter.save()
            painter.translate(foot_of(x) + QPointF(0, 4))
            if self.slanted:
                painter.rotate(-_SLANT)
                painter.drawText(QRectF(-600, -4, 600, 40), _Align.AlignRight | _Align.AlignTop, text)
            else:
                painter.drawText(QRectF(-300, 0, 600, 80), _Align.AlignHCenter | _Align.AlignTop, text)
            painter.restore()
