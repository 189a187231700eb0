"""From arrays to plans: everyone alone, slot by slot, then ever better joint plans until the time is up."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Mask
from ceap_gui.markets.auction.community import NEGLIGIBLE, Community, Plan
from ceap_gui.markets.auction.program import Program
from ceap_gui.markets.monitor import Deadline, Monitor, Progress, SolverError

_SEARCH_SHARE = 0.8  # of the time left; the rest settles what the search found
# In households × slots. One large program takes far longer than its independent parts, but a smaller one
# leaves a warm start for the joint plan.
_MOST_AT_ONCE, _GROUP = 12_000, 1000


class Plans(NamedTuple):
    alone: Plan
    sequential: Plan
    auction: Plan
    gap: float
    """How much better the best plan could be: 0 if this one is proved, and infinite if unknown."""


def plan_together(
    c: Community,
    objective: str,
    deadline: Deadline,
    monitor: Monitor,
    interim: Callable[[Plans], None] = lambda plans: None,
) -> Plans:
    """The first three steps are finished whatever the deadline."""
    monitor.progress(Progress("Planning each household alone"))
    program = Program(c) if c.demand.size <= _MOST_AT_ONCE else None
    alone = _finished_alone(c, _alone(c, program) if program else _alone_in_groups(c))
    monitor.progress(Progress("Matching slot by slot"))
    sequential = _matched(c, program, alone) if program else _matched_in_slots(c, alone)
    start, least_overload = sequential, 0.0
    if c.overloads(alone).any() or (alone.curtailed > c.curtailable + NEGLIGIBLE).any():
        monitor.progress(Progress("Relieving the links"))
        program = program or Program(c)
        relieved, least_overload = _plan_least_overload(c, program)
        start = relieved.where(c.network.fed, sequential)

    def announce(best: Plan, gap: float) -> None:
        interim(Plans(alone, sequential, best, gap))

    announce(start, math.inf)
    monitor.progress(Progress("Planning the day together"))
    if objective == "welfare":
        best, gap = _Search(c, start, least_overload, None, deadline).run(monitor, announce, program)
        return Plans(alone, sequential, best, gap)

    # Trading may spend an island's gain, but no more. If there is none, its bill is the least that fits.
    alone_bills, bill_gap = c.by_island(c.bills(alone)), 0.0
    if (c.by_island(c.bills(start)) > alone_bills + NEGLIGIBLE).any():
        cheapest = _Search(c, start, least_overload, None, Deadline(deadline.remaining / 2))
        start, bill_gap = cheapest.run(monitor, lambda best, gap: None)
    most_bills = np.maximum(alone_bills, c.by_island(c.bills(start)))
    best, gap = _Search(c, start, least_overload, most_bills, deadline).run(monitor, announce)
    if bill_gap and (most_bills > alone_bills + NEGLIGIBLE).any():
        gap = math.inf
    return Plans(alone, sequential, best, gap)


def _alone(c: Community, program: Program) -> Plan:
    """Each battery serves its own household's bill."""
    wasting_pays, sides = _prices_reward_waste(c), []
    if wasting_pays or not c.is_convex:
        exact = Program(c, meter_switches=True, battery_switches=wasting_pays)
        exact.restrict([exact.local_in, exact.local_out, exact.curtailed])
        if exact.search(exact.bill, math.inf)[0]:
            sides = program.against(*_sides(c, exact.plan(), wasting_pays))
    program.restrict([program.local_in, program.local_out, program.curtailed, *sides])
    plan = _polished(program, [program.bill])
    if plan is None:
        raise SolverError("No stand-alone plan was found for the households.")
    return plan


def _alone_in_groups(c: Community) -> Plan:
    plan = Plan(*(np.zeros(c.demand.shape) for _ in Plan._fields))
    owners = np.flatnonzero(c.charge_limit > 0)
    size = max(_GROUP // c.slots, 1)
    for start in range(0, len(owners), size):
        rows = owners[start : start + size]
        group = c.apart(rows)
        plan.battery[rows] = _alone(group, Program(group)).battery
    return plan


def _finished_alone(c: Community, plan: Plan) -> Plan:
    """Twins act alike, and exports are cut to what the links can carry."""
    for twins in c.twins:
        plan.battery[twins] = plan.battery[twins[0]]
    return plan._replace(curtailed=c.network.export_cuts(c.meters(plan)))


def _matched(c: Community, program: Program, alone: Plan) -> Plan:
    program.restrict(program.against(c.meters(alone) > 0), alone)
    return _polished(program, [program.bill]) or alone


def _matched_in_slots(c: Community, alone: Plan) -> Plan:
    market = np.zeros(c.demand.shape)
    for slot in range(c.slots):
        program = Program(c.in_slot(slot, alone))
        if plan := _polished(program, [program.bill]):
            market[:, [slot]] = plan.market
    return alone._replace(market=market)


def _plan_least_overload(c: Community, program: Program) -> tuple[Plan, float]:
    """A plan with the least overload, matched slot by slot, and that overload."""
    relief = program
    relief.restrict([relief.local_in, relief.local_out])  # who is billed does not change an overload
    objectives = [relief.overload] if _wasting_can_pay(c) else [relief.overload, relief.bill]
    guess = _polished(relief, objectives)
    if guess is None:
        relief = Program(c, battery_switches=True)
        if relief.search(relief.overload, math.inf)[0]:
            guess = relief.plan()
    if guess is not None:
        least = max(float(relief.overload @ relief.values), 0.0)
        program.restrict(program.against(c.meters(guess) > 0), guess)
        if plan := _polished(program, [program.bill]):
            return plan, least
    raise SolverError("No plan was found that relieves the links.")


def _prices_reward_waste(c: Community) -> bool:
    energy_is_a_burden = (np.minimum(c.sell, c.buy + c.fee) <= 0).any() or (c.fee < 0).any()
    return bool(c.lossy.any() and energy_is_a_burden)


def _wasting_can_pay(c: Community) -> bool:
    """Also where a battery must get rid of charge, which the links may not take."""
    must_empty = c.lossy & (c.final < c.initial)
    return _prices_reward_waste(c) or bool(must_empty[c.network.fed].any())


def _sides(c: Community, plan: Plan, of_batteries: bool) -> tuple[Mask, Mask | None]:
    """Who imports when, and perhaps who charges."""
    return c.meters(plan) > 0, plan.battery > 0 if of_batteries else None


def _polished(program: Program, objectives: list[Floats], seconds: float = math.inf) -> Plan | None:
    """Each objective breaks the ties of the one before; the last is to move the least energy."""
    deadline, plan = Deadline(seconds), None
    for costs in (*objectives, program.movement):
        if program.minimise(costs, deadline.remaining) is None:
            break
        plan = None if program.wastes_energy() else program.plan()
        program.keep_optimal_face()
    return plan


class _Search:
    """Improves on a plan that fits. With `most_bills` it seeks traded value; without, the least bill."""

    def __init__(
        self, c: Community, start: Plan, most_overload: float, most_bills: Floats | None, deadline: Deadline
    ) -> None:
        self._c, self._best, self._deadline = c, start, deadline
        self._most_overload, self._most_bills = most_overload, most_bills
        self._for_welfare = most_bills is None
        self._wasteful = _wasting_can_pay(c) or (bool(c.lossy.any()) and not self._for_welfare)
        self._floor = -math.inf  # on the costs

    def run(
        self, monitor: Monitor, announce: Callable[[Plan, float], None], warm: Program | None = None
    ) -> tuple[Plan, float]:
        """`warm` is a program without switches that has been solved before, and so solves faster."""
        c, deadline = self._c, self._deadline
        program = warm or self._program(switches=False)
        program.restrict()
        program.limit_overload(self._most_overload)
        # With one tariff, reselling gains nothing, so the plain relaxation is already exact.
        easy = self._for_welfare and c.has_one_tariff and c.is_convex and not self._wasteful
        relaxed = program if easy else self._program(switches=True)
        floor = relaxed.minimise(self._costs(relaxed), deadline.remaining)
        if floor is not None:
            self._floor = floor
            guess = _polished(relaxed, [relaxed.bill], deadline.remaining / 2) if easy else None
            self._improve(program, guess or relaxed.plan())
        if self._gap() and deadline.remaining > 0.2:
            announce(self._best, self._gap())
            monitor.progress(Progress("Searching for better plans"))
            exact = self._program(switches=True)
            found, floor = exact.search(self._costs(exact), deadline.remaining * _SEARCH_SHARE, self._best)
            self._floor = max(self._floor, floor)
            if found:
                self._improve(program, exact.plan())
        return self._best, self._gap()

    def _program(self, switches: bool) -> Program:
        return Program(
            self._c,
            meter_switches=switches,
            battery_switches=switches and self._wasteful,
            most_bills=self._most_bills,
            most_overload=self._most_overload,
        )

    def _costs(self, program: Program) -> Floats:
        return program.bill if self._for_welfare else program.lost_value

    def _island_costs(self, plan: Plan) -> Floats:
        c = self._c
        return c.by_island(c.bills(plan) if self._for_welfare else -c.at_tariff(plan.market))

    def _gap(self) -> float:
        gap = float(self._island_costs(self._best).sum()) - self._floor
        if math.isfinite(gap) and gap <= 10 * NEGLIGIBLE * (1 + abs(self._floor) / 100):
            return 0.0
        return gap

    def _improve(self, program: Program, guess: Plan) -> None:
        """Fixes who imports when as in the guess; then flips idle meters for as long as that pays."""
        costs, sides = self._costs(program), _sides(self._c, guess, self._wasteful)
        least, best_sides = math.inf, None
        while True:
            program.restrict(program.against(*sides))
            cost = program.minimise(costs, self._deadline.remaining * _SEARCH_SHARE)
            if cost is None or cost > least - NEGLIGIBLE:
                break
            least, best_sides = cost, sides
            if cost <= self._floor + NEGLIGIBLE:
                break
            sides = self._flipped(program, *sides)
        if best_sides is None:
            return
        program.restrict(program.against(*best_sides))
        objectives = [costs] if self._for_welfare else [costs, program.bill]
        if plan := _polished(program, objectives, self._deadline.remaining):
            # Island by island, since no money crosses to one that the new plan serves worse.
            better = self._island_costs(plan) < self._island_costs(self._best) - NEGLIGIBLE / 100
            self._best = plan.where(better[self._c.network.island], self._best)

    def _flipped(self, program: Program, importing: Mask, charging: Mask | None) -> tuple[Mask, Mask | None]:
        """Turns round the meters and batteries that stand at 0 and would gain on their other side."""
        plan, gains = program.plan(), program.prices < -NEGLIGIBLE
        wants_in = gains[program.local_in] | gains[program.retail_in]
        wants_out = gains[program.local_out] | gains[program.retail_out]
        idle = np.abs(self._c.meters(plan)) < NEGLIGIBLE
        importing = importing ^ (idle & np.where(importing, wants_out, wants_in))
        if charging is not None:
            wants_other = np.where(charging, gains[program.discharge], gains[program.charge])
            charging = charging ^ ((plan.battery == 0) & wants_other)
        return importing, charging
