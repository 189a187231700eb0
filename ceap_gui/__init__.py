"""CEAP GUI for scripts. The names in `__all__` are the public ones; importing them loads no Qt.

They load on first use, so that a solver process can move its pipes, and the window can be ready to report
a broken library, before anything else is imported.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from msgspec.structs import replace

    from ceap_gui.api.experiments import misreport, whole_units
    from ceap_gui.api.files import export, import_files
    from ceap_gui.api.households import derive, fill_year, readings, roll, roll_days, with_meter, with_profile
    from ceap_gui.api.markets import auction, balance
    from ceap_gui.api.physics import best_switches, flow, with_typical_cables
    from ceap_gui.api.scenarios import at, convert, variant
    from ceap_gui.api.spot import explain, solve, sweep
    from ceap_gui.api.studies import best_size, investments, year
    from ceap_gui.files.graphs import from_networkx, to_networkx
    from ceap_gui.files.scenario_json import load, save
    from ceap_gui.files.series.reader import read_series
    from ceap_gui.markets.monitor import SolverError
    from ceap_gui.model.base import ScenarioError
    from ceap_gui.model.electrical import Circuit, Terminal
    from ceap_gui.model.market_inputs import (
        Balancing,
        Battery,
        Device,
        Flexibility,
        Household,
        Roof,
        Rules,
        Use,
    )
    from ceap_gui.model.results import Result
    from ceap_gui.model.scenario import Link, Prosumer, Scenario, Units
    from ceap_gui.model.valuation import Row
    from ceap_gui.samples.feeders import generate
    from ceap_gui.samples.portfolios import generate_portfolio

__version__ = "0.2.0"

__all__ = [
    "Balancing",
    "Battery",
    "Circuit",
    "Device",
    "Flexibility",
    "Household",
    "Link",
    "Prosumer",
    "Result",
    "Roof",
    "Row",
    "Rules",
    "Scenario",
    "ScenarioError",
    "SolverError",
    "Terminal",
    "Units",
    "Use",
    "at",
    "auction",
    "balance",
    "best_size",
    "best_switches",
    "convert",
    "derive",
    "explain",
    "export",
    "fill_year",
    "flow",
    "from_networkx",
    "generate",
    "generate_portfolio",
    "import_files",
    "investments",
    "load",
    "misreport",
    "read_series",
    "readings",
    "replace",
    "roll",
    "roll_days",
    "save",
    "solve",
    "sweep",
    "to_networkx",
    "variant",
    "whole_units",
    "with_meter",
    "with_profile",
    "with_typical_cables",
    "year",
]

_HOMES = {
    "msgspec.structs": ["replace"],
    "ceap_gui.api.scenarios": ["at", "convert", "variant"],
    "ceap_gui.api.spot": ["explain", "solve", "sweep"],
    "ceap_gui.api.experiments": ["misreport", "whole_units"],
    "ceap_gui.api.physics": ["best_switches", "flow", "with_typical_cables"],
    "ceap_gui.api.markets": ["auction", "balance"],
    "ceap_gui.api.studies": ["best_size", "investments", "year"],
    "ceap_gui.api.households": [
        "derive",
        "fill_year",
        "readings",
        "roll",
        "roll_days",
        "with_meter",
        "with_profile",
    ],
    "ceap_gui.api.files": ["export", "import_files"],
    "ceap_gui.files.graphs": ["from_networkx", "to_networkx"],
    "ceap_gui.files.scenario_json": ["load", "save"],
    "ceap_gui.files.series.reader": ["read_series"],
    "ceap_gui.markets.monitor": ["SolverError"],
    "ceap_gui.model.base": ["ScenarioError"],
    "ceap_gui.model.electrical": ["Circuit", "Terminal"],
    "ceap_gui.samples.feeders": ["generate"],
    "ceap_gui.samples.portfolios": ["generate_portfolio"],
    "ceap_gui.model.market_inputs": [
        "Balancing",
        "Battery",
        "Device",
        "Flexibility",
        "Household",
        "Roof",
        "Rules",
        "Use",
    ],
    "ceap_gui.model.results": ["Result"],
    "ceap_gui.model.scenario": ["Link", "Prosumer", "Scenario", "Units"],
    "ceap_gui.model.valuation": ["Row"],
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
