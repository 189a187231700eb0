"""Clears the day: everyone alone, then slot by slot, then ever better joint plans until the time is up."""

import math

import numpy as np

from ceap_gui.markets.auction.community import Array, Community, Plan
from ceap_gui.markets.auction.program import Program
from ceap_gui.markets.auction.result import DEFAULT_SECONDS, AuctionResult
from ceap_gui.markets.auction.settlement import settled
from ceap_gui.markets.monitor import Deadline, Monitor, Progress, SolverError
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.scenario import Scenario

_TOLERANCE = 1e-7
_SEARCH_SHARE = 0.8  # of the time left; the rest settles what the search found


def clear_day(
    scenario: Scenario, rules: Rules, time_limit: float | None = None, monitor: Monitor | None = None
) -> AuctionResult:
    return _Auction(scenario, rules, Deadline(time_limit or DEFAULT_SECONDS), monitor or Monitor()).run()


class _Auction:
    def __init__(self, scenario: Scenario, rules: Rules, deadline: Deadline, monitor: Monitor) -> None:
        self._scenario, self._rules, self._deadline, self._monitor = scenario, rules, deadline, monitor
        self._c = c = Community(scenario, rules.ignore_links)
        self._for_welfare = rules.objective == "welfare"
        self._lossy = bool(((c.efficiency < 1) & (c.charge_limit > 0)).any())
        self._wasting_pays = self._lossy and bool(
            (np.minimum(c.sell, c.buy + c.fee) <= 0).any() or (c.fee < 0).any()
        )
        self._floor = -math.inf  # on the costs

    def run(self) -> AuctionResult:
        c, left = self._c, self._deadline
        self._monitor.progress(Progress("Planning each household alone"))
        program = Program(c)
        self._alone = self._sequential = self._best = self._plan_alone(program)
        self._monitor.progress(Progress("Matching slot by slot"))
        program.restrict(program.against(c.demand + self._alone.battery > 0), self._alone.battery)
        self._sequential = self._best = self._polished(program, [program.bill], math.inf) or self._alone
        self._monitor.interim(self._result())

        self._monitor.progress(Progress("Planning the day together"))
        wasteful = self._wasting_pays or (self._lossy and not self._for_welfare)
        least_bill = None if self._for_welfare else float(c.bills(self._alone).sum())
        easy = self._for_welfare and c.has_one_tariff and c.is_convex and not wasteful
        # With one tariff, reselling gains nothing, so the plain relaxation is already exact.
        relaxed = program if easy else Program(c, True, least_bill, wasteful)
        program = program if self._for_welfare else Program(c, least_bill=least_bill)
        relaxed.restrict()
        if (floor := relaxed.minimise(self._costs(relaxed), left.remaining)) is not None:
            self._floor = floor
            guess = self._polished(relaxed, [relaxed.bill], left.remaining / 2) if easy else None
            self._improve(program, guess or relaxed.plan(), wasteful)
        if not self._proved() and left.remaining > 0.2:
            self._monitor.interim(self._result())
            self._monitor.progress(Progress("Searching for better plans"))
            search = Program(c, True, least_bill, wasteful)
            found, floor = search.search(self._costs(search), left.remaining * _SEARCH_SHARE, self._best)
            self._floor = max(self._floor, floor)
            if found:
                self._improve(program, search.plan(), wasteful)
        return self._result()

    def _costs(self, program: Program) -> Array:
        return program.bill if self._for_welfare else program.lost_value

    def _cost_of(self, plan: Plan) -> float:
        return float(
            self._c.bills(plan).sum() if self._for_welfare else -self._c.at_tariff(plan.market).sum()
        )

    def _proved(self) -> bool:
        return self._cost_of(self._best) - self._floor <= 10 * _TOLERANCE * (
            1 + abs(self._floor) / 100
        ) and math.isfinite(self._floor)

    def _result(self) -> AuctionResult:
        plans = {"alone": self._alone, "sequential": self._sequential, "auction": self._best}
        gap = 0.0 if self._proved() else self._cost_of(self._best) - self._floor
        return settled(self._scenario, self._c, self._rules, plans, gap, self._deadline.elapsed)

    def _plan_alone(self, program: Program) -> Plan:
        """These are needed whatever the time limit, since nobody may end below them."""
        c, no_market = self._c, [program.local_in, program.local_out]
        sides = []
        if self._wasting_pays or not c.is_convex:
            exact = Program(c, True, wasteful=self._wasting_pays)
            exact.restrict([exact.local_in, exact.local_out])
            if exact.search(exact.bill, math.inf)[0]:
                battery = exact.plan().battery
                sides = program.against(c.demand + battery > 0, battery > 0 if self._wasting_pays else None)
        program.restrict(no_market + sides)
        if (plan := self._polished(program, [program.bill], math.inf)) is None:
            raise SolverError("No stand-alone plan was found for the households.")
        return plan

    def _polished(self, program: Program, objectives: list[Array], seconds: float) -> Plan | None:
        """Each objective breaks the ties of the one before; the last is to move the least energy."""
        clock, plan = Deadline(seconds), None
        for costs in (*objectives, program.movement):
            if program.minimise(costs, clock.remaining) is None:
                break
            plan = program.plan()
            program.keep_optimal_face()
        return plan

    def _improve(self, program: Program, guess: Plan, wasteful: bool) -> None:
        """Fixes who imports when as in the guess; then flips idle meters for as long as that pays."""
        c, costs = self._c, self._costs(program)
        importing, charging = c.demand + guess.battery > 0, guess.battery > 0 if wasteful else None
        best, sides = math.inf, None
        while True:
            program.restrict(program.against(importing, charging))
            cost = program.minimise(costs, self._deadline.remaining * _SEARCH_SHARE)
            if cost is None or cost > best - _TOLERANCE:
                break
            best, sides, battery = cost, (importing, charging), program.plan().battery
            if cost <= self._floor + _TOLERANCE:
                break
            wants_in, wants_out = (
                np.minimum(program.prices[a], program.prices[b]) < -_TOLERANCE
                for a, b in ((program.local_in, program.retail_in), (program.local_out, program.retail_out))
            )
            importing = importing ^ (
                (np.abs(c.demand + battery) < _TOLERANCE) & np.where(importing, wants_out, wants_in)
            )
            if charging is not None:
                wants_other = (
                    np.where(charging, program.prices[program.discharge], program.prices[program.charge])
                    < -_TOLERANCE
                )
                charging = charging ^ ((battery == 0) & wants_other)
        if sides and best < self._cost_of(self._best) - _TOLERANCE:
            program.restrict(program.against(*sides))
            objectives = [costs] if self._for_welfare else [costs, program.bill]
            self._best = self._polished(program, objectives, self._deadline.remaining) or self._best
