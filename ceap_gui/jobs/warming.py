"""Lets a solver process load its code while its parent is still busy."""

import importlib
from collections.abc import Iterable

from ceap_gui.markets.monitor import Monitor


def load(modules: Iterable[str], monitor: Monitor) -> None:
    for module in modules:
        importlib.import_module(module)
