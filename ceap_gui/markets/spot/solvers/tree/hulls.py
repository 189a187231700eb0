"""Concave upper bounds on messages. They are floats, and only ever used to rule flows out."""

import math
from bisect import bisect_left, insort
from operator import itemgetter
from typing import NamedTuple

from ceap_gui.markets.convolution import Piece

Segment = tuple[float, int]
_FEW_BESIDE = 30  # times fewer segments than the longest hull has


class Hull(NamedTuple):
    start: int
    end: int
    value: float
    """At the start."""
    segments: list[Segment]
    """Slope and width, by falling slope."""
    prices: tuple[float, float] = (-math.inf, math.inf)
    """The prices at which the branch wants no more than its link carries."""


def hull_of(pieces: list[Piece], scale: int) -> Hull:
    start = x = pieces[0][0]
    first = value = (pieces[0][2] * x + pieces[0][3]) / scale
    segments: list[Segment] = []
    for low, high, slope, base in pieces:
        for end in (low, high):
            if end > x:
                reached = (slope * end + base) / scale
                rise, width = reached - value, end - x
                while segments and segments[-1][0] * width <= rise:
                    earlier, length = segments.pop()
                    rise, width = rise + earlier * length, width + length
                segments.append((rise / width, width))
                x, value = end, reached
    return Hull(start, x, first, segments)


def _falling(segment: Segment) -> float:
    return -segment[0]


def _merged(hulls: list[Hull]) -> list[Segment]:
    """Along a long feeder, each node adds a few segments to thousands."""
    *others, longest = sorted([hull.segments for hull in hulls], key=len)
    added = [segment for segments in others for segment in segments]
    if _FEW_BESIDE * len(added) > len(longest):
        return sorted(longest + added, reverse=True)
    segments = longest[:]
    for segment in added:
        insort(segments, segment, key=_falling)
    return segments


def total(hulls: list[Hull], limit: int) -> Hull | None:
    """Their convolution, cut to plus and minus the limit; None if nothing is left."""
    x, value = sum([hull.start for hull in hulls]), sum([hull.value for hull in hulls])
    end, segments = sum([hull.end for hull in hulls]), _merged(hulls)
    if x > limit or end < -limit:
        return None
    cheapest, dearest, first = -math.inf, math.inf, 0
    while x < -limit:
        dearest, width = segments[first]
        step = min(width, -limit - x)
        segments[first] = dearest, width - step
        x, value, first = x + step, value + dearest * step, first + (step == width)
    while end > limit:
        cheapest, width = segments.pop()
        step = min(width, end - limit)
        end -= step
        if step < width:
            segments.append((cheapest, width - step))
    del segments[:first]
    return Hull(x, end, value, segments, (cheapest, dearest))


def window(hull: Hull, price: float, loss: float) -> tuple[int, int]:
    """The amounts at which a branch that pays this price falls short of its best by at most the loss."""
    segments = hull.segments
    peak = bisect_left(segments, -price, key=_falling)
    best = hull.start + sum(map(itemgetter(1), segments[:peak]))
    reaches = []
    for side in (range(peak - 1, -1, -1), range(peak, len(segments))):
        reach, left = 0, loss
        for index in side:
            slope, width = segments[index]
            rate = abs(slope - price)
            if rate * width > left:
                reach += math.ceil(left / rate)
                break
            reach, left = reach + width, left - rate * width
        reaches.append(reach)
    return best - reaches[0], best + reaches[1]
