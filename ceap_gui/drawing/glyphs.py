"""Symbols and fonts. Symbols are outlines, so an exported picture needs no icon font."""

import importlib.util
import json
from functools import cache, lru_cache
from pathlib import Path

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QGuiApplication,
    QPainter,
    QPainterPath,
    QTransform,
)

ROLE_GLYPHS = {
    "sells": "arrow-up-bold",
    "buys": "arrow-down-bold",
    "relays": "swap-horizontal-bold",
    "idle": "minus-thick",
    "short": "exclamation-thick",
}
DEVICE_GLYPHS = {"heat-pump": "fan", "micro-chp": "fire"}
KIND_GLYPHS = {
    "household": "home",
    "solar": "white-balance-sunny",
    "battery": "battery-charging-high",
    "generator": "engine",
    "block-load": "power-plug",
    "grid": "transmission-tower",
    "junction": "source-branch",
}


@cache
def _icon_font() -> tuple[QFont, dict[str, str]]:
    """Material Design Icons, as QtAwesome ships them. Importing QtAwesome itself would slow start-up."""
    package = importlib.util.find_spec("qtawesome")
    assert package and package.origin
    fonts = Path(package.origin).with_name("fonts")
    loaded = QFontDatabase.addApplicationFont(str(next(fonts.glob("materialdesignicons6-webfont*.ttf"))))
    made = QFont(QFontDatabase.applicationFontFamilies(loaded)[0])
    made.setPixelSize(240)
    return made, json.loads(next(fonts.glob("materialdesignicons6-webfont-charmap*.json")).read_bytes())


@cache
def _outline(name: str) -> QPainterPath:
    """Centred on the origin, in a box of side 1."""
    path = QPainterPath()
    icons, codes = _icon_font()
    path.addText(0, 0, icons, chr(int(codes[name], 16)))
    path.translate(-path.boundingRect().center())
    return QTransform.fromScale(1 / 240, 1 / 240).map(path)


def draw_glyph(painter: QPainter, name: str, centre: QPointF, size: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPath(QTransform(size, 0, 0, size, centre.x(), centre.y()).map(_outline(name)))


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont(QGuiApplication.font().family())
    made.setPixelSize(pixels)
    made.setBold(bold)
    # Unhinted text is as wide in an exported picture as it was measured here.
    made.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return made


@cache
def metrics(pixels: int, bold: bool = False) -> QFontMetricsF:
    return QFontMetricsF(font(pixels, bold))


@lru_cache(maxsize=20_000)
def text_width(text: str, pixels: int, bold: bool = False) -> float:
    return metrics(pixels, bold).horizontalAdvance(text)


def shortened(text: str, most: int = 28) -> str:
    """One line of at most so many characters."""
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"
