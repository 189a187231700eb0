"""Which market the window shows. A market's view is built when it is first wanted."""

import importlib
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QWidget

from ceap_gui.jobs.markets import usual_market
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.solver_settings import SolverSettings

# By name: the title, and the module and class of the view.
VIEWS = {
    "spot": ("Spot", "ceap_gui.ui.spot.view", "SpotView"),
    "auction": ("Day-ahead", "ceap_gui.ui.auction.view", "AuctionView"),
    "balancing": ("Balancing", "ceap_gui.ui.balancing.view", "BalancingView"),
}


class Markets(QObject):
    built = Signal(object)
    switched = Signal()

    def __init__(self, window: QWidget, document: Document, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._document, self._actions = window, document, actions
        self.settings = SolverSettings(window)
        self.views: dict[str, MarketView] = {}
        self.name = ""
        self._automatic = True
        group = QActionGroup(self)
        for number, (name, (title, *_)) in enumerate(VIEWS.items(), 1):
            action = actions.add(f"market-{name}", title, partial(self.show, name), [f"Ctrl+{number}"])
            action.setCheckable(True)
            group.addAction(action)
        document.replaced.connect(self._show_usual)

    @property
    def current(self) -> MarketView:
        return self.views[self.name]

    def show(self, name: str) -> None:
        if name == self.name:
            return
        self._document.commit_typing()
        if self.name:
            self.current.set_active(False, False)
        if name not in self.views:
            _, module, kind = VIEWS[name]
            view = self.views[name] = getattr(importlib.import_module(module), kind)(
                self._document, self.settings, self._window
            )
            view.add_commands(self._actions)
            self.built.emit(view)
        self.name = name
        self._actions[f"market-{name}"].setChecked(True)
        self.switched.emit()
        self.current.set_active(True, self._automatic)

    def set_automatic(self, automatic: bool) -> None:
        self._automatic = automatic
        self.current.set_active(True, automatic)

    def _show_usual(self) -> None:
        if self._document.scenario.prosumers:
            self.show(usual_market(self._document.scenario))
