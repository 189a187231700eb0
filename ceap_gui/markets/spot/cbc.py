"""The CEAP as a mixed-integer program in CBC: one binary per concave stretch, none for a concave offer."""

import math
import threading
from collections.abc import Callable, Iterable
from statistics import median
from typing import Any, NamedTuple

import mip
from mip.cbc import cbc_set_parameter

from ceap_gui.markets.monitor import Deadline, SolverError
from ceap_gui.markets.spot.clipping import Clipped, clip
from ceap_gui.markets.spot.problem import HAND_DRAWN, Problem, Solution
from ceap_gui.model.valuation import Stretch, tidy, value_at

Choice = list[int]
"""The stretch that each prosumer trades on."""

LOCK = threading.Lock()  # a Dask worker may run several solves on threads, and CBC keeps global state

_PLAIN_SEARCH_NODES = 1000

_TOLERANCE = 1e-9
_TYPICAL_VALUE = 64.0  # CBC's tolerances on the objective are absolute, so a little above 1 is sharper
_SEARCH_SHARE = 0.7  # of the time left: CBC overruns its limit, and its answer still needs settling
_Status = mip.OptimizationStatus


class _Allocation(NamedTuple):
    nets: list[float]
    flows: list[float]
    welfare: float


def solve(problem: Problem, deadline: Deadline, on_interim: Callable[[Solution], None]) -> Solution:
    clipped = clip(problem)
    if clipped is None:
        return Solution("infeasible")
    market = _Market(problem, clipped)
    if all(len(stretches) == 1 for stretches in clipped.stretches):
        best = market.settle([0] * len(problem.offers))
        return Solution("optimal", best.nets, best.flows) if best else Solution("infeasible")

    best, bound = None, math.inf
    if deadline.limited:
        best, bound = market.round_relaxation()
        on_interim(_unproved(best, bound))
    search = _Program(market, clipped.stretches)
    status = search.maximise_welfare(deadline.remaining * _SEARCH_SHARE)
    if status in (_Status.INFEASIBLE, _Status.INT_INFEASIBLE) and best is None:
        # CBC also says so when its time runs out in the first relaxation.
        return Solution("infeasible") if not search.timed_out else _unproved(None, bound)
    if status in (_Status.OPTIMAL, _Status.FEASIBLE):
        found = market.settle(search.choice())
        if found and (best is None or found.welfare >= best.welfare):
            best = found
        bound = min(bound, search.bound())
    elif not deadline.limited:
        raise SolverError(f"CBC stopped with the status {status.name}.")
    if best is None or bound - best.welfare > market.welfare_tolerance(best):
        return _unproved(best, bound)
    if len(problem.offers) <= HAND_DRAWN and any(best.flows):
        on_interim(Solution("optimal", best.nets, best.flows))
        best = market.break_ties(best, deadline)
    return Solution("optimal", best.nets, best.flows)


def _unproved(best: _Allocation | None, bound: float) -> Solution:
    known = bound if math.isfinite(bound) else None
    return Solution("feasible", best.nets, best.flows, known) if best else Solution("unknown", bound=known)


def _anchor(stretch: Stretch) -> float:
    """The amount nearest to 0. Measuring from there keeps a wide stretch's far end out of the sums."""
    return min(max(0.0, stretch[0].min), stretch[-1].max)


def _typical(sizes: Iterable[float]) -> float:
    """The median size as a power of two, which scales without rounding."""
    positive = [abs(size) for size in sizes if abs(size) > 1e-100]
    return 2.0 ** round(math.log2(median(positive))) if positive else 1.0


class _Market:
    """A clipped problem with its scales, and the linear programs around the search."""

    def __init__(self, problem: Problem, clipped: Clipped) -> None:
        self.problem = problem
        self.clipped = clipped
        rows = [row for stretches in clipped.stretches for stretch in stretches for row in stretch]
        self.energy = _typical(x for row in rows for x in (row.min, row.max))
        # A constant under a whole offer decides nothing, so it stays out of the objective.
        self.baselines = [
            value_at(nearest, _anchor(nearest))
            for nearest in (min(each, key=lambda s: abs(_anchor(s))) for each in clipped.stretches)
        ]
        changes = (
            row.at(x) - baseline
            for stretches, baseline in zip(clipped.stretches, self.baselines, strict=True)
            for stretch in stretches
            for row in stretch
            for x in (row.min, row.max)
        )
        self.money = _typical(changes) / _TYPICAL_VALUE

    def welfare_tolerance(self, allocation: _Allocation) -> float:
        return 1e-6 * self.money + 1e-10 * abs(allocation.welfare)

    def settle(self, choice: Choice) -> _Allocation | None:
        """The best allocation on the chosen stretches that moves the least energy, free of binaries."""
        chosen = [stretches[k] for stretches, k in zip(self.clipped.stretches, choice, strict=True)]
        program = _Program(self, [[stretch] for stretch in chosen])
        if program.maximise_welfare() != _Status.OPTIMAL:
            return None
        if any(program.flows()):
            program.keep_optimal_face()
            if program.minimise_movement() != _Status.OPTIMAL:
                raise SolverError("CBC lost its own optimum while removing needless flows.")
        flows = [self._clean(flow) for flow in program.flows()]
        nets = [self._snap(node, net, chosen[node]) for node, net in enumerate(program.nets())]
        return _Allocation(nets, flows, math.fsum(map(value_at, self.problem.offers, nets)))

    def break_ties(self, best: _Allocation, deadline: Deadline) -> _Allocation:
        program = _Program(self, self.clipped.stretches)
        program.require_welfare(best.welfare - self.welfare_tolerance(best))
        movement = sum(map(abs, best.flows))
        program.require_movement(movement * (1 - 1e-4))
        if program.minimise_movement(deadline.remaining * _SEARCH_SHARE) != _Status.OPTIMAL:
            return best
        other = self.settle(program.choice())
        as_good = other and other.welfare >= best.welfare - 1e-3 * self.welfare_tolerance(best)
        return other if other and as_good and sum(map(abs, other.flows)) < movement else best

    def round_relaxation(self) -> tuple[_Allocation | None, float]:
        """A quick allocation and a bound, in case the search finds nothing in its time."""
        program = _Program(self, self.clipped.stretches)
        if program.maximise_welfare(relax=True) != _Status.OPTIMAL:
            return None, math.inf
        bound = program.bound()
        idle = [min(range(len(s)), key=lambda k: abs(_anchor(s[k]))) for s in self.clipped.stretches]
        picked = program.choice()
        firm = [k if program.is_firm(node, k) else idle[node] for node, k in enumerate(picked)]
        return self.settle(picked) or self.settle(firm) or self.settle(idle), bound

    def _clean(self, amount: float) -> float:
        """Clp leaves noise of about 1e-11, which would show in an amount like 3.97."""
        short = tidy(amount, 1e6 * self.energy)
        return short if abs(short - amount) <= 1e-10 * self.energy else tidy(amount, 100 * self.energy)

    def _snap(self, node: int, net: float, stretch: Stretch) -> float:
        """Puts a net that is a rounding error off a breakpoint on it, where the value may jump."""
        net = min(max(net, stretch[0].min), stretch[-1].max)
        ends = (x for row in self.problem.offers[node] for x in (row.min, row.max))
        nearest = min(ends, key=lambda x: abs(x - net))
        close = abs(nearest - net) <= _TOLERANCE * max(abs(net), 1e-3 * self.energy)
        offer = self.problem.offers[node]
        candidate = nearest if close else self._clean(net)
        lost = value_at(offer, net) - value_at(offer, candidate)
        return candidate if lost <= 1e-6 * self.money + 1e-9 * abs(value_at(offer, net)) else net


class _Program:
    """One scaled model. Amounts are steps out from each stretch's anchor; flows are split by direction."""

    def __init__(self, market: _Market, stretches: list[list[Stretch]]) -> None:
        self._market = market
        self._model = _new_model()
        self._welfare = mip.LinExpr()
        self._picks: list[list[Any]] = []
        self._nets = [self._add_offer(*pair) for pair in zip(stretches, market.baselines, strict=True)]
        self._flows = [self._add_flow(*bounds) for bounds in market.clipped.flow_ranges]
        self._add_balances()
        self._movement = mip.xsum(variable for pair in self._flows for variable in pair)
        self.timed_out = False

    def _add_offer(self, stretches: list[Stretch], baseline: float) -> Any:
        model, energy, money = self._model, self._market.energy, self._market.money
        net = mip.LinExpr()
        picks = [model.add_var(var_type=mip.BINARY) for _ in stretches] if len(stretches) > 1 else []
        if picks:
            model.add_constr(mip.xsum(picks) == 1)
        for stretch, pick in zip(stretches, picks or [None], strict=True):
            anchor = _anchor(stretch)
            weight = 1.0 if pick is None else pick
            net += weight * (anchor / energy)
            self._welfare += weight * ((value_at(stretch, anchor) - baseline) / money)
            for row in stretch:
                outward = (1, row.max - max(row.min, anchor)), (-1, min(row.max, anchor) - row.min)
                for sign, width in outward:
                    if width > 0:
                        step = model.add_var(ub=width / energy)
                        net.add_var(step, sign)
                        self._welfare.add_var(step, sign * row.slope * energy / money)
                        if pick is not None:
                            model.add_constr(mip.LinExpr([step, pick], [1, -width / energy], sense="<"))
        self._picks.append(picks)
        return net

    def _add_flow(self, low: float, high: float) -> tuple[Any, Any]:
        energy = self._market.energy
        forward = self._model.add_var(lb=max(low, 0) / energy, ub=max(high, 0) / energy)
        backward = self._model.add_var(lb=max(-high, 0) / energy, ub=max(-low, 0) / energy)
        return forward, backward

    def _add_balances(self) -> None:
        """What a prosumer buys is what flows in less what flows out."""
        balances = [net.copy() for net in self._nets]
        for edge, (forward, backward) in zip(self._market.problem.edges, self._flows, strict=True):
            for node, sign in ((edge.source, 1), (edge.target, -1)):
                balances[node].add_var(forward, sign)
                balances[node].add_var(backward, -sign)
        for balance in balances:
            balance.sense = "="
            self._model.add_constr(balance)

    def require_welfare(self, welfare: float) -> None:
        above_baselines = welfare - math.fsum(self._market.baselines)
        self._model.add_constr(self._welfare >= above_baselines / self._market.money)

    def require_movement(self, at_most: float) -> None:
        self._model.add_constr(self._movement <= at_most / self._market.energy)

    def keep_optimal_face(self) -> None:
        """Fixes each variable whose move would cost welfare. Unlike a row on welfare, this leaks none."""
        fixed = [(v, v.x) for v in self._model.vars if abs(v.rc) > 10 * _TOLERANCE]
        for variable, value in fixed:
            variable.lb = variable.ub = value

    def maximise_welfare(self, seconds: float = math.inf, relax: bool = False) -> Any:
        return self._minimise(-self._welfare, seconds, relax)

    def minimise_movement(self, seconds: float = math.inf) -> Any:
        return self._minimise(self._movement, seconds, relax=False)

    def _minimise(self, objective: Any, seconds: float, relax: bool) -> Any:
        self._model.objective = mip.minimize(objective)
        if relax or not any(self._picks):
            return self._model.optimize(relax=True)
        clock = Deadline(max(seconds, 0.01))
        plain = len(self._picks) <= HAND_DRAWN
        status = self._branch(clock, plain)
        if plain and status not in (_Status.OPTIMAL, _Status.INFEASIBLE) and clock.remaining > 0:
            status = self._branch(clock, plain=False)
        self.timed_out = clock.remaining <= 0
        return status

    def _branch(self, clock: Deadline, plain: bool) -> Any:
        model = self._model
        for option in ("cuts", "preprocess"):
            if plain or len(self._picks) <= HAND_DRAWN:
                cbc_set_parameter(model.solver, option, "off" if plain else "on")
        # Heuristics slow the proof down, but give a search that may be cut short something to show.
        hurried = math.isfinite(clock.remaining)
        cbc_set_parameter(model.solver, "heur", "on" if hurried and not plain else "off")
        limits = {"max_seconds": max(clock.remaining, 0.01)} if hurried else {}
        return model.optimize(max_nodes=_PLAIN_SEARCH_NODES if plain else 2**30, **limits)

    def bound(self) -> float:
        model = self._model
        proved = model.status == _Status.OPTIMAL
        scaled = -float(model.objective_value if proved else model.objective_bound)
        return scaled * self._market.money + math.fsum(self._market.baselines)

    def choice(self) -> Choice:
        return [max(range(len(picks)), key=lambda k: picks[k].x, default=0) for picks in self._picks]

    def is_firm(self, node: int, stretch: int) -> bool:
        return not self._picks[node] or self._picks[node][stretch].x > 1 - 1e-6

    def nets(self) -> list[float]:
        energy = self._market.energy
        return [(net.const + sum(v.x * c for v, c in net.expr.items())) * energy for net in self._nets]

    def flows(self) -> list[float]:
        return [(forward.x - backward.x) * self._market.energy for forward, backward in self._flows]


def _new_model() -> Any:
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.threads = 0  # 1 starts a helper thread, which now and then stalls for 10 s
    model.max_mip_gap = 0.0
    model.max_mip_gap_abs = 1e-7
    model.integer_tol = model.infeas_tol = model.opt_tol = _TOLERANCE
    # By default CBC ignores improvements under 1e-5.
    cbc_set_parameter(model.solver, "increment", "1e-7")
    return model
