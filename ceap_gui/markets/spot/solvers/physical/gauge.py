"""The AC flow as a function of one island's allocation: how far each limit is exceeded, and the slopes."""

import numpy as np
from msgspec.structs import replace

from ceap_gui.markets.spot.solvers.problem import Island
from ceap_gui.model.results import Limit
from ceap_gui.model.scenario import Scenario
from ceap_gui.physics.flow import PowerFlow
from ceap_gui.physics.network import Floats, Indices, build_network

_AT_ONCE = 200
_NUDGE = 3e-4  # of the largest amount


class SortedFlow:
    """The flow of the scenario in the order of its ids, since even rounding errors can settle a tie."""

    def __init__(self, scenario: Scenario) -> None:
        prosumers = sorted(range(len(scenario.prosumers)), key=lambda i: scenario.prosumers[i].id)
        links = sorted(range(len(scenario.links)), key=lambda k: repr(scenario.links[k]))
        self.scenario = scenario
        self.place_of, self.link_of = np.argsort(prosumers), np.argsort(links)
        in_order = replace(
            scenario,
            prosumers=tuple(scenario.prosumers[i] for i in prosumers),
            links=tuple(scenario.links[k] for k in links),
        )
        self.flow = PowerFlow(build_network(in_order))


class Gauge:
    """A point is the island's nets, then its flows. A reading is positive where a limit is exceeded."""

    def __init__(self, grid: SortedFlow, island: Island) -> None:
        self._grid, network = grid, grid.flow.network
        links = [link for (link,) in island.links]
        self._places, self._links = grid.place_of[island.prosumers], grid.link_of[links]
        sources = [island.prosumers[edge.source] for edge in island.problem.edges]
        self._along = np.where(network.source[self._links] == grid.place_of[sources], 1.0, -1.0)
        offered = np.array([any(row.min or row.max for row in offer) for offer in island.problem.offers])
        movers = np.concatenate([offered & ~network.is_source[self._places], network.is_dc_line[self._links]])
        self.controls = np.flatnonzero(movers)
        """The parts of a point that the flow depends on."""
        self.limits = [
            *(Limit("low voltage", prosumer) for prosumer in island.prosumers),
            *(Limit("high voltage", prosumer) for prosumer in island.prosumers),
            *(Limit("rating", link) for link in links),
        ]

    def read(self, point: Floats) -> Floats | None:
        """None if the flow does not converge."""
        reading = self._readings(point[:, None])[:, 0]
        return None if np.isnan(reading).any() else reading

    def _readings(self, points: Floats) -> Floats:
        scenario, count = self._grid.scenario, len(self._places)
        nets = np.zeros((len(scenario.prosumers), points.shape[1]))
        carried = np.zeros((len(scenario.links), points.shape[1]))
        nets[self._places], carried[self._links] = points[:count], points[count:] * self._along[:, None]
        flows = self._grid.flow.run(nets, market_flows=carried)
        (low, high), voltage = scenario.rules.voltage_band, flows.voltage[self._places]
        readings = np.vstack([low - voltage, voltage - high, flows.loading[self._links] - 1])
        readings = np.nan_to_num(readings, nan=-1.0)  # no voltage beyond a DC line
        readings[:, ~flows.converged] = np.nan
        return readings

    def slopes(self, point: Floats, reading: Floats, rows: Indices, wanted: Floats) -> Floats:
        """By row and control. Each is nudged between 0 and what it wants, where its power factor holds."""
        at, wish = point[self.controls], wanted[self.controls]
        size = _NUDGE * (np.abs(at).max(initial=0.0) or np.abs(wish).max(initial=0.0) or 1.0)
        nudges = size * np.where(np.abs(at) > size, -np.sign(at), np.where(at + wish < 0, -1.0, 1.0))
        slopes = np.zeros((len(rows), len(at)))
        for first in range(0, len(at), _AT_ONCE):
            part = np.arange(first, min(first + _AT_ONCE, len(at)))
            points = np.tile(point[:, None], len(part))
            points[self.controls[part], part - first] += nudges[part]
            slopes[:, part] = (self._readings(points)[rows] - reading[rows, None]) / nudges[part]
        return np.nan_to_num(slopes)

    def furthest(self, safe: Floats, wanted: Floats) -> tuple[Floats, Floats] | None:
        """Towards a point whose flow does not converge, nearly the last that does, with its reading."""
        shares = np.concatenate([[0.0], np.logspace(-9, -1.5, 24), np.arange(1, 20) / 20])
        points = safe[:, None] + np.outer(wanted - safe, shares)
        readings = self._readings(points)
        converged = np.flatnonzero(~np.isnan(readings).any(axis=0))
        return (points[:, converged[-1]], readings[:, converged[-1]]) if len(converged) else None

    def broken(self, reading: Floats | None, tolerance: float) -> tuple[Limit, ...]:
        """The worst of each kind, worst first."""
        if reading is None:
            return (Limit("collapse", self.limits[0].index),)
        worst: dict[str, Limit] = {}
        for row in np.argsort(-reading, kind="stable")[: (reading > tolerance).sum()]:
            worst.setdefault(self.limits[row].kind, self.limits[row])
        return tuple(worst.values())
