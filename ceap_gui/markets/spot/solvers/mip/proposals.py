"""Asks a MIP solver for an allocation, settles it exactly, and keeps what the solver claims."""

import math
import os
from functools import cached_property
from typing import Literal

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.exact.best import Best
from ceap_gui.markets.spot.solvers.exact.floats import guess_from, stretches_at
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow, settle
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market
from ceap_gui.markets.spot.solvers.mip.clipping import Clipped, clip
from ceap_gui.markets.spot.solvers.mip.program import SpotProgram, Verdict
from ceap_gui.markets.spot.solvers.problem import Edge, Problem

Engine = Literal["cbc", "highs"]

_TOLL = 1e-5
# Up to this many nodes, the exact flow is found sooner without a linear program to start from.
_SETTLED_UNAIDED = 60


def engines() -> list[Engine]:
    """Without CBC if the process that ran this job before has crashed, most likely in it."""
    return ["highs"] if os.environ.get("CEAP_WITHOUT_CBC") else ["cbc", "highs"]


def run(
    engine: Engine, program: SpotProgram, seconds: float, relaxed: bool = False, most_nodes: int | None = None
) -> Verdict:
    """Each takes a while to load, and may not be needed."""
    if not program.costs:
        return Verdict("failed")
    if engine == "cbc":
        from ceap_gui.markets.spot.solvers.mip.cbc import run
    else:
        from ceap_gui.markets.spot.solvers.mip.highs import run
    return run(program, seconds, relaxed, most_nodes)


class Proposals:
    def __init__(self, best: Best, narrowed: Market | None = None, near: PricedFlow | None = None) -> None:
        """Its claims are about the narrowed market, if one is given. Settling starts from `near`."""
        self._near = near
        self._best, self._market = best, narrowed or best.market
        self._claims: dict[Engine, float] = {}
        """The welfare that each solver says is the most; minus infinity for infeasible."""
        self._finished: set[Engine] = set()

    def _problem(self, curves: list[list[Stretch]]) -> Problem:
        lattice = self._market.lattice
        edges = [Edge(source, target, lattice.energy(limit)) for source, target, limit in self._market.edges]
        return Problem([lattice.rows(each) for each in curves], edges, [])

    @cached_property
    def _program(self) -> SpotProgram | None:
        problem = self._problem([bid.stretches for bid in self._market.bids])
        clipped = clip(problem)
        return SpotProgram(problem, clipped) if clipped else None

    @property
    def is_well_scaled(self) -> bool:
        return self._program is not None and self._program.is_well_scaled

    def guess(self, engine: Engine, curves: list[Stretch]) -> Allocation | None:
        """A start for the exact flow, from the linear program of concave curves."""
        problem = self._problem([[curve] for curve in curves])
        # Without binaries, wide offers do no harm.
        whole = Clipped(
            [[offer] for offer in problem.offers], [(-limit, limit) for *_, limit in problem.edges]
        )
        program = SpotProgram(problem, whole, _TOLL)
        values = run(engine, program, math.inf, relaxed=True).values
        if values is None:
            return None
        return guess_from(self._market, curves, program.nets(values, relaxed=True), program.flows(values))

    def guess_if_large(self, engine: Engine, curves: list[Stretch]) -> Allocation | None:
        return self.guess(engine, curves) if len(curves) > _SETTLED_UNAIDED else None

    def ask(self, engine: Engine, deadline: Deadline, most_nodes: int | None, is_only_proof: bool) -> None:
        program = self._program
        if program is None or deadline.remaining <= 0:
            return
        program.has_rival, program.is_only_proof = self._best.is_good, is_only_proof
        outcome = run(engine, program, deadline.remaining, most_nodes=most_nodes)
        if outcome.status == "infeasible" and deadline.remaining > 0:  # CBC also says so when time runs out
            self._claims[engine] = -math.inf
            self._finished.add(engine)
        if outcome.values is None:
            return
        curves = stretches_at(self._market, program.nets(outcome.values, relaxed=False))
        if flow := self._settled(engine, curves):
            self._best.offer(flow.allocation)
            # A solver whose own allocation does not hold is not believed about the bound either.
            self._claims[engine] = program.welfare(outcome.bound)
            if outcome.status == "optimal":
                self._finished.add(engine)

    def _settled(self, engine: Engine, curves: list[Stretch]) -> PricedFlow | None:
        if self._near:
            flow = PricedFlow.near(self._market, curves, self._near.allocation, self._near.prices)
            return flow if flow.balance() else None
        return settle(self._market, curves, self.guess_if_large(engine, curves))

    def _welfare(self) -> float:
        objective = self._best.objective
        return -math.inf if objective is None else self._market.lattice.money(objective)

    @property
    def agreeing(self) -> set[Engine]:
        """The solvers that have proved, within their tolerance, what is best known."""
        if not self._finished:
            return set()
        welfare, tolerance = self._welfare(), self._program.tolerance if self._program else 0.0
        claims = ((engine, self._claims[engine]) for engine in self._finished)
        return {engine for engine, claim in claims if claim == welfare or abs(claim - welfare) <= tolerance}

    @property
    def bound(self) -> float:
        """The lowest that a solver claims and no allocation has refuted."""
        if not self._claims or self._program is None or not self.is_well_scaled:
            return math.inf
        raised = [claim + self._program.tolerance for claim in self._claims.values()]
        return min([claim for claim in raised if claim >= self._welfare() > -math.inf], default=math.inf)
