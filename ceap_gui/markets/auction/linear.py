"""A linear program that is built from whole arrays of columns and rows, and solved again from warm."""

import math

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ceap_gui.markets.auction.arrays import Floats, Indices

Term = tuple[Indices, ArrayLike]
"""Columns and their factors."""

_IDLE_PRICE = 1e-7
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-7,
    "primal_feasibility_tolerance": 1e-9,
    "mip_feasibility_tolerance": 1e-8,
}


def _flat(*arrays: ArrayLike) -> list[np.ndarray]:
    return [each.ravel() for each in np.broadcast_arrays(*arrays)]


class LinearModel:
    """Add columns, rows and terms; then `load`, and minimise as often as needed."""

    def __init__(self) -> None:
        self._lower: Floats = np.zeros(0)
        self._upper: Floats = np.zeros(0)
        self._row_lower: Floats = np.zeros(0)
        self._row_upper: Floats = np.zeros(0)
        self._entries: list[list[np.ndarray]] = []
        self._rows_fixed = False
        self._highs = highspy.Highs()
        self.values: Floats = np.zeros(0)
        self.prices: Floats = np.zeros(0)
        self.row_prices: Floats = np.zeros(0)

    def add_columns(self, shape: tuple[int, ...], lower: ArrayLike, upper: ArrayLike) -> Indices:
        first = len(self._lower)
        self._lower = np.append(self._lower, np.broadcast_to(lower, shape))
        self._upper = np.append(self._upper, np.broadcast_to(upper, shape))
        return np.arange(first, len(self._lower)).reshape(shape)

    def add_rows(self, shape: tuple[int, ...], lower: ArrayLike, upper: ArrayLike, *terms: Term) -> Indices:
        first = len(self._row_lower)
        self._row_lower = np.append(self._row_lower, np.broadcast_to(lower, shape))
        self._row_upper = np.append(self._row_upper, np.broadcast_to(upper, shape))
        rows = np.arange(first, len(self._row_lower)).reshape(shape)
        self.put(rows, *terms)
        return rows

    def put(self, rows: Indices, *terms: Term) -> None:
        """A column may stand only once in a row."""
        for columns, factors in terms:
            self._entries.append([each.ravel() for each in np.broadcast_arrays(rows, columns, factors)])

    def costs(self, *terms: Term) -> Floats:
        costs = np.zeros(len(self._lower))
        for columns, factors in terms:
            costs[columns] = factors
        return costs

    def load(self, costs: Floats) -> None:
        rows, columns, factors = (np.concatenate(each) for each in zip(*self._entries, strict=True))
        order = np.lexsort((rows, columns))
        order = order[factors[order] != 0]
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._lower), len(self._row_lower)
        model.col_cost_, model.col_lower_, model.col_upper_ = costs, self._lower, self._upper
        model.row_lower_, model.row_upper_ = self._row_lower, self._row_upper
        model.a_matrix_.start_ = np.searchsorted(columns[order], np.arange(len(self._lower) + 1))
        model.a_matrix_.index_, model.a_matrix_.value_ = rows[order], factors[order].astype(float)
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.passModel(model)

    def hold(self, *held: Term) -> None:
        """Lifts earlier restrictions; then holds these columns at these values."""
        lower, upper = self._lower.copy(), self._upper.copy()
        for columns, values in held:
            lower[columns] = upper[columns] = values
        self._highs.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)
        if self._rows_fixed:
            count = len(self._row_lower)
            self._highs.changeRowsBounds(count, np.arange(count), self._row_lower, self._row_upper)
            self._rows_fixed = False

    def set_columns(self, columns: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        """Changes bounds of the loaded model, until they are set again."""
        self._highs.changeColsBounds(columns.size, *_flat(columns, lower, upper))

    def set_rows(self, rows: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeRowsBounds(rows.size, *_flat(rows, lower, upper))

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    def cap_rows(self, rows: Indices, upper: float) -> None:
        self._row_upper[rows] = upper
        self._highs.changeRowsBounds(len(rows), rows, self._row_lower[rows], self._row_upper[rows])

    def minimise(self, costs: Floats, seconds: float = math.inf) -> float | None:
        """The optimum, or None if there is none or the time ran out."""
        highs = self._highs
        if seconds <= 0:
            return None
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        self.values, self.prices = np.array(solution.col_value), np.array(solution.col_dual)
        self._row_values, self.row_prices = np.array(solution.row_value), np.array(solution.row_dual)
        return float(costs @ self.values)

    def keep_optimal_face(self) -> None:
        """Fixes whatever would cost something to move, so that the next objective only breaks ties."""
        fixed = np.flatnonzero(np.abs(self.prices) > _IDLE_PRICE)
        self._highs.changeColsBounds(len(fixed), fixed, self.values[fixed], self.values[fixed])
        is_inequality = self._row_lower < self._row_upper
        tight = np.flatnonzero(is_inequality & (np.abs(self.row_prices) > _IDLE_PRICE))
        self._highs.changeRowsBounds(len(tight), tight, self._row_values[tight], self._row_values[tight])
        self._rows_fixed = True

    def branch(
        self, costs: Floats, binaries: Indices, seconds: float, start: Floats | None
    ) -> tuple[bool, float]:
        """Branch and bound. Says whether it found a solution, and gives a lower bound on the costs."""
        highs = self._highs
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), np.uint8))
        if start is not None:
            highs.setSolution(len(binaries), binaries, start)
        highs.setOptionValue("time_limit", max(seconds, 0.01))
        highs.run()
        info = highs.getInfo()
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if found:
            self.values = np.array(highs.getSolution().col_value)
        if len(binaries):
            return found, float(info.mip_dual_bound)
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return found, float(costs @ self.values)
        return found, -math.inf
