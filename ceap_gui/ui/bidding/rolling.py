"""The rolling horizon of the spot market: Next Slot, and what has been settled."""

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QToolButton, QWidget

from ceap_gui.jobs import bidding
from ceap_gui.jobs.process import Job
from ceap_gui.model import edits, forecasts, released
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.bidding import views
from ceap_gui.present.table import Table
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.time_strip import has_time
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.widgets.basic import OneLine, holding, row
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable

_WIDTH_FOR_BOTH_BUTTONS = 1120


class Rolling(Task):
    def __init__(self, market: MarketView, state: SpotState, window: QWidget) -> None:
        super().__init__(market)
        self._market, self._state, self._window, self.document = market, state, window, state.document
        self._asked: tuple[str, Scenario] | None = None
        self.table = ResultTable("Settled slots", self.document, self._settled)
        self.changed.connect(self._take)
        self.document.changed.connect(self._follow)

    def add_commands(self, actions: Actions) -> None:
        document, self.actions = self.document, actions

        def ready() -> bool:
            return (
                self._market.active and self.state != "running" and bool(forecasts.bidders(document.scenario))
            )

        actions.add(
            "derive",
            "&Derive Offer from Meter Data…",
            self._open_dialog,
            ["Ctrl+R"],
            "meter-electric-outline",
            when=lambda: isinstance(document.selection.single, str),
        )
        actions.add("derive-all", "Derive All Offers &Again", self._derive_all, when=ready)
        actions.add(
            "next-slot",
            "&Next Slot",
            self._next_slot,
            ["Ctrl+Return"],
            "skip-next",
            when=lambda: ready() and self._state.cleared,
        )
        actions.add(
            "roll-days",
            "&Roll over Days…",
            self._open_days,
            when=lambda: any(prosumer.household for prosumer in document.scenario.prosumers),
        )
        self.changed.connect(actions.update_enabled)

    def _open_dialog(self) -> None:
        from ceap_gui.ui.bidding.dialog import DeriveDialog

        self.document.commit_typing()
        DeriveDialog(self._window, self.document, str(self.document.selection.single)).open()

    def _open_days(self) -> None:
        from ceap_gui.ui.bidding.days_dialog import DaysDialog

        self.document.commit_typing()
        DaysDialog(self._window, self.document).open()

    def _derive_all(self) -> None:
        scenario = self.document.scenario
        self._asked = "Derive All Offers", scenario
        now = replace(scenario, now=scenario.clock.now) if has_time(scenario) else scenario
        self.start(Job(bidding.with_derived_offers, (now, forecasts.bidders(scenario))), "Deriving")

    def _next_slot(self) -> None:
        self._asked = "Next Slot", self.document.scenario
        self.start(Job(bidding.next_slot, (self.document.scenario, self._state.clearing.result)), "Settling")

    def _follow(self) -> None:
        self.table.refresh()
        if self._asked and not edits.same_market(self._asked[1], self.document.scenario):
            self.cancel()  # its answer would be for a market that is gone

    def _take(self) -> None:
        if self.state == "done" and self._asked:
            (name, _), self._asked = self._asked, None
            places = {prosumer.id: prosumer.position for prosumer in self.document.scenario.prosumers}
            self.document.edit(name, edits.set_each(self.answer, "position", places))

    def _settled(self) -> Table | str:
        table = views.settled_table(self.document.scenario)
        return (
            table
            if table.rows
            else "Derive offers from meter data (Ctrl+R). Next Slot then settles each slot here."
        )


class RollingStrip(QWidget):
    def __init__(self, rolling: Rolling) -> None:
        super().__init__()
        self._document = rolling.document
        self.clock, self._trouble = OneLine("heading"), OneLine("warning")
        advance = QToolButton()
        advance.setDefaultAction(rolling.actions["next-slot"])
        advance.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._days = QToolButton()
        self._days.setDefaultAction(rolling.actions["roll-days"])
        self._days.setMinimumWidth(1)  # lets the window get narrow enough to hide it
        self._rolling = rolling
        self._line = holding(
            row(advance, self._days, self.clock, self._trouble, ProgressLine(rolling), margin=2, spacing=10)
        )
        self.setLayout(row(self._line))
        self._document.changed.connect(self._refresh)
        rolling.changed.connect(self._refresh)
        self._refresh()

    def showEvent(self, event: object) -> None:
        self.window().installEventFilter(self)
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return False

    def _fit(self) -> None:
        """In a narrow window, Roll over Days is in the Market menu only."""
        self._days.setVisible(self.window().width() >= _WIDTH_FOR_BOTH_BUTTONS)

    def _refresh(self) -> None:
        scenario = self._document.scenario
        bidders = forecasts.bidders(scenario)
        self._line.setVisible(bool(bidders))
        self._trouble.setText(str(self._rolling.error or ""))
        # Only the meters of an older file have a clock of their own.
        metered = next((prosumer for prosumer in scenario.prosumers if prosumer.meter), None)
        try:
            self.clock.setText(f"Meters: {released.next_time(scenario, metered)}" if metered else "")
        except ScenarioError as error:
            self._trouble.setText(str(error))
