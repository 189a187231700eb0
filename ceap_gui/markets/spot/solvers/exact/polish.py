"""Small exact improvements to an allocation that only a MIP solver has proved.

Such a solver cannot see a block far smaller than its neighbours, and does not know the rules for ties.
"""

from collections import defaultdict
from collections.abc import Iterator

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.exact.concave import surplus, value_on
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow

_MOST_WORK = 1_000_000
_SMALL = 10**5

_Move = list[tuple[int, Stretch]]


def polished(flow: PricedFlow, deadline: Deadline) -> PricedFlow:
    polisher = _Polisher(flow)
    improved = True
    while improved:
        improved = False
        for move in polisher.moves():
            if polisher.work > _MOST_WORK or deadline.remaining <= 0:
                return polisher.flow
            improved |= polisher.attempt(move)
    return polisher.flow


def _objective(flow: PricedFlow) -> int:
    return sum(map(value_on, flow.curves, flow.nets)) - flow.market.lattice.toll * sum(map(abs, flow.flows))


class _Polisher:
    def __init__(self, flow: PricedFlow) -> None:
        self.flow, self.work, self._objective = flow, 0, _objective(flow)
        trades = zip(flow.curves, flow.nets, flow.prices, strict=True)
        self._unseen = (
            max([abs(value_on(curve, net)) + abs(price * net) for curve, net, price in trades]) // _SMALL
        )

    def moves(self) -> Iterator[_Move]:
        """One small offer taking another stretch, or two equal offers changing places."""
        market, twins = self.flow.market, defaultdict(list)
        for node in market.choosers:
            digits = market.bids[node].digits
            assert digits is not None
            twins[tuple(digits.runs)].append(node)
            for stretch in market.bids[node].stretches:
                if self._most_gained([(node, stretch)]) <= self._unseen:
                    yield [(node, stretch)]
        for group in twins.values():
            # The bonus for an early id is the only difference between twins.
            group.sort(key=lambda node: -sum([each[2] for each in market.bids[node].stretches]))
        for group in twins.values():
            yield from self._swaps(group)
        for group in twins.values():
            yield from self._swaps(group[::-1])  # a later id wins if it is nearer

    def _swaps(self, group: list[int]) -> Iterator[_Move]:
        """Those that let an earlier member of the group trade more."""
        bids = self.flow.market.bids
        for index, first in enumerate(group):
            for second in reversed(group[index + 1 :]):
                curves = self.flow.curves
                if abs(self.flow.nets[first]) >= abs(self.flow.nets[second]):
                    yield []
                    continue
                taken, given = (
                    bids[first].stretches.index(curves[first]),
                    bids[second].stretches.index(curves[second]),
                )
                yield [(first, bids[first].stretches[given]), (second, bids[second].stretches[taken])]

    def _most_gained(self, move: _Move) -> int:
        curves, prices = self.flow.curves, self.flow.prices
        return sum([surplus(new, prices[node]) - surplus(curves[node], prices[node]) for node, new in move])

    def attempt(self, move: _Move) -> bool:
        self.work += 1
        if self._most_gained(move) <= 0:
            return False
        trial = self.flow.copy()
        for node, stretch in move:
            trial.set_curve(node, stretch)
        balanced = trial.balance()
        self.work += trial.work + len(trial.nets)
        if not balanced or (objective := _objective(trial)) <= self._objective:
            return False
        self.flow, self._objective = trial, objective
        return True
