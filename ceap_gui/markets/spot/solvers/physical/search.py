"""The best allocation on a grid with linear laws, and whether it is proved."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.mip.clipping import reachable
from ceap_gui.markets.spot.solvers.mip.proposals import Engine, engines, run
from ceap_gui.markets.spot.solvers.physical import linear
from ceap_gui.markets.spot.solvers.physical.program import Grid, PhysicalProgram
from ceap_gui.markets.spot.solvers.physical.settling import settled
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Solution
from ceap_gui.model.valuation import Stretch, concave_stretches, value_at

_BRIEF_NODES = 300
# Of the time left, since solvers overrun and their answers still need settling.
_TURN, _LAST_TURN = 0.5, 0.8


class Priced(NamedTuple):
    nets: list[float]
    flows: list[float]
    welfare: float
    prices: list[float]
    limit_prices: list[float]

    def unproved(self, bound: float | None, methods: tuple[str, ...]) -> Solution:
        return Solution("feasible", self.nets, self.flows, bound, methods, Fraction(self.welfare))


def on_stretches(grid: Grid, stretches: list[Stretch]) -> Priced | None:
    """The best allocation with each prosumer held to one concave stretch, and its duals."""
    program = PhysicalProgram(grid, [[stretch] for stretch in stretches])
    if (vertex := linear.optimum(program)) is None:
        return None
    amounts = settled(grid, stretches, program.nets(vertex.values, False), program.flows(vertex.values))
    if amounts is None:
        return None
    welfare = math.fsum(map(value_at, grid.problem.offers, amounts[0]))
    return Priced(*amounts, welfare, program.prices(vertex.duals), program.limit_prices(vertex.duals))


def _on_picks(grid: Grid, program: PhysicalProgram, values: list[float]) -> Priced | None:
    """On the picked stretches as they were offered, since the ends of clipped ones would take on duals."""
    whole = []
    for offer, picked in zip(grid.problem.offers, program.picked(values), strict=True):
        middle = (picked[0].min + picked[-1].max) / 2
        whole.append(max(concave_stretches(offer), key=lambda stretch: value_at(stretch, middle)))
    return on_stretches(grid, whole)


def with_fairest_prices(grid: Grid, found: Priced) -> Priced:
    """Where prices exist at which nobody wants another amount, they are duals of the relaxed program."""
    program = PhysicalProgram(grid, [concave_stretches(offer) for offer in grid.problem.offers])
    vertex = linear.optimum(program) if program.binaries else None
    if vertex is None or not math.isclose(program.welfare(vertex.objective), found.welfare, rel_tol=1e-9):
        return found
    return found._replace(
        prices=program.prices(vertex.duals), limit_prices=program.limit_prices(vertex.duals)
    )


def rounded_down(grid: Grid, _: Deadline) -> Priced | None:
    """Without any search: the relaxed program's amounts, each moved towards 0 until it is on offer."""
    offered = [concave_stretches(offer) for offer in grid.problem.offers]
    program = PhysicalProgram(grid, offered)
    if (vertex := linear.optimum(program)) is None:
        return None
    nets = program.nets(vertex.values, False)
    return on_stretches(grid, [_towards_zero(each, net) for each, net in zip(offered, nets, strict=True)])


def _towards_zero(stretches: list[Stretch], net: float) -> Stretch:
    def rank(stretch: Stretch) -> tuple[bool, float]:
        nearest = min(max(net, stretch[0].min), stretch[-1].max)
        return abs(nearest) > abs(net) * (1 + 1e-7) or nearest * net < 0, abs(nearest - net)

    return min(stretches, key=rank)


def thorough(grid: Grid, deadline: Deadline) -> Priced | None:
    """After a search that only the time stops, with no claim."""
    return good(grid, deadline, most_nodes=None)


def good(grid: Grid, deadline: Deadline, most_nodes: int | None = _BRIEF_NODES) -> Priced | None:
    """After a brief search, with no claim."""
    if (stretches := reachable(grid.problem)) is None:
        return None
    if all(len(each) == 1 for each in stretches):
        whole = [concave_stretches(offer) for offer in grid.problem.offers]
        if all(len(each) == 1 for each in whole):
            return on_stretches(grid, [each[0] for each in whole])
    program = PhysicalProgram(grid, stretches)
    values = run("highs", program, deadline.share(_TURN).remaining, most_nodes=most_nodes).values
    return None if values is None else _on_picks(grid, program, values)


def best(
    grid: Grid, known: Priced | None, deadline: Deadline, report: Callable[[Priced], None]
) -> tuple[Solution, Priced | None]:
    """A solver is believed only if its own allocation settles and nothing beats it."""
    if (stretches := reachable(grid.problem)) is None:
        return Solution("infeasible"), None
    program = PhysicalProgram(grid, stretches)
    tolerance, small = program.tolerance, len(stretches) <= HAND_DRAWN
    needed = 2 if small or not program.is_well_scaled else 1
    claims: list[tuple[float, bool]] = []  # the most welfare, and whether the search finished
    asked: list[Engine] = []
    proved = False
    for engine in engines():
        if proved or deadline.remaining <= 0:
            break
        asked.append(engine)
        turn = deadline.share(_TURN if engine == "cbc" else _LAST_TURN)
        verdict = run(engine, program, turn.remaining)
        if verdict.status == "infeasible" and turn.remaining > 0:  # CBC also says so when time runs out
            claims.append((-math.inf, True))
        elif verdict.values is not None and (found := _on_picks(grid, program, verdict.values)):
            claims.append((program.welfare(verdict.bound), verdict.status == "optimal"))
            if known is None or found.welfare > known.welfare:
                report(known := found)
        welfare = known.welfare if known else -math.inf
        agreeing = sum(
            done and (claim == welfare or abs(claim - welfare) <= tolerance) for claim, done in claims
        )
        proved = agreeing >= needed and (program.is_well_scaled or not small)
    if known is None:
        return Solution("infeasible" if proved else "unknown", methods=tuple(asked)), None
    raised = [claim + tolerance for claim, _ in claims if program.is_well_scaled]
    bound = min((claim for claim in raised if claim >= known.welfare), default=math.inf)
    solution = known.unproved(bound, tuple(asked))
    return (solution._replace(status="optimal", bound=None) if proved else solution), known
