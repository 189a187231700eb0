"""The hot loop against sums over every pair of amounts."""

import random

import pytest

from ceap_gui.markets.convolution import add, best_split, convolve, cut, spans_of, stretches_of


def curve(rng):
    """Few slopes make for ties; there are kinks of both kinds, jumps, gaps and single points."""
    pieces, x, value = [], rng.randint(-15, 0), 0
    for _ in range(rng.choice([1, 2, 4, 25])):
        width, slope = rng.choice([0, 0, 1, 2, 5]), rng.randint(-3, 3)
        pieces.append((x, x + width, slope, value - slope * x))
        x += width + rng.choice([1, 1, 1, 1, 3])
        value += slope * width + rng.choice([slope, slope, rng.randint(-9, 9)])
    return pieces


def values(pieces):
    found = [(x, slope * x + base) for low, high, slope, base in pieces for x in range(low, high + 1)]
    assert [x for x, _ in found] == sorted({x for x, _ in found})
    return dict(found)


@pytest.mark.parametrize("seed", range(10))
def test_sums_and_their_splits_are_the_best_of_all_pairs(seed):
    rng = random.Random(seed)
    for _ in range(200):
        first, second = curve(rng), curve(rng)
        low = rng.randint(-35, 20)
        high = low + rng.choice([0, 3, 200])
        ours, theirs, best = values(first), values(second), {}
        for x, value in ours.items():
            for y, other in theirs.items():
                if low <= x + y <= high:
                    best[x + y] = max(best.get(x + y, value + other), value + other)
        assert values(add(spans_of(first), spans_of(second), low, high)) == best
        assert values(convolve(stretches_of(first), stretches_of(second), low, high)) == best
        assert values(cut(first, low, high)) == {x: v for x, v in ours.items() if low <= x <= high}
        for total, value in best.items():
            share = best_split(first, second, total)
            assert ours[share] + theirs[total - share] == value
