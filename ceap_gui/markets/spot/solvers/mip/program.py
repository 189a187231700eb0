"""The scaled MIP, as plain lists: one binary per concave stretch, and none for a concave offer."""

import math
from collections.abc import Iterable
from statistics import median
from typing import Literal, NamedTuple

from ceap_gui.markets.spot.solvers.mip.clipping import Clipped
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Problem
from ceap_gui.model.valuation import Stretch, value_at

_TYPICAL_VALUE = 64.0  # the solvers' tolerances on the objective are absolute, so a little above 1 is sharper
# The solvers' tolerances hide a choice that is this much smaller than the largest amount, or value.
_UNSEEN_AMOUNT, _UNSEEN_VALUE = 1e-6, 1e-9

Terms = dict[int, float]
"""Coefficients by variable."""


class Constraint(NamedTuple):
    terms: Terms
    equal: bool
    """Otherwise the sum is at most the right-hand side."""
    right: float


class Verdict(NamedTuple):
    """What a solver says of a program, which it minimises."""

    status: Literal["optimal", "infeasible", "stopped", "failed"]
    values: list[float] | None = None
    bound: float = -math.inf
    nodes: int = 0
    """Of CBC's search tree."""


def _anchor(stretch: Stretch) -> float:
    """The amount nearest to 0. Measuring from there keeps a wide stretch's far end out of the sums."""
    return min(max(0.0, stretch[0].min), stretch[-1].max)


def _typical(sizes: Iterable[float]) -> float:
    """The median size as a power of two, which scales without rounding."""
    positive = [abs(size) for size in sizes if abs(size) > 1e-100]
    return 2.0 ** round(math.log2(median(positive))) if positive else 1.0


class SpotProgram:
    """Minimises the negated welfare. Amounts are steps out from each stretch's anchor."""

    flows_freely = True
    """Whether capacities alone limit the flows, without physics or switches."""

    def __init__(self, problem: Problem, clipped: Clipped, toll: float = 0.0) -> None:
        """A small toll on each unit of flow keeps energy from going round loops."""
        self._stretches = clipped.stretches
        self.has_rival = False
        """Whether a good allocation is known already, so that only the best is of use."""
        self.is_only_proof = len(problem.offers) > HAND_DRAWN
        """Whether one solver's proof will be believed without another's."""
        self.costs: list[float] = []
        self.lows: list[float] = []
        self.highs: list[float] = []
        self.binaries: list[int] = []
        self.constraints: list[Constraint] = []
        # A constant under a whole offer decides nothing, so it stays out of the objective.
        nearest = (min(each, key=lambda stretch: abs(_anchor(stretch))) for each in self._stretches)
        self._baselines = [value_at(stretch, _anchor(stretch)) for stretch in nearest]
        self._amounts, self._changes = self._sizes()
        self._energy = _typical(size for each in self._amounts for size in each)
        self._money = _typical(size for each in self._changes for size in each) / _TYPICAL_VALUE
        self._picks: list[list[int]] = []
        self._steps: list[list[Terms]] = []
        offers = [self._add_offer(*pair) for pair in zip(self._stretches, self._baselines, strict=True)]
        self._flows = [self._add_flow(low, high, toll) for low, high in clipped.flow_ranges]
        self._add_balances(problem, offers)

    def _sizes(self) -> tuple[list[list[float]], list[list[float]]]:
        """For each node: the amounts at its rows' ends, and the values there above its baseline."""
        amounts, changes = [], []
        for stretches, baseline in zip(self._stretches, self._baselines, strict=True):
            ends = [(row, x) for stretch in stretches for row in stretch for x in (row.min, row.max)]
            amounts.append([abs(x) for _, x in ends])
            changes.append([abs(row.at(x) - baseline) for row, x in ends])
        return amounts, changes

    def _add_variable(self, cost: float, low: float, high: float) -> int:
        self.costs.append(cost)
        self.lows.append(low)
        self.highs.append(high)
        return len(self.costs) - 1

    def _add_offer(self, stretches: list[Stretch], baseline: float) -> tuple[Terms, float]:
        """net = Σ anchor·pick + Σ ±step, with Σ pick = 1. Gives the net's terms and its constant."""
        steps = [self._add_steps(stretch) for stretch in stretches]
        net = {step: sign for each in steps for step, sign in each.items()}
        picks: list[int] = []
        self._steps.append(steps)
        self._picks.append(picks)
        if len(stretches) == 1:
            return net, _anchor(stretches[0]) / self._energy
        for stretch, own_steps in zip(stretches, steps, strict=True):
            anchor = _anchor(stretch)
            picks.append(self._add_variable((baseline - value_at(stretch, anchor)) / self._money, 0, 1))
            if anchor:
                net[picks[-1]] = anchor / self._energy
            for step in own_steps:  # step ≤ width·pick
                self.constraints.append(Constraint({step: 1, picks[-1]: -self.highs[step]}, False, 0))
        self.binaries += picks
        self.constraints.append(Constraint(dict.fromkeys(picks, 1), True, 1))
        return net, 0.0

    def _add_steps(self, stretch: Stretch) -> Terms:
        """0 ≤ step ≤ width, for each row on either side of the anchor."""
        anchor, steps = _anchor(stretch), {}
        for row in stretch:
            for sign, width in (1.0, row.max - max(row.min, anchor)), (-1.0, min(row.max, anchor) - row.min):
                if width > 0:
                    cost = -sign * row.slope * self._energy / self._money
                    steps[self._add_variable(cost, 0, width / self._energy)] = sign
        return steps

    def _add_flow(self, low: float, high: float, toll: float) -> Terms:
        """low ≤ flow ≤ high. With a toll, flow = forward − backward."""
        low, high = low / self._energy, high / self._energy
        if not toll:
            return {self._add_variable(0, low, high): 1}
        forward = self._add_variable(toll, max(low, 0), max(high, 0))
        return {forward: 1, self._add_variable(toll, max(-high, 0), max(-low, 0)): -1}

    def _add_balances(self, problem: Problem, offers: list[tuple[Terms, float]]) -> None:
        """net + outflow − inflow = 0, at each node."""
        for edge, flow in zip(problem.edges, self._flows, strict=True):
            for variable, sign in flow.items():
                offers[edge.source][0][variable] = sign
                offers[edge.target][0][variable] = -sign
        self.constraints += [Constraint(terms, True, -constant) for terms, constant in offers]

    @property
    def is_well_scaled(self) -> bool:
        """Whether every choice is large enough for the solvers to see it beside the others."""
        choosers = [node for node, picks in enumerate(self._picks) if picks]
        for sizes, unseen in ((self._amounts, _UNSEEN_AMOUNT), (self._changes, _UNSEEN_VALUE)):
            largest = max(map(max, sizes))
            if any(0 < max(sizes[node]) < unseen * largest for node in choosers):
                return False
        return True

    @property
    def tolerance(self) -> float:
        """How far the solvers' welfare may be off."""
        return (
            1e-5 * self._money + 1e-10 * sum(map(max, self._changes)) + 1e-14 * sum(map(abs, self._baselines))
        )

    def welfare(self, objective: float) -> float:
        return -objective * self._money + math.fsum(self._baselines)

    def nets(self, values: list[float], relaxed: bool) -> list[float]:
        """Unless relaxed, each lies on the stretch that was picked."""
        nets = []
        for stretches, picks, steps in zip(self._stretches, self._picks, self._steps, strict=True):
            weights = [values[pick] for pick in picks] or [1.0]
            moves = [self._energy * _total(each, values) for each in steps]
            if relaxed:
                nets.append(sum(moves) + sum(w * _anchor(s) for w, s in zip(weights, stretches, strict=True)))
            else:
                picked = weights.index(max(weights))
                stretch = stretches[picked]
                nets.append(min(max(_anchor(stretch) + moves[picked], stretch[0].min), stretch[-1].max))
        return nets

    def flows(self, values: list[float]) -> list[float]:
        return [self._energy * _total(flow, values) for flow in self._flows]


def _total(terms: Terms, values: list[float]) -> float:
    return sum([factor * values[variable] for variable, factor in terms.items()])
