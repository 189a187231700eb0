"""Makes rounded blocks add up again, by switching up to four of those that lose least by it."""

from heapq import nsmallest
from itertools import combinations
from operator import attrgetter
from typing import NamedTuple

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import surplus
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow

_CANDIDATES = 200


class Switch(NamedTuple):
    node: int
    stretch: Stretch
    change: int
    loss: int


def matching_switches(rounded: PricedFlow) -> tuple[Switch, ...]:
    """Those after which all amounts sum to 0; none if there are none. The links are not looked at."""
    cheapest = nsmallest(_CANDIDATES, _switches(rounded), key=attrgetter("loss"))
    by_change: dict[int, tuple[int, tuple[Switch, ...]]] = {0: (0, ())}
    for group in [*combinations(cheapest, 1), *combinations(cheapest, 2)]:
        change, loss = sum([each.change for each in group]), sum([each.loss for each in group])
        if change not in by_change or loss < by_change[change][0]:
            by_change[change] = loss, group
    lacking, found = -sum(rounded.nets), []
    for change, (loss, group) in by_change.items():
        if rest := by_change.get(lacking - change):
            together = group + rest[1]
            if len({each.node for each in together}) == len(together):
                found.append((loss + rest[0], together))
    return min(found, default=(0, ()))[1]


def _switches(flow: PricedFlow) -> list[Switch]:
    switches = []
    for node in flow.market.choosers:
        net, price, taken = flow.nets[node], flow.prices[node], flow.curves[node]
        for other in flow.market.bids[node].stretches:
            if change := min(max(net, other[0]), other[1]) - net:
                switches.append(Switch(node, other, change, surplus(taken, price) - surplus(other, price)))
    return switches
