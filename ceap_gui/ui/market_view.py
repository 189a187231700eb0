"""All that the window knows of a market."""

from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ceap_gui.model.display.overlay import Overlay
from ceap_gui.ui.clearing import Clearing
from ceap_gui.ui.panels.banner import Notice


class Outcome(NamedTuple):
    """What the window shows of a current result."""

    overlay: Overlay
    headline: list[tuple[str, str]]
    status: str
    remark: str = ""
    notice: Notice | None = None


class MarketView(QObject):
    changed = Signal()
    """The outcome may be different."""

    title: str
    clearing: Clearing[Any]
    tabs: list[tuple[str, QWidget]]
    panel: QWidget
    """Shown in the side panel, under the selection's name or capacity."""

    def outcome(self) -> Outcome | None:
        """None without a current result."""
        raise NotImplementedError

    def why_no_result(self) -> str:
        """For an empty view: what is going on, or what to do next."""
        if self.clearing.running:
            return "Solving…"
        if self.clearing.result is not None:
            return "There is no allocation to show."
        return "Not solved as it stands. Press F5 to solve."

    def focus_panel(self) -> None:
        """Puts the keyboard where the selected prosumer's inputs are typed."""
        self.panel.setFocus()
