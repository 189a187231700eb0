"""All that the window knows of a market."""

from collections.abc import Sequence
from operator import is_
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ceap_gui.exports import Reporter
from ceap_gui.model.what_ifs import MarketOutcome
from ceap_gui.present import comparing
from ceap_gui.present.outcomes import Change, baseline_of, outcome_of
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.physics.colouring import Colouring, coloured
from ceap_gui.present.physics.reading import GridReading
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.banner import Notice


class Summary(NamedTuple):
    """What the window shows of a current result."""

    headline: list[tuple[str, str]]
    status: str
    remark: str = ""
    notice: Notice | None = None


class MarketView(QObject):
    changed = Signal()
    """The outcome and the overlay may be different."""
    overlay_changed = Signal()

    market_wanted = Signal(str)
    """The name of another market to show."""

    _document: Document
    name = ""
    active = False
    _known_outcome: tuple[tuple[object, ...], MarketOutcome | None] | None = None
    colouring: Colouring | None = None
    shows_a_moment = True
    """Whether the time strip applies."""
    uses_links = True
    panel_first = False
    """Whether the panel stands above the scenario's and the household's forms."""
    clearing: Clearing[Any]
    tabs: list[tuple[str, QWidget]]
    panel: QWidget
    """Shown in the side panel, under the selection's name or capacity."""

    own_inputs = ""
    """The title of the panel, if a prosumer has inputs there. Otherwise it stands under the household."""
    household_page = "Day"
    """The page of the household's editor that this market is most about."""

    presenter_switches: Sequence[tuple[str, str, str]] = (("Baseline", "pin", "B"),)
    """Actions to offer while presenting: a word, the action's name and a key."""

    def set_active(self, active: bool, automatic: bool) -> None:
        self.active = active
        if not active:
            self.clearing.task.reset()
        self.clearing.set_automatic(automatic)

    def reporter(self) -> Reporter:
        raise NotImplementedError

    def year_outcome(self) -> str:
        return "auction"

    def market_outcome(self) -> MarketOutcome | None:
        """The current result, in the terms that a baseline keeps."""
        asked = self._document.scenario, self.clearing.result, self.year_outcome()
        if asked[1] is None:
            return None
        if not self._known_outcome or not all(map(is_, self._known_outcome[0], asked)):
            self._known_outcome = asked, outcome_of(*asked)
        return self._known_outcome[1]

    def shows_its_own_changes(self) -> bool:
        """Whether its outcome and its overlay compare with the baseline already."""
        return False

    def show_baseline(self) -> None:
        """Another one is pinned, or none."""
        self.changed.emit()

    def _change(self) -> Change | None:
        baseline = baseline_of(self._document.file, self.name)
        if not baseline or self.shows_its_own_changes() or not (now := self.market_outcome()):
            return None
        return Change(baseline, now)

    def baseline_remark(self) -> str:
        change = self._change()
        return comparing.baseline_remark(self._document.scenario, change) if change else ""

    def member_reporter(self) -> Reporter | None:
        """For a page for each member, if the market has those."""
        return None

    def make_card(self, font_size: int) -> QWidget:
        """What a presentation shows of the selection."""
        raise NotImplementedError

    def make_strips(self) -> list[QWidget]:
        """Controls to go under a canvas."""
        return []

    def make_time_controls(self) -> list[QWidget]:
        """Controls to go in the time strip."""
        return []

    def outcome(self) -> Summary | None:
        """None without a current result."""
        raise NotImplementedError

    def overlay(self) -> Overlay:
        """Only asked for while there is a current result, or a part of one."""
        raise NotImplementedError

    def grid(self) -> GridReading | None:
        """The check of the current result. None without one, or without electrical data."""
        return None

    def shown_overlay(self) -> Overlay:
        """The overlay, coloured by voltage or by loading if that is chosen."""
        if self.colouring and (reading := self.grid()):
            return coloured(self.overlay(), self._document.scenario, reading, self.colouring)
        if change := self._change():
            return comparing.with_verdicts(self.overlay(), self._document.scenario, change)
        return self.overlay()

    def show_slot(self, slot: int) -> None:
        """Of the clock."""
        self._document.show_moment(slot)

    def add_commands(self, actions: Actions) -> None:
        """The market's own menu entries."""

    def focus_panel(self) -> None:
        """Puts the keyboard where the selected prosumer's inputs are typed."""
        self.panel.setFocus()
