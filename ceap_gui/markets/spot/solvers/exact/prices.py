"""The prices that go with a guess at the best flow."""

from heapq import heapify, heappop, heappush
from statistics import median_low

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import step_from
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market

_TRUSTED_DIGITS = 7


def noise_in(market: Market, guess: Allocation) -> int:
    """How far a guess may be off. On a fine lattice, a linear program's floats miss the last digits."""
    inflows = [0] * len(guess.nets)
    for (source, target, _), flow in zip(market.edges, guess.flows, strict=True):
        inflows[source] -= flow
        inflows[target] += flow
    sizes = [abs(flow) for flow in guess.flows if flow]
    return 0 if inflows == guess.nets or not sizes else median_low(sizes) // 10**_TRUSTED_DIGITS


def supporting_prices(market: Market, curves: list[Stretch], guess: Allocation, noise: int) -> list[int]:
    """The lowest prices at which nobody wants more and no spare capacity pays. They exist at an optimum.

    Room of at most `noise` counts as none.
    """
    toll, flows = market.lattice.toll, guess.flows
    floor = min([curve[3][-1][0] for curve in curves if curve[3]], default=0) - toll * (len(curves) + 1)
    steps = (step_from(curve, net + noise, True) for curve, net in zip(curves, guess.nets, strict=True))
    prices = [step[0] if step else floor for step in steps]
    heap = [(-price, node) for node, price in enumerate(prices)]
    heapify(heap)
    # A guess that sends energy the long way round has no such prices, and would raise them for ever.
    for _ in range(40 * len(curves)):
        if not heap:
            break
        negated, node = heappop(heap)
        if -negated == prices[node]:
            for other, edge, outwards in market.arms[node]:
                inflow = -outwards * flows[edge]
                least = prices[node] + toll if inflow < -noise else prices[node] - toll
                if least > prices[other] and inflow + noise < market.edges[edge][2]:
                    prices[other] = least
                    heappush(heap, (-least, other))
    return prices
