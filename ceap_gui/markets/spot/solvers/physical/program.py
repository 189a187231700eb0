"""The spot program, with Kirchhoff's voltage law and with linear limits on the amounts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ceap_gui.markets.spot.solvers.mip.clipping import Clipped
from ceap_gui.markets.spot.solvers.mip.program import Constraint, SpotProgram, Terms
from ceap_gui.markets.spot.solvers.problem import Problem
from ceap_gui.model.valuation import Stretch


class Law(NamedTuple):
    """A weighted sum of flows that equals `right`, or of amounts that is at most `right`."""

    terms: Terms
    right: float


class Grid(NamedTuple):
    problem: Problem
    loops: Sequence[Law] = ()
    """On the flows, by edge."""
    limits: Sequence[Law] = ()
    """On the amounts by node, which the flows by edge follow in one numbering."""


class PhysicalProgram(SpotProgram):
    """Flows are bounded by their capacities alone, so that no dual belongs to a bound of our own making."""

    flows_freely = False

    def __init__(self, grid: Grid, stretches: list[list[Stretch]]) -> None:
        self._nets: list[int] = []
        self._net_rows: list[int] = []
        ranges = [(-edge.capacity, edge.capacity) for edge in grid.problem.edges]
        super().__init__(grid.problem, Clipped(stretches, ranges))
        flows = [next(iter(flow)) for flow in self._flows]
        for loop in grid.loops:
            self._add_law(loop, flows, equal=True)
        self._limit_rows = [self._add_law(limit, self._nets + flows, equal=False) for limit in grid.limits]

    def _add_offer(self, stretches: list[Stretch], baseline: float) -> tuple[Terms, float]:
        """The amount gets a variable, so that the dual of its definition is the price at that place."""
        terms, constant = super()._add_offer(stretches, baseline)
        net = self._add_variable(0, -math.inf, math.inf)
        self._nets.append(net)
        self._net_rows.append(len(self.constraints))
        self.constraints.append(Constraint({**terms, net: -1}, True, -constant))
        return {net: 1}, 0.0

    def _add_law(self, law: Law, variables: list[int], equal: bool) -> tuple[int, float]:
        """Gives its row, and what it was divided by."""
        size = max(map(abs, law.terms.values()), default=1.0)
        terms = {variables[index]: factor / size for index, factor in law.terms.items()}
        self.constraints.append(Constraint(terms, equal, law.right / size / self._energy))
        return len(self.constraints) - 1, size

    @property
    def steps(self) -> list[int]:
        """The variables whose sum is the energy traded, beyond the least of each stretch."""
        return [step for node in self._steps for stretch in node for step in stretch]

    def picked(self, values: list[float]) -> list[Stretch]:
        picked = []
        for stretches, picks in zip(self._stretches, self._picks, strict=True):
            weights = [values[pick] for pick in picks] or [1.0]
            picked.append(stretches[weights.index(max(weights))])
        return picked

    def prices(self, duals: list[float]) -> list[float]:
        return [-duals[row] * self._money / self._energy for row in self._net_rows]

    def limit_prices(self, duals: list[float]) -> list[float]:
        """The welfare that a unit more on the right of each limit would add."""
        return [-duals[row] * self._money / self._energy / size for row, size in self._limit_rows]
