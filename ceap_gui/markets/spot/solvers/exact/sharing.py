"""Shares out what tied divisible bids trade, in proportion to their sizes, as far as the cables allow.

The prices of an optimal flow say how far each net and each flow can move at no loss. Within those ranges,
the smallest share is made as large as it can be, then the next (Fujishige's decomposition).
"""

from collections.abc import Sequence
from fractions import Fraction

from ceap_gui.markets.spot.solvers.exact.concave import wanted
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market
from ceap_gui.markets.spot.solvers.exact.routes import settle_routes

Amount = int | Fraction
_MOST_PAIRS = 2000


def shared(flow: PricedFlow) -> tuple[Sequence[Amount], Sequence[Amount]]:
    """The nets and the flows."""
    sharer = _Sharer(flow)
    seen: set[int] = set()
    for node in sharer.tied:
        if node not in seen:
            group = sharer.group_of(node)
            seen.update(group)
            if sum(member in sharer.tied for member in group) > 1:
                sharer.share(group)
    if not flow.market.is_tree:
        settle_routes(flow.market, sharer.free, sharer.flows)
    return sharer.nets, sharer.flows


def could_share(market: Market, allocation: Allocation) -> bool:
    """For a tree's optimum: false if no two nodes could trade places at no loss. It takes no prices."""
    takers: dict[int | None, list[int]] = {}
    standings = market.standings(allocation.nets)
    for node, standing in enumerate(standings):
        takers.setdefault(standing.above, []).append(node)
    takers.pop(None, None)
    pairs = (
        (giver, taker)
        for giver, standing in enumerate(standings)
        if standing.below in takers
        for taker in takers[standing.below]
        if taker != giver
    )
    return any(
        count > _MOST_PAIRS or _is_free_way(market, allocation.flows, *pair)
        for count, pair in enumerate(pairs)
    )


def _is_free_way(market: Market, flows: list[int], start: int, end: int) -> bool:
    """Whether more can be sent without moving more in all. Edge n − 1 leads from node n's parent to it."""
    movement = 0
    while start != end:
        if start > end:
            start, _, capacity = market.edges[edge := start - 1]
            along = -flows[edge]
        else:
            end, _, capacity = market.edges[edge := end - 1]
            along = flows[edge]
        if along == capacity:
            return False
        movement += 1 if along >= 0 else -1
    return movement == 0


class _Sharer:
    def __init__(self, flow: PricedFlow) -> None:
        self._flow, self._arms = flow, flow.market.arms
        self.nets: list[Amount] = list(flow.nets)
        self.flows: list[Amount] = list(flow.flows)
        ranges = enumerate(map(wanted, flow.curves, flow.prices))
        self.tied = {node: (low, high) for node, (low, high) in ranges if low < high}
        self.free = flow.free_ranges()

    def group_of(self, start: int) -> list[int]:
        """The nodes joined to this one by links whose flow can change."""
        group, seen = [start], {start}
        for node in group:
            for other, edge, _ in self._arms[node]:
                if edge in self.free and other not in seen:
                    seen.add(other)
                    group.append(other)
        return group

    def share(self, group: list[int]) -> None:
        parts = [group]
        while parts:
            part = parts.pop()
            targets = self._equal_shares(part)
            fed = self._move_towards(targets)
            if fed:  # cables keep some from their share, so each side of them shares on its own
                parts += [[n for n in part if n in fed], [n for n in part if n not in fed]]

    def _equal_shares(self, part: list[int]) -> dict[int, Amount]:
        """Each node goes the same part of the way from the inner end of its range to the outer."""
        ranges = {
            node: self.tied.get(node) or wanted(self._flow.curves[node], self._flow.prices[node])
            for node in part
        }
        inner = {node: min(max(0, low), high) for node, (low, high) in ranges.items()}
        to_share = sum([self.nets[node] for node in part]) - sum(inner.values())
        widths = {node: ends[to_share > 0] - inner[node] for node, ends in ranges.items()}
        share = Fraction(to_share, sum(widths.values())) if to_share else 0
        return {node: inner[node] + share * widths[node] if widths[node] else inner[node] for node in part}

    def _move_towards(self, targets: dict[int, Amount]) -> set[int]:
        """A maximum flow from those above their target to those below. Gives the side that still lacks."""
        nets = self.nets
        while True:
            level = {node: 0 for node, target in targets.items() if nets[node] < target}
            queue = list(level)
            for node in queue:
                for other, edge, outwards in self._arms[node]:
                    if other in targets and other not in level and self._room(edge, -outwards):
                        level[other] = level[node] + 1
                        queue.append(other)
            if not any(nets[node] > targets[node] for node in queue):
                return set(level)
            for node in reversed(queue):
                for other, edge, outwards in self._arms[node]:
                    if level.get(other) == level[node] - 1 and nets[node] > targets[node]:
                        amount = min(nets[node] - targets[node], self._room(edge, outwards))
                        if not level[other]:
                            amount = min(amount, max(targets[other] - nets[other], 0))
                        self.flows[edge] += outwards * amount
                        nets[node] -= amount
                        nets[other] += amount

    def _room(self, edge: int, direction: int) -> Amount:
        if edge not in self.free:
            return 0
        low, high = self.free[edge]
        return high - self.flows[edge] if direction > 0 else self.flows[edge] - low
