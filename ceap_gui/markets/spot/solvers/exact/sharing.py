"""Shares out what tied divisible bids trade, in proportion to their sizes, as far as the cables allow.

Within the slack of an optimum, the smallest share is made as large as it can be, then the next (Fujishige's
decomposition).
"""

from collections.abc import Sequence
from fractions import Fraction

from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market
from ceap_gui.markets.spot.solvers.exact.routes import settle_routes
from ceap_gui.markets.spot.solvers.exact.slack import Slack

Amount = int | Fraction


def shared(market: Market, optimum: Allocation, slack: Slack) -> tuple[Sequence[Amount], Sequence[Amount]]:
    """The nets and the flows."""
    sharer = _Sharer(market, optimum, slack)
    seen: set[int] = set()
    for node in slack.nets:
        if node not in seen:
            group = sharer.group_of(node)
            seen.update(group)
            if sum(member in slack.nets for member in group) > 1:
                sharer.share(group)
    if not market.is_tree:
        settle_routes(market, slack.flows, sharer.flows)
    return sharer.nets, sharer.flows


class _Sharer:
    def __init__(self, market: Market, optimum: Allocation, slack: Slack) -> None:
        self._arms, self._optimum = market.arms, optimum
        self._tied, self._free = slack
        self.nets: list[Amount] = list(optimum.nets)
        self.flows: list[Amount] = list(optimum.flows)

    def group_of(self, start: int) -> list[int]:
        """The nodes joined to this one by links whose flow can change."""
        group, seen = [start], {start}
        for node in group:
            for other, edge, _ in self._arms[node]:
                if edge in self._free and other not in seen:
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
        nets = self._optimum.nets
        ranges = {node: self._tied.get(node, (nets[node], nets[node])) for node in part}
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
        if edge not in self._free:
            return 0
        low, high = self._free[edge]
        return high - self.flows[edge] if direction > 0 else self.flows[edge] - low
