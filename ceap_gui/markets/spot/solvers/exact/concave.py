"""What a price makes of concave stretches."""

from itertools import pairwise

from ceap_gui.markets.convolution import Stretch


def value_on(stretch: Stretch, amount: int) -> int:
    x, _, value, segments = stretch
    for slope, width in segments:
        if amount <= x + width:
            return value + slope * (amount - x)
        x, value = x + width, value + slope * width
    return value


def holder(stretches: list[Stretch], amount: int) -> Stretch | None:
    """The best stretch that has this amount."""
    found = [stretch for stretch in stretches if stretch[0] <= amount <= stretch[1]]
    if len(found) > 1:
        return max(found, key=lambda stretch: value_on(stretch, amount))
    return found[0] if found else None


def distance(stretch: Stretch, amount: int) -> int:
    return max(stretch[0] - amount, amount - stretch[1], 0)


def nearest(stretches: list[Stretch], amount: int) -> Stretch:
    return holder(stretches, amount) or min(stretches, key=lambda stretch: distance(stretch, amount))


def cut(stretch: Stretch, low: int, high: int) -> Stretch:
    """Its part between two amounts, which it must reach into."""
    x, end, _, segments = stretch
    low, high, kept = max(low, x), min(high, end), []
    for slope, width in segments:
        if (inside := min(x + width, high) - max(x, low)) > 0:
            kept.append((slope, inside))
        x += width
    return low, high, value_on(stretch, low), kept


def wanted(stretch: Stretch, price: int) -> tuple[int, int]:
    """The least and the most of the amounts that are best at a price."""
    low = high = stretch[0]
    for slope, width in stretch[3]:
        if slope < price:
            break
        high += width
        if slope > price:
            low = high
    return low, high


def surplus(stretch: Stretch, price: int) -> int:
    """The greatest value less cost at a price."""
    best = stretch[2] - price * stretch[0]
    for slope, width in stretch[3]:
        if slope <= price:
            break
        best += (slope - price) * width
    return best


def step_from(stretch: Stretch, amount: int, upwards: bool) -> tuple[int, int] | None:
    """The slope just above or below an amount, and how far it goes on."""
    x = stretch[0]
    for slope, width in stretch[3]:
        if upwards and amount < x + width:
            return slope, x + width - amount
        if not upwards and x < amount <= x + width:
            return slope, amount - x
        x += width
    return None


def corners(stretch: Stretch) -> list[tuple[int, int]]:
    x, _, value, segments = stretch
    found = [(x, value)]
    for slope, width in segments:
        x, value = x + width, value + slope * width
        found.append((x, value))
    return found


def hull(stretches: list[Stretch]) -> Stretch:
    """The least concave function above them all, with its slopes rounded down to whole numbers."""
    if len(stretches) == 1:
        return stretches[0]
    kept: list[tuple[int, int]] = []
    for x, value in sorted(dict(sorted(point for each in stretches for point in corners(each))).items()):
        while len(kept) > 1:
            (left_x, left_value), (middle_x, middle_value) = kept[-2:]
            if (middle_value - left_value) * (x - left_x) > (value - left_value) * (middle_x - left_x):
                break
            kept.pop()
        kept.append((x, value))
    segments = [((b[1] - a[1]) // (b[0] - a[0]), b[0] - a[0]) for a, b in pairwise(kept)]
    return kept[0][0], kept[-1][0], kept[0][1], segments


def added(first: Stretch, second: Stretch) -> Stretch:
    """The best value of each total, which merges their slopes."""
    segments = sorted(first[3] + second[3], reverse=True) if second[3] else first[3]
    return first[0] + second[0], first[1] + second[1], first[2] + second[2], segments
