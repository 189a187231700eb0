"""Branch and bound over the stretches, in whole numbers, on any grid.

A node of the search gives each undecided offer its concave hull, and finds the best flow. The bound is then
worked out from that flow's prices and the true offers, so it holds however the hulls were rounded.
"""

from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.exact.best import Best
from ceap_gui.markets.spot.solvers.exact.concave import (
    cut,
    distance,
    holder,
    hull,
    nearest,
    surplus,
    value_on,
)
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow, settle
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Bid, Market
from ceap_gui.markets.spot.solvers.exact.matching import matching_switches
from ceap_gui.markets.spot.solvers.exact.narrowing import doubts, narrowed
from ceap_gui.markets.spot.solvers.exact.sums import Sums

# Work is counted in nodes of the grid that were handled, so that the same file always gives the same result.
_WORK_PER_EFFORT = 8_000
_PIECES_PER_EFFORT = 4_000
_MOST_PIECES = 2**18
# Just above the tables, trying every choice is cheaper than finding a flow for each.
_BLIND_LEVELS = 12
_MANY_CHOICES = 30
_LONGEST_DIVE = 100_000


class _Branch(NamedTuple):
    bound: int
    flow: PricedFlow
    """The last flow on the way here, and the nodes that were still undecided in it."""
    undecided: list[int]
    decisions: tuple[tuple[int, Stretch], ...] = ()
    """Those taken since."""
    depth: int = 0
    chosen: Stretch = (0, 0, 0, [])
    keeps_flow: bool = True
    """Whether that flow fits those decisions."""


def _within_reach(market: Market) -> Market:
    """Without the amounts that a node's own links cannot carry, which would lift its hull."""
    bids = market.bids[:]
    for node in market.choosers:
        reach = sum([market.edges[edge][2] for _, edge, _ in market.arms[node]])
        stretches = bids[node].stretches
        if any(each[0] < -reach or each[1] > reach for each in stretches):
            kept = [cut(each, -reach, reach) for each in stretches if distance(each, 0) <= reach]
            bids[node] = Bid(kept or stretches[:1])
    return Market(market.lattice, bids, market.edges)


def _is_blind(depth: int, sums: Sums) -> bool:
    return sums.first_table - _BLIND_LEVELS < depth < sums.first_table


def _needs_no_flow(branch: _Branch, sums: Sums) -> bool:
    return _is_blind(branch.depth, sums) or (branch.keeps_flow and branch.depth < len(sums.order))


class Search:
    def __init__(self, best: Best, guess: Callable[[list[Stretch]], Allocation | None]) -> None:
        """`guess` gives a start for the best flow of some concave curves, if it can."""
        self._best, self._market = best, _within_reach(best.market)
        self._work = 0
        hulls = [hull(bid.stretches) for bid in self._market.bids]
        self.root = settle(self._market, hulls, guess(hulls))
        if self.root is None:
            best.conclude(None)
        else:
            best.bound = self._assess(self.root, self._market.choosers)[0]

    def round_off(self) -> None:
        """Takes the first quick allocation that balances, for a search that may be cut short."""
        for flow in self._roundings(self.root) if self.root else ():
            if flow.balance():
                self._best.offer(flow.allocation)
                return

    def _roundings(self, root: PricedFlow) -> Iterator[PricedFlow]:
        """From the nearest to the relaxation, to one in which no block trades."""
        bids, choosers = self._market.bids, self._market.choosers

        def rounded(idle: Collection[int]) -> PricedFlow:
            flow = root.copy()
            for node in choosers:
                flow.set_curve(node, nearest(bids[node].stretches, 0 if node in idle else root.nets[node]))
            return flow

        yield rounded(())
        matched = rounded(())
        for switch in matching_switches(matched):
            matched.set_curve(switch.node, switch.stretch)
        yield matched
        yield rounded(set(self._assess(root, choosers)[1]))
        resting = rounded(set(choosers))
        # So far from the root, it may be less work to start from no flow at all.
        yield min(resting, PricedFlow.near(self._market, resting.curves[:]), key=PricedFlow.count_unbalanced)

    def narrowed(self) -> Market:
        """The market without what cannot be part of an allocation as good as the best known."""
        best = self._best
        if self.root is None or best.objective is None or best.bound is None:
            return self._market
        return narrowed(self._market, self.root.prices, best.bound - best.objective)

    def closest_choices(self, count: int) -> Market:
        """The market with all other choices made as the relaxation's prices suggest."""
        if self.root is None or len(losses := doubts(self._market, self.root.prices)) <= count:
            return self._market
        return narrowed(self._market, self.root.prices, losses[count], trims=False)

    def dive(self, deadline: Deadline) -> None:
        """A short search for blocks that add up, where rounding off has found little or nothing."""
        self._explore_by_sums(False, 1, _WORK_PER_EFFORT + 10 * len(self._market.bids), deadline.share(0.5))
        if not self._best.is_within(Fraction(1, 100)):
            self._explore_by_sums(True, 16, _WORK_PER_EFFORT + self._dive_work(), deadline)

    def _dive_work(self) -> int:
        return min(2 * len(self._market.choosers) * len(self._market.bids), _LONGEST_DIVE)

    def run(self, effort: int, deadline: Deadline) -> None:
        """Searches from the start, first by the largest loose offer, then with the bound of the sums."""
        best, root = self._best, self.root
        if root is None or best.bound is None or best.ties_broken:
            return
        work = effort * _WORK_PER_EFFORT
        self._explore(_Branch(best.bound, root, self._market.choosers), None, work, deadline)
        if len(self._market.choosers) > _MANY_CHOICES:
            self._explore_by_sums(True, effort, work + self._dive_work(), deadline)
        self._explore_by_sums(False, effort, work, deadline)

    def _explore_by_sums(self, by_size: bool, effort: int, work: int, deadline: Deadline) -> None:
        best, root = self._best, self.root
        if root is None or best.bound is None or best.ties_broken or deadline.remaining <= 0:
            return
        gap = None if best.objective is None else best.bound - best.objective
        sums = Sums(root, gap, min(effort * _PIECES_PER_EFFORT, _MOST_PIECES), deadline, by_size)
        self._explore(
            _Branch(best.bound, root, self._market.choosers, chosen=sums.start), sums, work, deadline
        )

    def _explore(self, start: _Branch, sums: Sums | None, work: int, deadline: Deadline) -> None:
        """Branches that can at most tie in welfare wait until the welfare is proved."""
        best, stack = self._best, [start]
        ties: list[_Branch] = []
        self._work, seeking_welfare = 0, True
        while stack or ties:
            if not stack:
                best.proved, seeking_welfare = True, False
                stack, ties = ties[::-1], []
            if self._work > work or deadline.remaining <= 0:
                return
            branch = stack.pop()
            if not best.is_beaten_by(branch.bound):
                continue
            if seeking_welfare and not best.has_less_welfare_than(branch.bound):
                ties.append(branch)
            elif sums and _needs_no_flow(branch, sums):
                stack += self._children_by_sums(branch, sums)
            else:
                stack += self._solve(branch, sums)
        best.proved = best.ties_broken = True

    def _solve(self, branch: _Branch, sums: Sums | None) -> list[_Branch]:
        """The branch's children, with the most promising last."""
        flow = branch.flow.copy()
        for node, stretch in branch.decisions:
            flow.set_curve(node, stretch)
        balanced = flow.balance()
        self._work += flow.work // 2 + len(flow.nets)
        if not balanced:
            return []
        decided = {node for node, _ in branch.decisions}
        undecided = [node for node in branch.undecided if node not in decided]
        bound, loose = self._assess(flow, undecided)
        if not loose:
            self._best.offer(flow.allocation)
            return []
        if sums:
            solved = _Branch(min(bound, branch.bound), flow, undecided, (), branch.depth, branch.chosen)
            return self._children_by_sums(solved, sums) if self._best.is_beaten_by(bound) else []
        node = max(loose, key=lambda node: flow.curves[node][1] - flow.curves[node][0])
        stretches = self._market.bids[node].stretches
        gains = [surplus(stretch, flow.prices[node]) for stretch in stretches]
        others = bound - max(gains)
        children = [
            _Branch(others + gain, flow, undecided, ((node, stretch),))
            for stretch, gain in zip(stretches, gains, strict=True)
        ]
        self._work += len(children)
        return sorted(children, key=lambda child: -distance(child.decisions[0][1], flow.nets[node]))

    def _children_by_sums(self, branch: _Branch, sums: Sums) -> list[_Branch]:
        node, depth, children = sums.order[branch.depth], branch.depth + 1, []
        for stretch in self._market.bids[node].stretches:
            chosen = sums.with_choice(branch.chosen, node, stretch)
            bound, work = sums.bound(chosen, depth)
            self._work += 1 + work // 4
            if bound is not None and self._best.is_beaten_by(bound):
                decisions = (*branch.decisions, (node, stretch))
                fits = branch.keeps_flow and not distance(stretch, branch.flow.nets[node])
                children.append(_Branch(bound, branch.flow, branch.undecided, decisions, depth, chosen, fits))
        if depth >= sums.first_table:
            children.sort(key=lambda child: child.bound)
        elif _is_blind(depth, sums) or len({self._market.lattice.steps(c.bound) for c in children}) == 1:
            children.sort(key=lambda child: -sums.off_centre(child.chosen, depth))
        else:
            children.sort(key=lambda child: -distance(child.decisions[-1][1], branch.flow.nets[node]))
        return [child._replace(bound=min(child.bound, branch.bound)) for child in children]

    def _assess(self, flow: PricedFlow, undecided: list[int]) -> tuple[int, list[int]]:
        """The bound at a flow's prices, and the loose nodes: those whose hull is above their offer there."""
        surpluses = list(map(surplus, flow.curves, flow.prices))
        loose = []
        for node in undecided:
            stretches, price, net = self._market.bids[node].stretches, flow.prices[node], flow.nets[node]
            surpluses[node] = top = max([surplus(stretch, price) for stretch in stretches])
            stretch = holder(stretches, net)
            # A hull's slopes are rounded by less than 1, so its values by less than its width.
            rounding = flow.curves[node][1] - flow.curves[node][0]
            if stretch is None or value_on(stretch, net) - price * net < top - rounding:
                loose.append(node)
        return sum(surpluses) + flow.link_surplus(), loose
