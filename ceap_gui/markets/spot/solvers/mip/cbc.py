"""Runs a program in CBC, through python-mip."""

import math
import threading
from typing import Any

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


def run(
    program: SpotProgram, seconds: float, relaxed: bool = False, most_nodes: int | None = None
) -> Verdict:
    """With `most_nodes`, a small program only branches: cuts and preprocessing cost more than they save.

    Every run has a new model, because one that was stopped gives wrong answers when it is resumed.
    """
    with _LOCK:
        model = _model(program)
        try:
            return _verdict(model, program, seconds, relaxed, most_nodes)
        finally:
            model.solver = None  # each names the other, and CBC's memory should not wait for a collection


def _verdict(
    model: Any, program: SpotProgram, seconds: float, relaxed: bool, most_nodes: int | None
) -> Verdict:
    if relaxed or not program.binaries:
        status = model.optimize(relax=True)
    else:
        status = _branch(model, program, seconds, most_nodes)
    if status in (_Status.INFEASIBLE, _Status.INT_INFEASIBLE):
        return Verdict("infeasible")
    if status == _Status.NO_SOLUTION_FOUND:
        return Verdict("stopped")
    if status not in (_Status.OPTIMAL, _Status.FEASIBLE):
        return Verdict("failed")
    values = ffi.unpack(cbclib.Cbc_getColSolution(model.solver._model), len(program.costs))
    if status == _Status.OPTIMAL:
        return Verdict("optimal", values, float(model.objective_value))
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


def _branch(model: Any, program: SpotProgram, seconds: float, most_nodes: int | None) -> Any:
    model.max_mip_gap = 0.0
    model.max_mip_gap_abs = 1e-7
    model.integer_tol = model.infeas_tol = model.opt_tol = _TOLERANCE
    cbc_set_parameter(model.solver, "increment", "1e-7")  # by default it ignores improvements under 1e-5
    if program.flows_freely and len(program.constraints) > _MANY_ROWS:
        for name, value in _FOR_LARGE_GRIDS.items():
            cbc_set_parameter(model.solver, name, value)
    elif most_nodes:
        cbc_set_parameter(model.solver, "cuts", "off")
        cbc_set_parameter(model.solver, "preprocess", "off")
    # Heuristics slow the proof down, but give a search that may be cut short something to show.
    hurried = math.isfinite(seconds)
    guesses = hurried and not most_nodes and not program.has_rival
    cbc_set_parameter(model.solver, "heur", "on" if guesses else "off")
    limits = {"max_seconds": max(seconds, 0.01)} if hurried else {}
    return model.optimize(max_nodes=most_nodes or 2**30, **limits)
