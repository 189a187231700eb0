"""Runs a program in HiGHS, the second opinion beside CBC."""

import math
from itertools import accumulate

import highspy

from ceap_gui.markets.spot.solvers.mip.program import SpotProgram, Verdict

_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-7,
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_ITERATIONS_PER_VARIABLE = 20
_Status = highspy.HighsModelStatus


def run(
    program: SpotProgram, seconds: float, relaxed: bool = False, most_nodes: int | None = None
) -> Verdict:
    branches = bool(program.binaries) and not relaxed
    highs = loaded(program, branches)
    if math.isfinite(seconds):
        highs.setOptionValue("time_limit", max(seconds, 0.01))
    if most_nodes:
        highs.setOptionValue("mip_max_nodes", most_nodes)
    if relaxed:  # only a start is wanted, and at these tolerances the simplex can go round for ever
        highs.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_VARIABLE * len(program.costs))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Status.kInfeasible:
        return Verdict("infeasible")
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
        return Verdict("failed")
    solution = highs.getSolution()
    values = list(solution.col_value) if solution.value_valid else None
    if status == _Status.kOptimal:
        return Verdict("optimal", values, info.objective_function_value)
    return Verdict("stopped", values, info.mip_dual_bound if branches else -math.inf)


def loaded(program: SpotProgram, branches: bool) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(program, branches))
    return highs


def _model(program: SpotProgram, branches: bool) -> highspy.HighsLp:
    model, rows = highspy.HighsLp(), program.constraints
    model.num_col_, model.num_row_ = len(program.costs), len(rows)
    model.col_cost_, model.col_lower_, model.col_upper_ = program.costs, program.lows, program.highs
    model.row_lower_ = [row.right if row.equal else -math.inf for row in rows]
    model.row_upper_ = [row.right for row in rows]
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = [0, *accumulate(len(row.terms) for row in rows)]
    model.a_matrix_.index_ = [variable for row in rows for variable in row.terms]
    model.a_matrix_.value_ = [factor for row in rows for factor in row.terms.values()]
    if branches:
        kinds = [highspy.HighsVarType.kContinuous] * len(program.costs)
        for variable in program.binaries:
            kinds[variable] = highspy.HighsVarType.kInteger
        model.integrality_ = kinds
    return model
