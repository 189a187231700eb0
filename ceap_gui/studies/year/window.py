"""The linear program of the hours in view. It is built once, and solved day after day from warm."""

import math
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices, Mask
from ceap_gui.markets.auction.linear import LinearModel, Term
from ceap_gui.markets.monitor import SolverError
from ceap_gui.studies.year.homes import Batteries
from ceap_gui.studies.year.zones import Zones

ZERO = 1e-7
NUDGE = 1e-5
"""A cost that only breaks ties, beside prices of about 1."""
_OVERLOAD_COST = 1e4


class PricesInView(NamedTuple):
    """By tariff and slot."""

    buy: Floats
    sell: Floats
    fee: Floats


class Window(LinearModel):
    """Batteries and links. A subclass adds who pays what, and then calls `load`."""

    def __init__(self, batteries: Batteries, slots: int) -> None:
        super().__init__()
        self.batteries, self.slots = batteries, slots
        shape = len(batteries.capacity), slots
        self.charge = self.add_columns(shape, 0, batteries.most_in[:, None])
        self.discharge = self.add_columns(shape, 0, batteries.most_out[:, None])
        self.level = self.add_columns(shape, batteries.reserve[:, None], batteries.capacity[:, None])
        self._add_storage()
        self._overloads = self.add_columns((0,), 0, 0)

    def _add_storage(self) -> None:
        """level[t] = level[t − 1] + efficiency · charge[t] − discharge[t] / efficiency"""
        kept = self.batteries.efficiency[:, None]
        terms: list[Term] = [(self.level, 1), (self.charge, -kept), (self.discharge, 1 / kept)]
        self._storage = self.add_rows(self.level.shape, 0, 0, *terms)
        self.put(self._storage[:, 1:], (self.level[:, :-1], -1))

    def add_zones(self, zones: Zones, energy: float) -> Indices:
        """In each zone without a grid connection: inflow − outflow = draw, with |flow| ≤ limit + over."""
        free = np.where(zones.connected, math.inf, 0)[:, None]
        rows = self.add_rows((zones.count, self.slots), -free, free)
        limits = zones.limits[:, None] / energy
        flows = self.add_columns((len(limits), self.slots), -limits, limits)
        fed_ends = zones.ends[zones.links_fed]
        self._overloads = forward, backward = self.add_columns((2, len(fed_ends), self.slots), 0, math.inf)
        for ends, columns, sign in ((zones.ends, flows, 1), (fed_ends, forward, 1), (fed_ends, backward, -1)):
            self.put(rows[ends[:, 0]], (columns, -sign))
            self.put(rows[ends[:, 1]], (columns, sign))
        return rows

    def start_from(self, levels: Floats, known: int) -> None:
        """Batteries stand still after the `known` slots, where the period has ended."""
        self.set_rows(self._storage[:, 0], levels, levels)
        running = np.arange(self.slots) < known
        self.set_columns(self.charge, 0, self.batteries.most_in[:, None] * running)
        self.set_columns(self.discharge, 0, self.batteries.most_out[:, None] * running)

    def storage_costs(self, buy: Floats, sell: Floats, known: int, goes_on: bool) -> list[Term]:
        """`buy` and `sell` are by battery. What is left at the end is worth a little more than selling it."""
        kept, last_day = self.batteries.efficiency, slice(known // 2, known)
        worth = np.minimum(
            1.02 * sell[:, last_day].mean(axis=1) / kept, 0.98 * buy[:, :known].min(axis=1) * kept
        )
        left_over = np.maximum(worth, 0) if goes_on else 0
        return [(self.charge, NUDGE), (self.level[:, -1], -left_over), (self._overloads, _OVERLOAD_COST)]

    def opposites(self) -> list[tuple[list[Indices], list[Indices], Mask]]:
        """Pairs of flows that must not run at once, and the rows in which that matters."""
        return [([self.charge], [self.discharge], self.batteries.efficiency < 1)]

    def solve(self, costs: Floats) -> float:
        """Where the relaxation runs opposite flows at once, each keeps to its side. Gives what that costs."""
        bound = cost = self._minimum(costs)
        for _ in self.opposites():
            if not self._keep_to_sides():
                break
            cost = self._minimum(costs)
        return max(cost - bound, 0.0)

    def _minimum(self, costs: Floats) -> float:
        cost = self.minimise(costs)
        if cost is None:
            self.forget_basis()
            cost = self.minimise(costs)
        if cost is None:
            raise SolverError("No plan was found for the batteries.")
        return cost

    def _keep_to_sides(self) -> bool:
        changed = False
        for first, second, rows in self.opposites():
            ones, others = (np.sum([self.values[each] for each in side], axis=0) for side in (first, second))
            if (np.minimum(ones, others)[rows] > ZERO).any():
                changed, takes_first = True, ones >= others
                for side, barred in ((first, ~takes_first), (second, takes_first)):
                    for columns in side:
                        self.set_columns(columns[barred & rows[:, None]], 0, 0)
        return changed

    @property
    def battery(self) -> Floats:
        return self.values[self.charge] - self.values[self.discharge]
