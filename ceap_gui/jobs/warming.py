"""Lets a solver process load its code while its parent is still busy."""

import gc
import importlib
from collections.abc import Iterable

from ceap_gui.markets.monitor import Monitor

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def load(modules: Iterable[str], monitor: Monitor) -> None:
    for module in modules:
        importlib.import_module(module)


def load_for_one_solve(modules: Iterable[str], monitor: Monitor) -> None:
    """A process that ends with its answer would search for cycles in vain, just before it hands that in."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    load(modules, monitor)
