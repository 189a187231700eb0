"""Which methods clear an island, in which order, and when its answer counts as proved.

CBC goes first. Whatever it proposes is settled in exact arithmetic, and then an exact method tries to prove
or beat it. Only where that takes too long is a MIP solver's own proof believed.
"""

import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.garbage import without_collection
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers import memory
from ceap_gui.markets.spot.solvers.exact.best import Best
from ceap_gui.markets.spot.solvers.exact.floats import to_floats
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow, settle
from ceap_gui.markets.spot.solvers.exact.market import Allocation
from ceap_gui.markets.spot.solvers.exact.polish import polished
from ceap_gui.markets.spot.solvers.exact.search import Search
from ceap_gui.markets.spot.solvers.exact.sharing import Amount, shared
from ceap_gui.markets.spot.solvers.exact.slack import Slack, slack_at_prices, slack_on_tree
from ceap_gui.markets.spot.solvers.interim import Interim, News
from ceap_gui.markets.spot.solvers.mip.proposals import Engine, Proposals, engines
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Problem, Solution
from ceap_gui.markets.spot.solvers.tree import solver as tree
from ceap_gui.markets.spot.solvers.tree.messages import OverBudget, Work

_SEARCHABLE = 300
"""Nodes up to which the exact search is worth a try before a MIP solver's full search."""
_BRIEF_NODES = 200
_TIE_EFFORT, _USUAL_EFFORT, _LAST_EFFORT = 64, 256, 4096
_EARLY_SHARE = 0.2  # of a time limit, for messages before any allocation is known
_FEW_CHOICES, _CLOSEST_CHOICES = 100, 120
_FEW_CHANGES = 20
"""Beyond this many, a linear program is a quicker start than the last flow."""
_HUB = 100
"""More links than this at one node."""
_NARROW_GAP = Fraction(1, 10**6)
"""So near the bound, a hub's narrowed messages are quicker than a search for a better allocation."""
_MIP_SHARE = 0.75  # of the time left: CBC overruns its limit, and its answer still needs settling
_log = logging.getLogger(__name__)


def solve(
    problem: Problem, key: str, messages: int, deadline: Deadline, report: Callable[[Solution], None]
) -> Solution:
    """`messages` is the patience for message passing, or 0 to start with CBC. `key` names the island."""
    with without_collection(), contextlib.closing(_Solve(problem, key, deadline, report)) as island:
        return island.run(messages)


def sketch(problem: Problem, key: str) -> Solution:
    """A first allocation, for an island whose turn is still to come."""
    unlimited = Deadline(None)
    with without_collection(), contextlib.closing(_Solve(problem, key, unlimited, lambda _: None)) as island:
        return island.sketch()


class _Solve:
    def __init__(self, problem: Problem, key: str, deadline: Deadline, report: Callable[[Solution], None]):
        self._problem, self._deadline = problem, deadline
        is_large = len(problem.offers) > HAND_DRAWN
        self._interim = Interim(deadline, is_large, self._news, lambda: report(self._solution(final=False)))
        self._memory = memory.of(key)
        self._market = self._memory.translator.market(problem)
        self._folded: tree.Folded | None = None
        self._best = Best(self._market, self._interim.now_and_then)
        self._proposals = Proposals(self._best)
        self._search: Search | None = None
        self._methods: list[str] = []
        self._flow: PricedFlow | None = None
        self._effort = 1
        self._messages_outgrown = False
        self._engine = engines()[0]

    def run(self, patience: int) -> Solution:
        market, deadline = self._market, self._deadline
        early, by_messages = deadline.share(_EARLY_SHARE), patience > 0 and market.is_tree
        has_hub = len(market.bids) > _HUB and max(map(len, market.arms)) > _HUB and bool(market.choosers)
        if by_messages and not has_hub:
            self._pass_messages(patience, early)
        elif patience and not market.is_tree and market.choosers and len(market.bids) > HAND_DRAWN:
            self._fold(early)
        if (deadline.limited or by_messages) and not self._best.proved and self._best.market.choosers:
            self._find_something_good(patience if by_messages and has_hub else 0)
        if by_messages and not self._best.ties_broken:
            if not has_hub and not self._messages_outgrown:
                self._pass_messages(patience, deadline.share(0.4))  # goes on where time stopped it
            elif market.choosers:  # without choices, the exact flow is quicker than narrowing
                self._pass_narrow_messages(patience)
        if not self._best.proved:
            if self._best.market.choosers:
                self._choose(messages_tried=patience > 0)
            else:
                with self._trying(f"{self._engine} and an exact flow"):
                    self._settle_concave(folds=patience > 0)
        return self._solution(final=True)

    def sketch(self) -> Solution:
        self._searcher().round_off()
        return self._solution(final=False)

    def close(self) -> None:
        """Ends the cycles through the callbacks, so that all is freed at once."""
        vars(self).clear()

    def _note(self, method: str) -> None:
        if method not in self._methods:
            self._methods.append(method)

    @contextlib.contextmanager
    def _trying(self, method: str) -> Iterator[None]:
        """The first line shows what was running, should the process die."""
        _log.debug("Trying %s on %d nodes", method, len(self._best.market.bids))
        started = time.monotonic()
        try:
            yield
        finally:
            state = "proved" if self._is_proved() else "not proved"
            _log.debug("After %.3f s of %s: %s", time.monotonic() - started, method, state)

    def _pass_messages(self, patience: float, deadline: Deadline) -> None:
        try:
            with self._trying("messages"):
                self._best.conclude(tree.solve_tree(self._market, self._memory.work, patience, deadline))
            self._note("tree")
        except OverBudget:
            self._messages_outgrown = deadline.remaining > 0

    def _fold(self, deadline: Deadline) -> None:
        try:
            with self._trying("folding"):
                folded = tree.Folded(self._market, self._memory.work, deadline)
        except OverBudget:
            return
        before, after = (
            sum([len(bid.stretches) for bid in each.bids]) for each in (self._market, folded.core)
        )
        if after <= 2 * before:  # many blocks fold into all their sums, which are harder than the blocks
            self._folded, self._best = folded, Best(folded.core, self._interim.now_and_then)
            self._proposals = Proposals(self._best)
            if not all(bid.stretches for bid in folded.core.bids):
                self._best.conclude(None)
                self._note("tree")

    def _find_something_good(self, hub_patience: int) -> None:
        """Before anything slow, so that a time limit does not end on an empty market."""
        self._note("exact")
        self._searcher().round_off()
        self._interim.if_limited()
        if not self._best.is_good:
            self._interim.before_slow_step()
        if hub_patience and self._best.is_within(_NARROW_GAP):
            self._pass_narrow_messages(hub_patience / 4)
        if self._best.ties_broken:
            return
        if self._market.is_tree or len(self._best.market.bids) <= _SEARCHABLE or not self._best.is_good:
            self._searcher().dive(self._deadline.share(0.5))
            self._interim.if_limited()

    def _pass_narrow_messages(self, patience: float) -> None:
        """A hub's messages are long, unless all that cannot beat the best known is left out first."""
        narrow = self._searcher().narrowed()
        with contextlib.suppress(OverBudget), self._trying("narrowed messages"):
            self._best.conclude(tree.solve_tree(narrow, Work(), patience, self._deadline.share(0.5)))
            self._note("tree")

    def _settle_concave(self, folds: bool) -> None:
        market, last = self._best.market, self._memory.flow
        curves = [bid.stretches[0] for bid in market.bids]
        flow = None
        if last and market.is_edit_of(last.market) and len(curves) > HAND_DRAWN:
            flow = PricedFlow.near(market, curves, last.allocation, last.prices)
        if flow is None or flow.count_unbalanced() > _FEW_CHANGES:
            flow = PricedFlow.near(market, curves, self._concave_guess(curves, folds))
        self._memory.flow = flow if flow.balance() else None
        self._best.conclude(flow.allocation if self._memory.flow else None)
        self._flow = None if self._folded else self._memory.flow
        self._methods += [self._engine, "exact"]

    def _concave_guess(self, curves: list[Stretch], folds: bool) -> Allocation | None:
        """The linear program of the loops alone is several times quicker."""
        if folds and not self._folded and not self._market.is_tree and len(curves) > _SEARCHABLE:
            with contextlib.suppress(OverBudget):
                folded = tree.Folded(self._market, self._memory.work, self._deadline.share(_EARLY_SHARE))
                if all(len(bid.stretches) == 1 for bid in folded.core.bids):
                    core = [bid.stretches[0] for bid in folded.core.bids]
                    guess = Proposals(Best(folded.core)).guess(self._engine, core)
                    return guess and folded.unfold(guess)
        return self._proposals.guess(self._engine, curves)

    def _choose(self, messages_tried: bool) -> None:
        size, deadline = len(self._best.market.bids), self._deadline
        if size <= _SEARCHABLE:
            self._ask(self._engine, deadline.share(0.2), _BRIEF_NODES)
            self._interim.before_slow_step()
            self._confirm(messages_tried)
        else:
            self._narrow()
        for engine in engines():
            if not self._is_proved() and engine not in self._proposals.agreeing:
                self._ask(engine, deadline.share(_MIP_SHARE if engine == self._engine else 0.3))
        if not self._is_proved():
            self._search_until(2**40 if deadline.limited else _LAST_EFFORT, deadline.share(0.9))
        elif self._may_tie():
            self._search_until(_TIE_EFFORT, deadline.share(0.5))

    def _narrow(self) -> None:
        """A good allocation, found soon, rules out most of the choices."""
        search, best = self._searcher(), self._best
        if best.proved:
            return
        self._note(self._engine)
        if best.allocation is None:
            search.round_off()
            self._interim.before_slow_step()
        if not best.is_good:
            closest = Proposals(best, search.closest_choices(_CLOSEST_CHOICES), search.root)
            with self._trying(f"{self._engine} for the closest choices"):
                closest.ask(self._engine, self._deadline.share(0.3), _BRIEF_NODES, is_only_proof=False)
        if best.allocation:
            self._proposals = Proposals(best, search.narrowed(), search.root)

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
        self._interim.before_slow_step()
        with self._trying(engine):
            self._proposals.ask(engine, deadline, most_nodes, len(self._market.bids) > HAND_DRAWN)
        self._interim.if_limited()

    def _searcher(self) -> Search:
        if self._search is None:
            market = self._best.market
            if market.is_tree:
                self._search = Search(self._best, partial(tree.concave_optimum, market))
            else:
                self._search = Search(self._best, partial(self._proposals.guess_if_large, self._engine))
        return self._search

    def _search_until(self, most_effort: int, deadline: Deadline) -> None:
        best = self._best
        while self._effort <= most_effort and not best.ties_broken and deadline.remaining > 0:
            if best.proved and self._effort > _TIE_EFFORT:
                break
            self._note("exact")
            self._interim.before_slow_step()
            with self._trying(f"the exact search at effort {self._effort}"):
                self._searcher().run(self._effort, deadline)
            self._effort *= 4
            self._interim.if_limited()

    def _is_proved(self) -> bool:
        if self._best.proved or self._best.reaches_bound:
            return True
        agreeing = len(self._proposals.agreeing)
        if not agreeing:
            return False
        hand_drawn, well_scaled = len(self._market.bids) <= HAND_DRAWN, self._proposals.is_well_scaled
        if hand_drawn:
            return well_scaled and agreeing > 1
        return well_scaled or agreeing > 1

    def _news(self) -> News | None:
        objective = self._best.objective
        return None if objective is None else (self._market.lattice.steps(objective), self._is_proved())

    def _solution(self, final: bool) -> Solution:
        best, methods, proved = self._best, tuple(self._methods), self._is_proved()
        if best.allocation is None:
            return Solution("infeasible" if proved else "unknown", methods=methods)
        allocation = self._folded.unfold(best.allocation) if self._folded else best.allocation
        amounts: tuple[Sequence[Amount], Sequence[Amount]] = allocation
        if final:
            allocation, slack = self._with_slack(allocation)
            amounts = shared(self._market, allocation, slack)
        lattice, objective = self._market.lattice, best.objective
        if objective is None or allocation is not best.allocation:
            objective = self._market.objective(allocation)
        welfare = Fraction(lattice.steps(objective), lattice.per_money)
        nets, flows = to_floats(self._problem, self._market, *amounts)
        if proved:
            return Solution("optimal", nets, flows, None, methods, welfare)
        bound = math.inf if best.bound is None else lattice.money(best.bound)
        return Solution("feasible", nets, flows, min(bound, self._proposals.bound), methods, welfare)

    def _with_slack(self, allocation: Allocation) -> tuple[Allocation, Slack]:
        if self._best.ties_broken and self._market.is_tree:
            slack = slack_on_tree(self._market, allocation)
            if slack is not None:
                return allocation, slack
        flow = self._flow or self._with_ties_broken(allocation)
        return flow.allocation, slack_at_prices(flow)

    def _with_ties_broken(self, allocation: Allocation) -> PricedFlow:
        flow = settle(self._market, self._market.chosen(allocation.nets), allocation)
        assert flow is not None
        return flow if self._best.ties_broken else polished(flow, self._deadline)
