"""The best set of all-or-nothing bids on any grid, by meeting in the middle."""

import numpy as np

from tests.hard_markets.routing import Curve, Routed, route

_MOST_TIES = 40


def best_blocks(sizes, values, cables):
    """One size and value for each place. The movement is None where too many sets tie to try them all.

    Lists every set that balances, then tries the most valuable. If the grid cannot carry it, the cut that
    stopped it rules out every other set that overloads this cut. The empty set is always left.
    """
    half = len(sizes) // 2

    def totals(numbers, sets):
        return _subset_sums(numbers[:half])[sets[0]] + _subset_sums(numbers[half:])[sets[1]]

    sets = _opposites(_subset_sums(sizes[:half]), _subset_sums(sizes[half:]))
    worth, best, ties = totals(values, sets), None, 0
    while len(worth) and (best is None or worth.max() == best.welfare):
        if ties == _MOST_TIES:
            return Routed(best.welfare, None)
        top = worth.argmax()
        chosen = int(sets[0][top]) | int(sets[1][top]) << half
        curves = [Curve(0, 0)] * len(sizes)
        for place in range(len(sizes)):
            if chosen >> place & 1:
                curves[place] = Curve(sizes[place], values[place])
        found = route(curves, cables)
        if isinstance(found, Routed):
            best, ties = min(found, best or found), ties + 1
            keep = worth == best.welfare
            keep[top] = False
        else:
            inside = [size if place in found.places else 0 for place, size in enumerate(sizes)]
            room = sum(limit for u, v, limit in cables if (u in found.places) != (v in found.places))
            keep = abs(totals(inside, sets)) <= room
        sets, worth = (sets[0][keep], sets[1][keep]), worth[keep]
    return best


def _subset_sums(numbers):
    """Indexed by the subset's bits."""
    sums = np.zeros(1, np.int64)
    for number in numbers:
        sums = np.concatenate([sums, sums + number])
    return sums


def _opposites(left, right):
    """Every pair of indices whose numbers add up to 0, as two arrays."""
    order = np.argsort(right)
    first = np.searchsorted(right[order], -left, "left")
    counts = np.searchsorted(right[order], -left, "right") - first
    offsets = np.repeat(first - (np.cumsum(counts) - counts), counts)
    return np.repeat(np.arange(len(left)), counts), order[offsets + np.arange(counts.sum())]
