"""Solves a physical program without its binaries, for amounts and duals."""

from typing import NamedTuple

import highspy

from ceap_gui.markets.spot.solvers.mip import highs
from ceap_gui.markets.spot.solvers.physical.program import PhysicalProgram

_NO_DUAL = 1e-9


class Vertex(NamedTuple):
    values: list[float]
    duals: list[float]
    objective: float


def optimum(program: PhysicalProgram) -> Vertex | None:
    """Of the best allocations, one that trades the least: a trade that gains nothing is left out."""
    solver = highs.loaded(program, branches=False)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = solver.getSolution()
    best = Vertex(
        list(solution.col_value), list(solution.row_dual), solver.getInfo().objective_function_value
    )
    # Whatever has a dual stays where it is, which keeps the welfare without a tolerance on it.
    for column, dual in enumerate(list(solution.col_dual)):
        if abs(dual) > _NO_DUAL:
            solver.changeColBounds(column, best.values[column], best.values[column])
    for index, (row, dual) in enumerate(zip(program.constraints, best.duals, strict=True)):
        if not row.equal and abs(dual) > _NO_DUAL:
            solver.changeRowBounds(index, row.right, row.right)
    for step in program.steps:
        solver.changeColCost(step, 1.0)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return best
    return best._replace(values=list(solver.getSolution().col_value))
