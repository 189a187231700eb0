"""Light and dark colours. The hues follow Okabe and Ito's palette for colour-blind viewers."""

from typing import NamedTuple

from PySide6.QtGui import QColor, QGuiApplication


class Theme(NamedTuple):
    canvas: str
    window: str
    border: str
    text: str
    muted: str
    faint: str
    accent: str
    buys: str
    sells: str
    relays: str
    idle: str
    short: str
    flow: str
    full: str
    error: str
    warning: str
    note: str
    trace: str
    busy: str
    cheap: str
    dear: str

    def colour(self, name: str, alpha: float = 1.0) -> QColor:
        colour = QColor(getattr(self, name))
        colour.setAlphaF(alpha)
        return colour

    def tint(self, name: str, strength: float, base: str = "canvas") -> QColor:
        """An opaque wash of a colour."""
        return mix(self.colour(base), self.colour(name), strength)

    def shade(self, share: float) -> QColor:
        """From cheap to dear: it deepens as its hue turns, and takes neither buyers' nor sellers' hue."""
        low, middle, high = self.tint("cheap", 0.22), self.tint("idle", 0.3), self.tint("dear", 0.5)
        return mix(low, middle, share * 2) if share < 0.5 else mix(middle, high, share * 2 - 1)


LIGHT = Theme(
    canvas="#ffffff",
    window="#f3f5f8",
    border="#d3d9e1",
    text="#1c2530",
    muted="#5b6776",
    faint="#b9c1cc",
    accent="#1f6fd6",
    buys="#0072b2",
    sells="#bd6a00",
    relays="#00866a",
    idle="#7c8795",
    short="#c62f24",
    flow="#4a5a6e",
    full="#b8327d",
    error="#c62f24",
    warning="#946200",
    note="#fff6cf",
    trace="#e0b400",
    busy="#d98cb8",
    cheap="#8fc31f",
    dear="#6a3fd0",
)
DARK = Theme(
    canvas="#171b21",
    window="#22272f",
    border="#3a424d",
    text="#e7ebf0",
    muted="#a0abb9",
    faint="#56606d",
    accent="#5ea4ff",
    buys="#56b4e9",
    sells="#f0a830",
    relays="#35c49c",
    idle="#8792a0",
    short="#ff8378",
    flow="#b4c1d1",
    full="#f07fbb",
    error="#ff8378",
    warning="#ecc054",
    note="#413b22",
    trace="#f0e442",
    busy="#a8648c",
    cheap="#8fc31f",
    dear="#9670ff",
)


def current_theme() -> Theme:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def mix(first: QColor, second: QColor, share: float) -> QColor:
    return QColor.fromRgbF(
        first.redF() + (second.redF() - first.redF()) * share,
        first.greenF() + (second.greenF() - first.greenF()) * share,
        first.blueF() + (second.blueF() - first.blueF()) * share,
    )
