"""Takes the compiled curve where it is installed and the numbers fit it."""

import os
from functools import cache
from importlib import import_module
from types import ModuleType

from ceap_gui.markets.curves.plain import Curve


@cache
def compiled() -> ModuleType | None:
    """None if no compiler was there at the installation, or if this process runs a job's second try."""
    if os.environ.get("CEAP_WITHOUT_COMPILED") == "1":
        return None
    try:
        return import_module("ceap_gui.markets.curves._compiled")
    except ImportError:
        return None


def curve_for(greatest_amount: int, greatest_value: int) -> type[Curve]:
    module = compiled()
    if module and greatest_amount <= 2**module.AMOUNT_BITS and greatest_value <= 2**module.VALUE_BITS:
        twin: type[Curve] = module.Curve
        return twin
    return Curve
