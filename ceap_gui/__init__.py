"""CEAP GUI for scripts. The names in `__all__` are the public ones; importing them loads no Qt."""

from msgspec.structs import replace

from ceap_gui.api import (
    auction,
    derive,
    explain,
    export,
    import_files,
    roll,
    solve,
    sweep,
    with_meter,
    with_profile,
)
from ceap_gui.files.graphs import from_networkx, to_networkx
from ceap_gui.files.scenario_json import load, save
from ceap_gui.files.series.reader import read_series
from ceap_gui.markets.monitor import SolverError
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.feeders import generate
from ceap_gui.model.market_inputs import Battery, Household
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Link, Prosumer, Scenario, Units
from ceap_gui.model.valuation import Row
from ceap_gui.model.variants import variant

__version__ = "0.1.0"

__all__ = [
    "Battery",
    "Household",
    "Link",
    "Prosumer",
    "Result",
    "Row",
    "Scenario",
    "ScenarioError",
    "SolverError",
    "Units",
    "auction",
    "derive",
    "explain",
    "export",
    "from_networkx",
    "generate",
    "import_files",
    "load",
    "read_series",
    "replace",
    "roll",
    "save",
    "solve",
    "sweep",
    "to_networkx",
    "variant",
    "with_meter",
    "with_profile",
]
