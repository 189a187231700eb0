"""Takes each island from its best allocation on capacities alone to its best within the physics."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.physical import rounds, search
from ceap_gui.markets.spot.solvers.physical.gauge import Gauge, SortedFlow
from ceap_gui.markets.spot.solvers.physical.loops import link_by_link, loops_of, with_voltage_law
from ceap_gui.markets.spot.solvers.physical.needs import require_ac_data, require_reactances
from ceap_gui.markets.spot.solvers.physical.program import Grid
from ceap_gui.markets.spot.solvers.physical.search import Priced
from ceap_gui.markets.spot.solvers.problem import Island, Solution
from ceap_gui.model.base import MAX_NUMBER
from ceap_gui.model.results import Limit, Place
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Row, must_trade, tidy
from ceap_gui.physics.check import VOLTAGE_TOLERANCE
from ceap_gui.physics.network import build_network

Report = Callable[["IslandOutcome"], None]


class IslandOutcome(NamedTuple):
    island: Island
    """The one whose edges the solution's flows are on."""
    solution: Solution
    broken: tuple[Limit, ...] = ()
    places: tuple[Place, ...] = ()


class Physics:
    """Refuses a scenario that lacks the data."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._ac = scenario, scenario.rules.physics == "ac"
        self._network = network = build_network(scenario)
        self._limits = [math.inf if link.limit >= MAX_NUMBER else link.limit for link in scenario.links]
        weights = network.reactance
        if self._ac:
            require_ac_data(network)
            fed = network.is_fed[network.source]
            # The market's own flows are lossless. Split by impedance, they are nearest to the real ones.
            weights = np.where(fed, np.abs(network.impedance) * network.ratio * network.megawatts, weights)
            self._limits = np.where(fed, self._limits, np.minimum(self._limits, network.rating)).tolist()
        self._weights: list[float] = weights.tolist()

    @cached_property
    def _flow(self) -> SortedFlow:
        return SortedFlow(self._scenario)

    def task(self, island: Island) -> "IslandTask | None":
        """None where capacities are all that count."""
        network, links = self._network, [link for bundle in island.links for link in bundle]
        fed = self._ac and bool(network.is_fed[island.prosumers].any())
        apart = link_by_link(network, island, self._limits)
        loops = loops_of(network, apart, self._weights)
        derated = any(
            self._limits[link] < min(self._scenario.links[link].limit, MAX_NUMBER) for link in links
        )
        offered = any(self._scenario.prosumers[each].offer for each in island.prosumers)
        if not (fed or (offered and (loops or derated))):
            return None
        on_loops = {apart.links[edge][0] for loop in loops for edge in loop}
        require_reactances(network, sorted(link for link in on_loops if math.isnan(self._weights[link])))
        grid = with_voltage_law(network, apart, loops, self._weights)
        return IslandTask(island, apart, grid, Gauge(self._flow, apart) if fed else None, self._scenario)


class IslandTask(NamedTuple):
    bundled: Island
    island: Island
    grid: Grid
    gauge: Gauge | None
    scenario: Scenario

    def idle(self) -> IslandOutcome:
        """Nobody trades, if the offers and the physics allow that."""
        offers = self.grid.problem.offers
        found = None if any(map(must_trade, offers)) else _carrying(self.grid, [0.0] * len(offers))
        if found is None or self._breaks(found.nets, found.flows):
            return IslandOutcome(self.island, Solution("unknown"))
        return IslandOutcome(self.island, found.unproved(None, ()))

    def _breaks(self, nets: list[float], flows: list[float]) -> tuple[Limit, ...]:
        if self.gauge is None:
            return ()
        return self.gauge.broken(self.gauge.read(np.array(nets + flows)), 0.99 * VOLTAGE_TOLERANCE)

    def solve(self, free: Solution, deadline: Deadline, report: Report) -> IslandOutcome:
        """`free` is the best on capacities alone, and so bounds the welfare."""
        if free.nets is None:
            return IslandOutcome(self.bundled, free) if free.status == "infeasible" else self.idle()
        flows, overloaded = self._split(free)
        broken = self._breaks(free.nets, flows or [0.0] * len(self.grid.problem.edges))
        if flows is not None and not overloaded and not broken:
            passing = IslandOutcome(self.island, free._replace(flows=flows))
            if free.status == "optimal" or self.gauge:
                return passing
            report(passing)  # and the time that is left may find a better one
            searched = self._by_dc(free, (), deadline, lambda _: None)
            return (
                searched if searched.solution.nets and searched.solution.welfare >= free.welfare else passing
            )
        if self.gauge and not broken and self._is_all_ac():
            return IslandOutcome(self.bundled, free)  # the real flows fit, although the lossless ones do not
        if self.gauge is None:
            return self._by_dc(free, overloaded, deadline, report)
        wanted = np.array(free.nets + (flows or [0.0] * len(self.grid.problem.edges)))
        return self._by_ac(self.gauge, free, wanted, broken or overloaded, deadline, report)

    def _is_all_ac(self) -> bool:
        circuits = (self.scenario.links[link].electrical for (link,) in self.island.links)
        return not any(circuit and circuit.dc_line for circuit in circuits)

    def _split(self, free: Solution) -> tuple[list[float] | None, tuple[Limit, ...]]:
        """The flows that the voltage law gives these amounts, and the links that they overload."""
        assert free.nets is not None
        edges = self.grid.problem.edges
        if not edges:
            return [], ()
        if found := _carrying(self.grid, free.nets):
            return found.flows, ()
        unlimited = self.grid.problem._replace(edges=[edge._replace(capacity=math.inf) for edge in edges])
        if (found := _carrying(self.grid._replace(problem=unlimited), free.nets)) is None:
            return None, ()
        loads = sorted(
            (-abs(f) / e.capacity, k) for k, (f, e) in enumerate(zip(found.flows, edges, strict=True))
        )
        return found.flows, tuple(Limit("split", self.island.links[k][0]) for load, k in loads if load < -1)

    def _by_dc(
        self, free: Solution, broken: tuple[Limit, ...], deadline: Deadline, report: Report
    ) -> IslandOutcome:
        def tell(found: Priced) -> None:
            report(self._outcome(free, found.unproved(None, ()), found, broken))

        known = search.good(self.grid, deadline) if deadline.limited else None
        if known:
            tell(known)
        solution, found = search.best(self.grid, known, deadline, tell)
        if found:
            found = search.with_fairest_prices(self.grid, found)
        elif solution.status == "unknown":
            solution = self.idle().solution._replace(methods=solution.methods)
        return self._outcome(free, solution, found, broken)

    def _by_ac(
        self,
        gauge: Gauge,
        free: Solution,
        wanted: np.ndarray,
        broken: tuple[Limit, ...],
        deadline: Deadline,
        report: Report,
    ) -> IslandOutcome:
        def tell(found: Priced) -> None:
            report(self._outcome(free, found.unproved(None, ("highs",)), found, broken))

        passed, idle = rounds.best_passing(self.grid, gauge, wanted, deadline, tell), self.idle().solution
        if passed is None or (idle.nets is not None and idle.welfare > passed.found.welfare):
            return self._outcome(free, idle._replace(methods=("highs",)), None, broken)
        return self._outcome(free, passed.found.unproved(None, ("highs",)), passed.found, broken, passed)

    def _outcome(
        self,
        free: Solution,
        solution: Solution,
        found: Priced | None,
        broken: tuple[Limit, ...],
        passed: rounds.Passed | None = None,
    ) -> IslandOutcome:
        solution = solution._replace(methods=free.methods + solution.methods)
        if solution.nets is None or free.nets is None:
            return IslandOutcome(self.island, solution, broken)
        if solution.status != "optimal":
            ceiling = float(free.welfare) if free.status == "optimal" else free.bound
            bounds = [bound for bound in (solution.bound, ceiling) if bound is not None]
            solution = solution._replace(bound=min(bounds, default=None))
        dearest = max((abs(price) for price in found.prices), default=0.0) if found else 0.0
        places = []
        assert solution.nets is not None
        for node, (wish, net) in enumerate(zip(free.nets, solution.nets, strict=True)):
            limit, sign = None, math.copysign(1, wish)
            trades_for_others = self.scenario.prosumers[self.island.prosumers[node]].is_grid_connection
            if wish and not (self.gauge and trades_for_others) and sign * (wish - net) > 1e-9 * abs(wish):
                limit = (passed and passed.holding_back(node, sign)) or next(iter(broken), None)
            places.append(Place(wish, tidy(found.prices[node], 1000 * dearest) if found else None, limit))
        return IslandOutcome(self.island, solution, broken, tuple(places))


def _carrying(grid: Grid, nets: list[float]) -> Priced | None:
    return search.on_stretches(grid, [(Row(net, net, 0.0),) for net in nets])
