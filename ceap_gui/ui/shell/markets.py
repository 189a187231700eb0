"""Which market the window shows. A market's view is built when it is first wanted."""

import importlib
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QWidget

from ceap_gui.jobs.markets import MARKETS, usual_market
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.solver_settings import SolverSettings


class Markets(QObject):
    built = Signal(object)
    switched = Signal()

    def __init__(self, window: QWidget, document: Document, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._document, self._actions = window, document, actions
        self.settings = SolverSettings(window, document)
        self.views: dict[str, MarketView] = {}
        self.name = ""
        self._automatic = True
        group = QActionGroup(self)
        for number, (name, market) in enumerate(MARKETS.items(), 1):
            action = actions.add(f"market-{name}", market.title, partial(self.show, name), [f"Ctrl+{number}"])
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
            module, kind = f"ceap_gui.ui.{MARKETS[name].view}".split(":")
            view = self.views[name] = getattr(importlib.import_module(module), kind)(
                self._document, self.settings, self._window
            )
            view.name = name
            view.add_commands(self._actions)
            view.market_wanted.connect(self.show)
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
