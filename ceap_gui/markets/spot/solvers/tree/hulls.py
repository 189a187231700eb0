"""Concave upper bounds on messages. They are floats, and only ever used to rule flows out."""

import math
from bisect import bisect_left
from typing import NamedTuple

from ceap_gui.markets.convolution import Piece


class Hull(NamedTuple):
    start: int
    value: float
    segments: list[tuple[float, int]]
    """Slope and width, by falling slope."""
    prices: tuple[float, float] = (-math.inf, math.inf)
    """The prices at which the branch wants no more than its link carries."""


def hull_of(pieces: list[Piece], scale: int) -> Hull:
    start = x = pieces[0][0]
    first = value = (pieces[0][2] * x + pieces[0][3]) / scale
    segments: list[tuple[float, int]] = []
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
    return Hull(start, first, segments)


def total(hulls: list[Hull], limit: int) -> Hull | None:
    """Their convolution, cut to plus and minus the limit; None if nothing is left."""
    x, value = sum([hull.start for hull in hulls]), sum([hull.value for hull in hulls])
    segments = [segment for hull in hulls for segment in hull.segments]
    segments.sort(reverse=True)
    end = x + sum([width for _, width in segments])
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
    return Hull(x, value, segments[first:], (cheapest, dearest))


def window(hull: Hull, price: float, loss: float) -> tuple[int, int]:
    """The amounts at which a branch that pays this price falls short of its best by at most the loss."""
    peak = bisect_left(hull.segments, -price, key=lambda segment: -segment[0])
    best = hull.start + sum([width for _, width in hull.segments[:peak]])
    reaches = []
    for side in (hull.segments[:peak][::-1], hull.segments[peak:]):
        reach, left = 0, loss
        for slope, width in side:
            rate = abs(slope - price)
            if rate * width > left:
                reach += math.ceil(left / rate)
                break
            reach, left = reach + width, left - rate * width
        reaches.append(reach)
    return best - reaches[0], best + reaches[1]
