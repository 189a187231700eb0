"""Pinning a result as the baseline of the market that is shown. It is an edit, saved with the scenario."""

from PySide6.QtCore import QObject

from ceap_gui.present.outcomes import baseline_of, with_baseline
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.markets import Markets


class BaselineCommand(QObject):
    def __init__(self, markets: Markets, document: Document, actions: Actions) -> None:
        super().__init__(markets)
        self._markets, self._document = markets, document
        self._baselines = document.file.baselines
        self._pin = actions.add(
            "pin", "Pin as &Baseline", self._toggle, ["Ctrl+B"], "pin-outline", when=self._possible
        )
        self._pin.setCheckable(True)
        document.changed.connect(self._follow)
        markets.switched.connect(self._follow)

    def _pinned(self) -> bool:
        return baseline_of(self._document.file, self._markets.name) is not None

    def _possible(self) -> bool:
        result = self._markets.current.clearing.result
        return self._pinned() or (result is not None and getattr(result, "cleared", True))

    def _toggle(self) -> None:
        document, pinned = self._document, self._pinned()
        outcome = None if pinned else self._markets.current.market_outcome()
        self._pin.setChecked(pinned)  # in case the edit is refused
        file = with_baseline(document.file, self._markets.name, outcome)
        document.edit_file("Unpin Baseline" if pinned else "Pin as Baseline", file, document.variant)

    def _follow(self) -> None:
        self._pin.setChecked(self._pinned())
        if self._document.file.baselines != self._baselines:
            self._baselines = self._document.file.baselines
            self._markets.current.show_baseline()
