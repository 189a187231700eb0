"""CEAP GUI for scripts. The names in `__all__` are the public ones; importing them loads no Qt."""

from msgspec.structs import replace

from ceap_gui.api import (
    auction,
    balance,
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
from ceap_gui.model.flexibility import generate_portfolio
from ceap_gui.model.market_inputs import Balancing, Battery, Device, Flexibility, Household
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Link, Prosumer, Scenario, Units
from ceap_gui.model.valuation import Row
from ceap_gui.model.variants import variant

__version__ = "0.1.0"

__all__ = [
    "Balancing",
    "Battery",
    "Device",
    "Flexibility",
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
    "balance",
    "derive",
    "explain",
    "export",
    "from_networkx",
    "generate",
    "generate_portfolio",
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
