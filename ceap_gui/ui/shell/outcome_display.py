"""Shows the current market's outcome on the canvas, in the headline and in the status bar."""

from PySide6.QtCore import QObject

from ceap_gui.model.base import ScenarioError
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.physics.reading import WAITING
from ceap_gui.ui.canvas.viewer import Viewer
from ceap_gui.ui.physics.grid_line import GridLine
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.results import Headline
from ceap_gui.ui.widgets.banner import Banner
from ceap_gui.ui.widgets.basic import OneLine


class OutcomeDisplay(QObject):
    def __init__(self, canvas: Viewer, headline: Headline, banner: Banner, grid_line: GridLine) -> None:
        super().__init__(canvas)
        self._canvas, self._headline, self._banner = canvas, headline, banner
        self._grid_line = grid_line
        self._market: MarketView | None = None
        self.status = OneLine("muted")
        self.status.setParent(canvas)  # hidden there, unless a status bar takes it
        self.status.hide()

    def follow(self, market: MarketView) -> None:
        if self._market:
            self._market.changed.disconnect(self.refresh)
            self._market.overlay_changed.disconnect(self._refresh_overlay)
        self._market = market
        market.changed.connect(self.refresh)
        market.overlay_changed.connect(self._refresh_overlay)
        self._canvas.expect_market()
        self._headline.show_figures([])
        self.refresh()

    def _refresh_overlay(self) -> None:
        if not self._market:
            return
        clearing = self._market.clearing
        if clearing.result is None and clearing.so_far is None:
            return
        if self._market.colouring and self._market.grid() is WAITING:  # or the colours would blink
            self._canvas.set_overlay(self._canvas.diagram.overlay._replace(stale=True))
        else:
            self._canvas.set_overlay(self._market.shown_overlay())

    def refresh(self) -> None:
        assert self._market
        clearing = self._market.clearing
        self._banner.dismiss("market")
        reading = self._market.grid()
        if clearing.running and not reading and not self._grid_line.isHidden():
            reading = WAITING  # the line keeps its room during a solve
        self._grid_line.show_reading(reading, self._market.show_slot)
        if outcome := self._market.outcome():
            self._refresh_overlay()
            remarks = filter(None, (self._market.baseline_remark(), outcome.remark))
            self._headline.show_figures(outcome.headline, " · ".join(remarks))
            self.status.setText(outcome.status)
            if outcome.notice:
                self._banner.post("market", *outcome.notice)
        elif clearing.running:
            self._canvas.set_overlay(self._canvas.diagram.overlay._replace(stale=True))
            self._headline.show_waiting()
            self.status.setText("Solving…")
        else:
            self._canvas.set_overlay(Overlay())
            self._headline.show_figures([], clearing.why_no_result())
            self.status.setText(
                "No result"
                if isinstance(clearing.task.error, ScenarioError)
                else {"cancelled": "Cancelled", "failed": "Failed"}.get(clearing.task.state, "Not solved")
            )
            if clearing.task.error:
                self._banner.post(
                    "market",
                    str(clearing.task.error),
                    "error",
                    []
                    if isinstance(clearing.task.error, ScenarioError)
                    else [("Solve Again", clearing.solve)],
                )
