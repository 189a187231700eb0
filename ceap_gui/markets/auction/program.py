"""The auction as a linear or mixed-integer program, in HiGHS. Each family of rows has its own method."""

import math
from typing import Any

import highspy
import numpy as np

from ceap_gui.markets.auction.community import Array, Community, Plan

_Status = highspy.HighsModelStatus
_ZERO = 1e-9
_IDLE_PRICE = 1e-7


class Program:
    """Costs are minimised. `switches` adds the binaries that forbid two opposite flows at once."""

    def __init__(
        self,
        community: Community,
        switches: bool = False,
        least_bill: float | None = None,
        wasteful: bool = False,
    ) -> None:
        self._c = c = community
        self._lower: Array = np.zeros(0)
        self._upper: Array = np.zeros(0)
        self._rows: list[tuple[Array, Array]] = []
        self._entries: list[tuple[Array, Array, Array]] = []
        self._row_count = 0
        self._rows_fixed = False
        self._lossy: Array = None
        shape = c.demand.shape
        most_in, most_out = (
            np.maximum(c.demand + c.charge_limit, 0),
            np.maximum(c.discharge_limit - c.demand, 0),
        )
        self.can_flip = (most_in > 0) & (most_out > 0)
        self.charge, self.discharge = (
            self._columns(shape, 0, limit) for limit in (c.charge_limit, c.discharge_limit)
        )
        self.local_in, self.retail_in, self.local_out, self.retail_out = (
            self._columns(shape, 0, most) for most in (most_in, most_in, most_out, most_out)
        )
        self.forward, self.backward = (
            self._columns((len(c.ends), c.slots), 0, c.link_limits) for _ in range(2)
        )
        self._add_meters()
        self._add_storage()
        self._add_balances()
        self.switches = np.zeros(0, int)
        if switches:
            self._add_sides(most_in, most_out)
        if switches and wasteful:
            self._add_battery_sides()
        self.bill = self._costs(
            (self.retail_in, c.buy + c.fee), (self.retail_out, -c.sell), (self.local_in, c.fee)
        )
        self.lost_value = self._costs((self.local_in, -c.buy), (self.local_out, c.sell))
        # Slightly dearer as the day goes on, so that of two equal plans the earlier trade is chosen.
        late = 1 + np.arange(c.slots) * 1e-3
        self.movement = self._costs(
            *((each, late) for each in (self.local_in, self.local_out, self.forward, self.backward)),
            (self.charge, 1),
            (self.discharge, 1),
        )
        if least_bill is not None:
            used = np.flatnonzero(self.bill)
            self._entries.append(
                (
                    np.repeat(self._new_rows(np.array([-math.inf]), np.array([least_bill])), len(used)),
                    used,
                    self.bill[used],
                )
            )
        self._highs = self._load()
        self.values: Array = None

    def _columns(self, shape: tuple[int, ...], lower: Array, upper: Array) -> Array:
        first = len(self._lower)
        self._lower = np.append(self._lower, np.broadcast_to(lower, shape))
        self._upper = np.append(self._upper, np.broadcast_to(upper, shape))
        return np.arange(first, len(self._lower)).reshape(shape)

    def _new_rows(self, lower: Array, upper: Array) -> Array:
        lower, upper = np.broadcast_arrays(lower, upper)
        self._rows.append((lower.ravel(), upper.ravel()))
        self._row_count += lower.size
        return np.arange(self._row_count - lower.size, self._row_count).reshape(lower.shape)

    def _put(self, rows: Array, *terms: tuple[Array, Array]) -> None:
        for columns, factors in terms:
            r, k, f = (each.ravel() for each in np.broadcast_arrays(rows, columns, factors))
            self._entries.append((r, k, f))

    def _costs(self, *terms: tuple[Array, Array]) -> Array:
        costs = np.zeros(len(self._lower))
        for columns, factors in terms:
            costs[columns] = factors
        return costs

    def _add_meters(self) -> None:
        inward = (self.local_in, 1), (self.retail_in, 1), (self.discharge, 1)
        self._put(
            self._new_rows(self._c.demand, self._c.demand),
            *inward,
            (self.local_out, -1),
            (self.retail_out, -1),
            (self.charge, -1),
        )

    def _add_storage(self) -> None:
        c = self._c
        lower, upper = (np.repeat(limit, c.slots, axis=1) for limit in (c.reserve, c.capacity))
        for bound in (lower, upper):
            bound[:, -1:] = np.where(np.isnan(c.final), bound[:, -1:], c.final)
        level = self._columns(c.demand.shape, lower, upper)
        start = c.initial * (np.arange(c.slots) == 0)
        rows = self._new_rows(start, start)
        self._put(rows, (level, 1), (self.charge, -c.efficiency), (self.discharge, 1 / c.efficiency))
        self._put(rows[:, 1:], (level[:, :-1], -1))

    def _add_balances(self) -> None:
        c = self._c
        zero = np.zeros((1 if c.ignore_links else c.node_count, c.slots))
        rows = self._new_rows(zero, zero)
        self._put(rows[0] if c.ignore_links else rows[c.nodes], (self.local_in, -1), (self.local_out, 1))
        for end, sign in ((0, -1), (1, 1)):
            self._put(rows[c.ends[:, end]], (self.forward, sign), (self.backward, -sign))

    def _add_sides(self, most_in: Array, most_out: Array) -> None:
        """A household imports (1) or exports (0), and so cannot resell. The last row only tightens."""
        flips = self.can_flip
        demand, none = self._c.demand[flips], np.full(int(flips.sum()), -math.inf)
        self.switches = importing = self._columns(demand.shape, 0, 1)
        imports = (self.local_in[flips], 1), (self.retail_in[flips], 1)
        exports = (self.local_out[flips], 1), (self.retail_out[flips], 1)
        self._put(self._new_rows(none, 0), *imports, (importing, -most_in[flips]))
        self._put(self._new_rows(none, most_out[flips]), *exports, (importing, most_out[flips]))
        self._put(self._new_rows(none, 0), *imports, (self.charge[flips], -1), (importing, -demand))

    def _add_battery_sides(self) -> None:
        """Where wasting energy pays, a lossy battery must not charge and discharge at once."""
        c = self._c
        lossy = np.broadcast_to((c.efficiency < 1) & (c.charge_limit > 0), c.demand.shape)
        up, down = (
            np.broadcast_to(limit, lossy.shape)[lossy] for limit in (c.charge_limit, c.discharge_limit)
        )
        charging = self._columns(up.shape, 0, 1)
        self._put(self._new_rows(np.full(up.shape, -math.inf), 0), (self.charge[lossy], 1), (charging, -up))
        self._put(
            self._new_rows(np.full(up.shape, -math.inf), down), (self.discharge[lossy], 1), (charging, down)
        )
        self.switches = np.append(self.switches, charging)
        self._lossy = lossy

    def _load(self) -> Any:
        rows, columns, factors = (np.concatenate(each) for each in zip(*self._entries, strict=True))
        order = np.lexsort((rows, columns))
        order = order[factors[order] != 0]
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._lower), self._row_count
        model.col_cost_, model.col_lower_, model.col_upper_ = self.bill, self._lower, self._upper
        self._row_bounds = [np.concatenate(each) for each in zip(*self._rows, strict=True)]
        model.row_lower_, model.row_upper_ = self._row_bounds
        model.a_matrix_.start_ = np.searchsorted(columns[order], np.arange(len(self._lower) + 1))
        model.a_matrix_.index_, model.a_matrix_.value_ = rows[order], factors[order].astype(float)
        highs = highspy.Highs()
        for option, value in {
            "output_flag": False,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 1e-7,
            "primal_feasibility_tolerance": 1e-9,
            "mip_feasibility_tolerance": 1e-8,
        }.items():
            highs.setOptionValue(option, value)
        highs.passModel(model)
        return highs

    def restrict(self, zero: list[Array] | None = None, battery: Array = None) -> None:
        """Lifts earlier restrictions; then holds these columns at 0, and the batteries to this plan."""
        lower, upper = self._lower.copy(), self._upper.copy()
        for columns in zero or ():
            upper[columns] = 0
        if battery is not None:
            lower[self.charge] = upper[self.charge] = np.maximum(battery, 0)
            lower[self.discharge] = upper[self.discharge] = np.maximum(-battery, 0)
        self._highs.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)
        if self._rows_fixed:
            self._highs.changeRowsBounds(self._row_count, np.arange(self._row_count), *self._row_bounds)
            self._rows_fixed = False

    def against(self, importing: Array, charging: Array = None) -> list[Array]:
        """The columns that these sides rule out."""
        outward, inward = importing & self.can_flip, ~importing & self.can_flip
        zero = [
            self.local_out[outward],
            self.retail_out[outward],
            self.local_in[inward],
            self.retail_in[inward],
        ]
        return zero if charging is None else [*zero, self.discharge[charging], self.charge[~charging]]

    def minimise(self, costs: Array, seconds: float) -> float | None:
        """The optimum, or None if there is none or the time ran out."""
        highs = self._highs
        if seconds <= 0:
            return None
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        if highs.getModelStatus() != _Status.kOptimal:
            return None
        solution = highs.getSolution()
        self.values, self.prices, self._row_prices = (
            np.array(each) for each in (solution.col_value, solution.col_dual, solution.row_dual)
        )
        self._row_values = np.array(solution.row_value)
        return float(costs @ self.values)

    def keep_optimal_face(self) -> None:
        """Fixes whatever would cost something to move, so that the next objective only breaks ties."""
        fixed = np.flatnonzero(np.abs(self.prices) > _IDLE_PRICE)
        self._highs.changeColsBounds(len(fixed), fixed, self.values[fixed], self.values[fixed])
        tight = np.flatnonzero(
            (np.abs(self._row_prices) > _IDLE_PRICE) & (self._row_bounds[0] < self._row_bounds[1])
        )
        self._highs.changeRowsBounds(len(tight), tight, self._row_values[tight], self._row_values[tight])
        self._rows_fixed = True

    def search(self, costs: Array, seconds: float, start: Plan | None = None) -> tuple[bool, float]:
        """Branch and bound. Says whether it found a plan, and gives a lower bound on the costs."""
        highs, switches = self._highs, self.switches
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        highs.changeColsIntegrality(len(switches), switches, np.ones(len(switches), np.uint8))
        if start is not None:
            sides = (self._c.demand + start.battery > 0)[self.can_flip]
            sides = sides if self._lossy is None else np.append(sides, (start.battery > 0)[self._lossy])
            highs.setSolution(len(switches), switches, sides.astype(float))
        highs.setOptionValue("time_limit", max(seconds, 0.01))
        highs.run()
        info = highs.getInfo()
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if found:
            self.values = np.array(highs.getSolution().col_value)
        if not len(switches):
            return found, float(
                costs @ self.values
            ) if highs.getModelStatus() == _Status.kOptimal else -math.inf
        return found, float(info.mip_dual_bound)

    def plan(self) -> Plan:
        def net(first: Array, second: Array) -> Array:
            amounts = self.values[first] - self.values[second]
            return np.where(np.abs(amounts) < _ZERO, 0.0, amounts)

        return Plan(
            net(self.charge, self.discharge),
            net(self.local_in, self.local_out),
            net(self.forward, self.backward),
        )
