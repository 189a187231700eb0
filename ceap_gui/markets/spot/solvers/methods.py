"""Which methods clear an island, in which order, and when its answer counts as proved.

CBC goes first. Whatever it proposes is settled in exact arithmetic, and then an exact method tries to prove
or beat it. Only where that takes too long is a MIP solver's own proof believed.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers import memory
from ceap_gui.markets.spot.solvers.exact.best import Best
from ceap_gui.markets.spot.solvers.exact.floats import to_floats
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow, settle
from ceap_gui.markets.spot.solvers.exact.market import Allocation
from ceap_gui.markets.spot.solvers.exact.polish import polished
from ceap_gui.markets.spot.solvers.exact.search import Search
from ceap_gui.markets.spot.solvers.exact.sharing import shared
from ceap_gui.markets.spot.solvers.mip.proposals import Engine, Proposals, engines
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Problem, Solution
from ceap_gui.markets.spot.solvers.tree import solver as tree
from ceap_gui.markets.spot.solvers.tree.messages import OverBudget

_SEARCHABLE = 300
"""Nodes up to which the exact search is worth a try before a MIP solver's full search."""
_BRIEF_NODES = 200
_TIE_EFFORT, _USUAL_EFFORT, _LAST_EFFORT = 64, 256, 4096
_EARLY_SHARE = 0.2  # of a time limit, for messages before any allocation is known
_FEW_CHOICES = 100
_MIP_SHARE = 0.6  # of the time left: CBC overruns its limit, and its answer still needs settling
_REPORT_EVERY_SECONDS = 0.2


def solve(
    problem: Problem, key: str, messages: int, deadline: Deadline, report: Callable[[Solution], None]
) -> Solution:
    """`messages` is the patience for message passing, or 0 to start with CBC. `key` names the island."""
    with memory.without_collection():
        return _Solve(problem, key, deadline, report).run(messages)


class _Solve:
    def __init__(self, problem: Problem, key: str, deadline: Deadline, report: Callable[[Solution], None]):
        self._problem, self._deadline, self._report = problem, deadline, report
        self._memory = memory.of(key)
        self._market = self._memory.translator.market(problem)
        self._folded: tree.Folded | None = None
        self._best = Best(self._market, self._report_now_and_then)
        self._proposals = Proposals(self._best)
        self._search: Search | None = None
        self._methods: list[str] = []
        self._effort = 1
        self._messages_outgrown = False
        self._reported = -math.inf
        self._engine = engines()[0]

    def run(self, patience: int) -> Solution:
        market, early = self._market, self._deadline.share(_EARLY_SHARE)
        if patience and market.is_tree:
            self._pass_messages(patience, early)
        elif patience and market.choosers and len(market.bids) > HAND_DRAWN:
            self._fold(early)
        if self._deadline.limited and not self._best.proved and self._best.market.choosers:
            self._find_something_good()
            if patience and market.is_tree and not self._best.proved and not self._messages_outgrown:
                self._pass_messages(patience, self._deadline.share(0.4))  # goes on where it stopped
        if not self._best.proved:
            if self._best.market.choosers:
                self._choose(messages_tried=patience > 0)
            else:
                self._settle_concave()
        return self._solution(final=True)

    def _note(self, method: str) -> None:
        if method not in self._methods:
            self._methods.append(method)

    def _pass_messages(self, patience: float, deadline: Deadline) -> None:
        try:
            self._best.conclude(tree.solve_tree(self._market, self._memory.work, patience, deadline))
            self._note("tree")
        except OverBudget:
            self._messages_outgrown = deadline.remaining > 0

    def _fold(self, deadline: Deadline) -> None:
        try:
            folded = tree.Folded(self._market, self._memory.work, deadline)
        except OverBudget:
            return
        before, after = (
            sum([len(bid.stretches) for bid in each.bids]) for each in (self._market, folded.core)
        )
        if after <= 2 * before:  # many blocks fold into all their sums, which are harder than the blocks
            self._folded, self._best = folded, Best(folded.core, self._report_now_and_then)
            self._proposals = Proposals(self._best)
            if not all(bid.stretches for bid in folded.core.bids):
                self._best.conclude(None)
                self._note("tree")

    def _find_something_good(self) -> None:
        """Before anything slow, so that a time limit does not end on an empty market."""
        self._note("exact")
        self._searcher().round_off()
        self._report_now()
        self._searcher().dive(self._deadline.share(0.5))
        self._report_now()

    def _settle_concave(self) -> None:
        market = self._best.market
        curves = [bid.stretches[0] for bid in market.bids]
        flow = settle(market, curves, self._proposals.guess(self._engine, curves))
        self._best.conclude(flow.allocation if flow else None)
        self._methods += [self._engine, "exact"]

    def _choose(self, messages_tried: bool) -> None:
        size, deadline = len(self._best.market.bids), self._deadline
        if size <= _SEARCHABLE:
            self._ask(self._engine, deadline.share(0.2), _BRIEF_NODES)
            self._confirm(messages_tried)
        elif deadline.limited:
            self._search_until(_USUAL_EFFORT, deadline.share(0.15))
        for engine in engines():
            if not self._is_proved() and engine not in self._proposals.agreeing:
                self._ask(engine, deadline.share(_MIP_SHARE if engine == self._engine else 0.3))
        if not self._is_proved():
            self._search_until(2**40 if deadline.limited else _LAST_EFFORT, deadline.share(0.9))
        elif self._may_tie():
            self._search_until(_TIE_EFFORT, deadline.share(0.5))

    def _may_tie(self) -> bool:
        """Whether a search for ties is cheap, or so many blocks share their prices that it is called for."""
        choosers = self._market.choosers
        prices = {row.slope for node in choosers for row in self._problem.offers[node]}
        return len(choosers) <= _FEW_CHOICES or len(prices) <= len(choosers) / 4

    def _confirm(self, messages_tried: bool) -> None:
        """The exact methods, from the quickest try to the longest."""
        deadline = self._deadline.share(0.5)
        by_messages = self._market.is_tree and not messages_tried
        if by_messages:
            self._pass_messages(0.1, deadline)
        self._search_until(4, deadline)
        if len(self._market.bids) > HAND_DRAWN and self._is_proved():
            return
        self._search_until(16, deadline)
        if by_messages and not self._best.ties_broken:
            self._pass_messages(5, deadline)
        self._search_until(_USUAL_EFFORT if len(self._market.bids) <= HAND_DRAWN else 64, deadline)

    def _ask(self, engine: Engine, deadline: Deadline, most_nodes: int | None = None) -> None:
        self._note(engine)
        self._proposals.ask(engine, deadline, most_nodes)
        self._report_now()

    def _searcher(self) -> Search:
        if self._search is None:
            self._search = Search(self._best, self._proposals.relaxation(self._engine))
        return self._search

    def _search_until(self, most_effort: int, deadline: Deadline) -> None:
        best = self._best
        while self._effort <= most_effort and not best.ties_broken and deadline.remaining > 0:
            if best.proved and self._effort > _TIE_EFFORT:
                break
            self._note("exact")
            self._searcher().run(self._effort, deadline)
            self._effort *= 4
            self._report_now()

    def _is_proved(self) -> bool:
        if self._best.proved:
            return True
        agreeing = len(self._proposals.agreeing)
        if not agreeing:
            return False
        hand_drawn, well_scaled = len(self._market.bids) <= HAND_DRAWN, self._proposals.is_well_scaled
        if hand_drawn:
            return well_scaled and agreeing > 1
        return well_scaled or agreeing > 1

    def _report_now_and_then(self) -> None:
        if self._deadline.elapsed - self._reported > _REPORT_EVERY_SECONDS:
            self._report_now()

    def _report_now(self) -> None:
        if self._deadline.limited and self._best.allocation:
            self._report(self._solution(final=False))
            self._reported = self._deadline.elapsed

    def _solution(self, final: bool) -> Solution:
        best, methods, proved = self._best, tuple(self._methods), self._is_proved()
        if best.allocation is None:
            return Solution("infeasible" if proved else "unknown", methods=methods)
        allocation = self._folded.unfold(best.allocation) if self._folded else best.allocation
        if final:
            flow = self._with_ties_broken(allocation)
            allocation, amounts = flow.allocation, shared(flow)
        else:
            amounts = allocation.nets, allocation.flows
        lattice = self._market.lattice
        welfare = Fraction(lattice.steps(self._market.objective(allocation)), lattice.per_money)
        nets, flows = to_floats(self._problem, self._market, *amounts)
        if proved:
            return Solution("optimal", nets, flows, None, methods, welfare)
        bound = math.inf if best.bound is None else lattice.money(best.bound)
        return Solution("feasible", nets, flows, min(bound, self._proposals.bound), methods, welfare)

    def _with_ties_broken(self, allocation: Allocation) -> PricedFlow:
        flow = settle(self._market, self._market.chosen(allocation.nets), allocation)
        assert flow is not None
        return flow if self._best.ties_broken else polished(flow, self._deadline)
