"""Rules out what loses too much at the relaxation's prices.

At any prices, an allocation falls short of the bound by the sum of what each offer and link loses against its
best amount. So no offer loses more than the gap in an allocation that beats the one known.
"""

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import cut, surplus, wanted
from ceap_gui.markets.spot.solvers.exact.market import Bid, Market


def doubts(market: Market, prices: list[int]) -> list[int]:
    """What each stretch loses against the best of its offer, least first; those best ones left out."""
    losses = []
    for node in market.choosers:
        gains = sorted([surplus(stretch, prices[node]) for stretch in market.bids[node].stretches])
        losses += [gains[-1] - gain for gain in gains[:-1]]
    return sorted(losses)


def narrowed(market: Market, prices: list[int], most_loss: int, trims: bool = True) -> Market:
    """With `trims`, the stretches that stay are also cut to the amounts that lose no more."""
    bids = []
    for bid, price in zip(market.bids, prices, strict=True):
        gains = [surplus(stretch, price) for stretch in bid.stretches]
        least = max(gains) - most_loss
        kept = [
            (each, gain - least) for each, gain in zip(bid.stretches, gains, strict=True) if gain >= least
        ]
        bids.append(Bid(sorted(_trimmed(each, price, spare) if trims else each for each, spare in kept)))
    return Market(market.lattice, bids, market.edges)


def _reach(segments: list[tuple[int, int]], price: int, spare: int) -> int:
    """How far one can go along these segments, away from the best amount, on what there is to spare."""
    reach = 0
    for slope, width in segments:
        rate = abs(slope - price)
        if rate * width > spare:
            return reach + spare // rate
        reach, spare = reach + width, spare - rate * width
    return reach


def _trimmed(stretch: Stretch, price: int, spare: int) -> Stretch:
    segments = stretch[3]
    low, high = wanted(stretch, price)
    low -= _reach([each for each in reversed(segments) if each[0] > price], price, spare)
    high += _reach([each for each in segments if each[0] < price], price, spare)
    return cut(stretch, low, high)
