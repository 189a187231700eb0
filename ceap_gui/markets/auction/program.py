"""The auction as a linear or mixed-integer program. Each family of rows has its own method."""

import math
from collections.abc import Sequence

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices, Mask
from ceap_gui.markets.auction.community import Community, Plan
from ceap_gui.markets.auction.linear import LinearModel, Term

_ZERO = 1e-9


class Program(LinearModel):
    """Its columns are by household, or link, and slot. Its objectives are costs to minimise."""

    def __init__(
        self,
        community: Community,
        *,
        meter_switches: bool = False,
        battery_switches: bool = False,
        most_bills: Floats | None = None,
        most_overload: float = math.inf,
    ) -> None:
        """Switches are the binaries that forbid two opposite flows at once. `most_bills` is by island."""
        super().__init__()
        self._c = c = community
        shape = c.demand.shape
        self._most_in = np.maximum(c.demand + c.charge_limit + c.curtailable, 0)
        self._most_out = np.maximum(c.discharge_limit - c.demand, 0)
        self._can_flip = (self._most_in > 0) & (self._most_out > 0)
        self.charge = self.add_columns(shape, 0, c.charge_limit)
        self.discharge = self.add_columns(shape, 0, c.discharge_limit)
        self.local_in = self.add_columns(shape, 0, self._most_in)
        self.retail_in = self.add_columns(shape, 0, self._most_in)
        self.local_out = self.add_columns(shape, 0, self._most_out)
        self.retail_out = self.add_columns(shape, 0, self._most_out)
        self.curtailed = self.add_columns(shape, 0, c.curtailable)
        self._bill: list[Term] = [
            (self.retail_in, c.buy + c.fee),
            (self.retail_out, -c.sell),
            (self.local_in, c.fee),
        ]
        self._add_meters()
        self._add_storage()
        self._add_island_balances()
        local_flows, overloads = self._add_links()
        self._add_overload_limit(overloads, most_overload)
        if most_bills is not None:
            self._add_bill_limits(most_bills)
        self._switched_meters = self._can_flip & meter_switches
        self._switched_batteries = np.broadcast_to(c.lossy & battery_switches, shape)
        self._switches = np.append(self._add_meter_sides(), self._add_battery_sides())

        self.bill = self.costs(*self._bill)
        self.lost_value = self.costs((self.local_in, -c.buy), (self.local_out, c.sell))
        self.overload = self.costs((overloads, 1))
        self.movement = self._movement(local_flows)
        self.load(self.bill)

    def _add_meters(self) -> None:
        """local_in + retail_in − local_out − retail_out = demand + charge − discharge + curtailed"""
        demand = self._c.demand
        rows = self.add_rows(demand.shape, demand, demand)
        self.put(rows, (self.local_in, 1), (self.retail_in, 1), (self.local_out, -1), (self.retail_out, -1))
        self.put(rows, (self.charge, -1), (self.discharge, 1), (self.curtailed, -1))

    def _add_storage(self) -> None:
        """level[t] = level[t − 1] + efficiency · charge[t] − discharge[t] / efficiency

        reserve ≤ level ≤ capacity. It starts from `initial`, and ends at `final` if there is one.
        """
        c, shape = self._c, self._c.demand.shape
        lowest = np.repeat(c.reserve, c.slots, axis=1)
        highest = np.repeat(c.capacity, c.slots, axis=1)
        has_final = ~np.isnan(c.final[:, 0])
        lowest[has_final, -1] = highest[has_final, -1] = c.final[has_final, 0]
        level = self.add_columns(shape, lowest, highest)
        start = np.zeros(shape)
        start[:, :1] = c.initial
        rows = self.add_rows(shape, start, start)
        self.put(rows, (level, 1), (self.charge, -c.efficiency), (self.discharge, 1 / c.efficiency))
        self.put(rows[:, 1:], (level[:, :-1], -1))

    def _add_island_balances(self) -> None:
        """Σ local_in = Σ local_out, in each island with a grid connection. In others the nodes see to it."""
        fed = self._c.network.fed
        islands, row_of = np.unique(self._c.network.island[fed], return_inverse=True)
        rows = self.add_rows((len(islands), self._c.slots), 0, 0)
        self.put(rows[row_of], (self.local_in[fed], -1), (self.local_out[fed], 1))

    def _add_links(self) -> tuple[Indices, Indices]:
        """At each node but a grid connection: inflow − outflow = draw. On each link: |flow| ≤ limit + over.

        With a grid connection, draw = local_in − local_out + retail_in − retail_out.
        Without one, draw = local_in − local_out, and over = 0.
        Gives the columns of the flows that are local trades, and those of the overloads.
        """
        network, slots = self._c.network, self._c.slots
        free = np.where(network.connections, math.inf, 0)[:, None]
        rows = self.add_rows((network.node_count, slots), -free, free)
        homes, fed = rows[network.homes], network.fed
        self.put(homes, (self.local_in, -1), (self.local_out, 1))
        self.put(homes[fed], (self.retail_in[fed], -1), (self.retail_out[fed], 1))

        def add_flows(ends: Indices, most: Floats | float) -> Indices:
            forward, backward = columns = self.add_columns((2, len(ends), slots), 0, most)
            self.put(rows[ends[:, 0]], (forward, -1), (backward, 1))
            self.put(rows[ends[:, 1]], (forward, 1), (backward, -1))
            return columns

        within = add_flows(network.ends, network.limits[:, None])
        over = add_flows(network.ends[network.fed_links & np.isfinite(network.limits)], math.inf)
        return within[:, ~network.fed_links], over

    def _add_overload_limit(self, overloads: Indices, most: float) -> None:
        """Σ over ≤ most, over all links and slots."""
        self._overload_row = self.add_rows((1,), -math.inf, most, (overloads.ravel(), 1))

    def _add_bill_limits(self, most: Floats) -> None:
        """Σ (buy + fee) · retail_in − sell · retail_out + fee · local_in ≤ most, in each island."""
        rows = self.add_rows(most.shape, -math.inf, most)
        self.put(rows[self._c.network.island][:, None], *self._bill)

    def _add_meter_sides(self) -> Indices:
        """A household imports (z = 1) or exports (z = 0), and so cannot resell.

        imports ≤ most_in · z
        exports ≤ most_out · (1 − z)
        imports ≤ charge + curtailed + demand · z, which only tightens the relaxation
        """
        at = self._switched_meters
        demand, most_in, most_out = self._c.demand[at], self._most_in[at], self._most_out[at]
        z = self.add_columns(demand.shape, 0, 1)
        imports = (self.local_in[at], 1), (self.retail_in[at], 1)
        exports = (self.local_out[at], 1), (self.retail_out[at], 1)
        added_demand = (self.charge[at], -1), (self.curtailed[at], -1)
        self.add_rows(z.shape, -math.inf, 0, *imports, (z, -most_in))
        self.add_rows(z.shape, -math.inf, most_out, *exports, (z, most_out))
        self.add_rows(z.shape, -math.inf, 0, *imports, *added_demand, (z, -demand))
        return z

    def _add_battery_sides(self) -> Indices:
        """A lossy battery charges (y = 1) or discharges (y = 0), and so cannot waste energy.

        charge ≤ charge_limit · y
        discharge ≤ discharge_limit · (1 − y)
        """
        at = self._switched_batteries
        up = np.broadcast_to(self._c.charge_limit, at.shape)[at]
        down = np.broadcast_to(self._c.discharge_limit, at.shape)[at]
        y = self.add_columns(up.shape, 0, 1)
        self.add_rows(y.shape, -math.inf, 0, (self.charge[at], 1), (y, -up))
        self.add_rows(y.shape, -math.inf, down, (self.discharge[at], 1), (y, down))
        return y

    def _movement(self, local_flows: Indices) -> Floats:
        """Breaks ties. It is slightly dearer as the day goes on, so that the earlier of two plans wins."""
        late = 1 + np.arange(self._c.slots) * 1e-3
        # With a grid connection, a battery's timing decides which exports are cut.
        cycling = np.where(self._c.network.fed[:, None], late, 1.0)
        trading = [(columns, late) for columns in (self.local_in, self.local_out, local_flows)]
        # Curtailing is cheaper than cycling, or a battery's losses would be used to get rid of a surplus.
        return self.costs(*trading, (self.charge, cycling), (self.discharge, cycling), (self.curtailed, 0.5))

    def limit_overload(self, most: float) -> None:
        self.cap_rows(self._overload_row, most)

    def restrict(self, zero: Sequence[Indices] = (), like: Plan | None = None) -> None:
        """Lifts earlier restrictions; then holds these columns at 0, and the meters to this plan."""
        held: list[Term] = [(columns, 0) for columns in zero]
        if like is not None:
            held.append((self.charge, np.maximum(like.battery, 0)))
            held.append((self.discharge, np.maximum(-like.battery, 0)))
            held.append((self.curtailed, like.curtailed))
        self.hold(*held)

    def against(self, importing: Mask, charging: Mask | None = None) -> list[Indices]:
        """The columns that these sides rule out."""
        no_export, no_import = importing & self._can_flip, ~importing & self._can_flip
        zero = [self.local_out[no_export], self.retail_out[no_export]]
        zero += [self.local_in[no_import], self.retail_in[no_import]]
        if charging is not None:
            zero += [self.discharge[charging], self.charge[~charging]]
        return zero

    def search(self, costs: Floats, seconds: float, start: Plan | None = None) -> tuple[bool, float]:
        """Says whether it found a plan, and gives a lower bound on the costs."""
        sides = None
        if start is not None:
            importing = self._c.meters(start)[self._switched_meters] > 0
            charging = start.battery[self._switched_batteries] > 0
            sides = np.append(importing, charging).astype(float)
        return self.branch(costs, self._switches, seconds, sides)

    def wastes_energy(self) -> bool:
        """Whether the last solution charges and discharges a lossy battery at once."""
        both = np.minimum(self.values[self.charge], self.values[self.discharge])
        return bool((self._c.lossy & (both > 10 * _ZERO)).any())

    def plan(self) -> Plan:
        values = self.values
        battery = values[self.charge] - values[self.discharge]
        market = values[self.local_in] - values[self.local_out]
        amounts = battery, market, values[self.curtailed]
        return Plan(*(np.where(np.abs(each) < _ZERO, 0.0, each) for each in amounts))
