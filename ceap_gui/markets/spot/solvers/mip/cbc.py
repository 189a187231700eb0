"""Runs a program in CBC, through python-mip."""

import math
import threading
from collections.abc import Callable, Iterator
from itertools import cycle
from typing import Any

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.mip.loading import without_numpy
from ceap_gui.markets.spot.solvers.mip.program import SpotProgram, Verdict

with without_numpy():
    import mip
    from mip.cbc import cbc_set_parameter, cbclib, ffi

_LOCK = threading.Lock()  # a Dask worker may run several solves on threads, and CBC keeps global state
_TOLERANCE = 1e-9
# cffi holds a lock while it looks up a function. A model collected just then would wait for it for ever,
# unless its destructor is already known.
_DESTRUCTOR = cbclib.Cbc_deleteModel
ffi.cdef("int Cbc_getNodeCount(Cbc_Model *model);", override=True)  # python-mip leaves it out
_Status = mip.OptimizationStatus
_MANY_ROWS = 600
# On a large grid the plain cuts close the gap at the root, and these steps take most of the time for nothing.
_FOR_LARGE_GRIDS = {
    "reduceAndSplitCuts": "off",
    "reduce2AndSplitCuts": "off",
    "liftAndProjectCuts": "off",
    "preprocess": "off",
    "presolve": "off",
    "lpMethod": "dual",
}
_ONLY_BRANCHING = {"cuts": "off", "preprocess": "off"}
_ANOTHER_WAY = _FOR_LARGE_GRIDS | {"mixedIntegerRoundingCuts": "off", "probingCuts": "off"}
_CONFIRMING_NODES, _CONFIRMING_FACTOR = 500, 10
_LEAST_BETTER = 1e-5  # within `SpotProgram.tolerance`


def run(
    program: SpotProgram, seconds: float, relaxed: bool = False, most_nodes: int | None = None
) -> Verdict:
    """With `most_nodes`, a small program only branches: cuts and preprocessing cost more than they save."""
    if relaxed or not program.binaries:
        return _in_new_model(program, None)
    deadline = Deadline(seconds if math.isfinite(seconds) else None)
    is_large = program.flows_freely and len(program.constraints) > _MANY_ROWS
    only_branches = bool(most_nodes) and not is_large
    usual = _FOR_LARGE_GRIDS if is_large else _ONLY_BRANCHING if only_branches else {}

    def search(settings: dict[str, str], nodes: int | None) -> Verdict:
        return _in_new_model(
            program, lambda model: _branch(model, program, settings, deadline.remaining, nodes)
        )

    verdict = search(usual, most_nodes)
    if only_branches or not program.is_only_proof:
        return verdict
    other = _ANOTHER_WAY | ({"scaling": "off"} if program.flows_freely else {})
    return _confirmed(verdict, search, cycle([other, usual]), deadline)


def _confirmed(
    verdict: Verdict,
    search: Callable[[dict[str, str], int], Verdict],
    ways: Iterator[dict[str, str]],
    deadline: Deadline,
) -> Verdict:
    """Rounding can make a cut remove the optimum, so a proof holds once other cuts find nothing better.

    Those may be too weak for the program. The search then stops, and leaves the proof to HiGHS.
    """
    most_nodes = _CONFIRMING_NODES + _CONFIRMING_FACTOR * verdict.nodes
    while verdict.status in ("optimal", "infeasible"):
        unconfirmed = verdict._replace(status="stopped")
        if deadline.remaining <= 0:
            return unconfirmed
        below = {"cutoff": repr(verdict.bound - _LEAST_BETTER)} if verdict.values else {}
        second = search(next(ways) | below, most_nodes)
        within_limits = deadline.remaining > 0 and second.nodes < most_nodes
        if second.status == "infeasible" and within_limits:  # it also says so when time runs out
            return verdict
        if second.values is None:
            return unconfirmed
        if second.status == "optimal" and verdict.values and second.bound > verdict.bound - _LEAST_BETTER:
            return verdict
        verdict = second
    return verdict


def _in_new_model(program: SpotProgram, branch: Callable[[Any], Any] | None) -> Verdict:
    """Without `branch`, the relaxation. A model that was stopped gives wrong answers when it is resumed."""
    with _LOCK:
        model = _model(program)
        try:
            status = branch(model) if branch else model.optimize(relax=True)
            return _verdict(model, program, status, branched=bool(branch))
        finally:
            model.solver = None  # each names the other, and CBC's memory should not wait for a collection


def _verdict(model: Any, program: SpotProgram, status: Any, branched: bool) -> Verdict:
    nodes = cbclib.Cbc_getNodeCount(model.solver._model) if branched else 0
    if status in (_Status.INFEASIBLE, _Status.INT_INFEASIBLE):
        return Verdict("infeasible", nodes=nodes)
    if status == _Status.NO_SOLUTION_FOUND:
        return Verdict("stopped")
    if status not in (_Status.OPTIMAL, _Status.FEASIBLE):
        return Verdict("failed")
    values = ffi.unpack(cbclib.Cbc_getColSolution(model.solver._model), len(program.costs))
    if status == _Status.OPTIMAL:
        return Verdict("optimal", values, float(model.objective_value), nodes)
    return Verdict("stopped", values, float(model.objective_bound))


def _model(program: SpotProgram) -> Any:
    """Fills the solver directly, since python-mip's objects take longer to make than many a solve."""
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.threads = 0  # 1 starts a helper thread, which now and then stalls for 10 s
    solver, binaries = model.solver._model, set(program.binaries)
    for index, (cost, low, high) in enumerate(zip(program.costs, program.lows, program.highs, strict=True)):
        whole = b"\1" if index in binaries else b"\0"
        cbclib.Cbc_addCol(solver, b"x%d" % index, low, high, cost, whole, 0, ffi.NULL, ffi.NULL)
    for index, (terms, equal, right) in enumerate(program.constraints):
        sense = b"E" if equal else b"L"
        cbclib.Cbc_addRow(solver, b"r%d" % index, len(terms), list(terms), list(terms.values()), sense, right)
    # A relaxation is solved before python-mip applies the model's tolerances.
    cbclib.Cbc_setPrimalTolerance(solver, _TOLERANCE)
    cbclib.Cbc_setDualTolerance(solver, _TOLERANCE)
    return model


def _branch(
    model: Any, program: SpotProgram, settings: dict[str, str], seconds: float, most_nodes: int | None
) -> Any:
    model.max_mip_gap = 0.0
    model.max_mip_gap_abs = 1e-7
    model.integer_tol = model.infeas_tol = model.opt_tol = _TOLERANCE
    cbc_set_parameter(model.solver, "increment", "1e-7")  # by default it ignores improvements under 1e-5
    # These cuts remove the optimum most often, as in issue 562 of coin-or/Cbc.
    cbc_set_parameter(model.solver, "twoMirCuts", "off")
    for name, value in settings.items():
        cbc_set_parameter(model.solver, name, value)
    # Heuristics slow the proof down, but give a search that may be cut short something to show.
    hurried = math.isfinite(seconds)
    guesses = hurried and not most_nodes and not program.has_rival
    cbc_set_parameter(model.solver, "heur", "on" if guesses else "off")
    limits = {"max_seconds": max(seconds, 0.01)} if hurried else {}
    return model.optimize(max_nodes=most_nodes or 2**30, **limits)
