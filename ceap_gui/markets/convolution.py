"""Piecewise-linear functions on the integers, and their max-plus convolution. This is the hot loop.

Everything is an integer, so nothing drifts. Where two lines cross between integers, the crossing is simply
not a point of the function; no optimum needs it, because flow problems with whole data have whole optima.
"""

import math
from bisect import bisect_left, bisect_right
from operator import itemgetter

Piece = tuple[int, int, int, int]
"""First amount, last amount, slope, intercept. A curve's pieces are in order and share no amount."""
Segment = tuple[int, int]
"""Slope and width."""
Stretch = tuple[int, int, int, list[Segment]]
"""A concave function: first amount, last amount, first value, and segments by falling slope."""
Span = tuple[int, int, int, list[Segment], float, float]
"""A stretch of a curve, with a floor and a ceiling on the prices at which it can take part in a best sum.

The ceiling is the greater of its first slope and the curve's step into it. A partner that gains more than
that from one more unit would take the unit, and push the curve back out of this stretch. The floor is alike.
"""

_first_amount, _last_amount = itemgetter(0), itemgetter(1)


def convolve(first: list[Stretch], second: list[Stretch], low: int, high: int) -> list[Piece]:
    """As `add`, for stretches that may overlap in the first."""
    any_price = -math.inf, math.inf
    return add([each + any_price for each in first], [each + any_price for each in second], low, high)


def add(first: list[Span], second: list[Span], low: int, high: int) -> list[Piece]:
    """The best value of each total from low to high. Two concave stretches add by merging their slopes.

    The second's spans must be in order and apart.
    """
    curves = []
    for start_a, stop_a, value_a, segments_a, floor_a, ceiling_a in first:
        within = second
        if len(second) > 8:
            begin = bisect_left(second, low - stop_a, key=_last_amount)
            within = second[begin : bisect_right(second, high - start_a, key=_first_amount)]
        for start_b, stop_b, value_b, segments_b, floor_b, ceiling_b in within:
            x = start_a + start_b
            if x > high:
                break
            if stop_a + stop_b < low or floor_a > ceiling_b or floor_b > ceiling_a:
                continue
            value = value_a + value_b
            if segments_a and segments_b:
                segments = segments_a + segments_b
                segments.sort(reverse=True)
            else:
                segments = segments_a or segments_b
            floor = floor_a if floor_a > floor_b else floor_b
            ceiling = ceiling_a if ceiling_a < ceiling_b else ceiling_b
            pieces = []
            start = low
            for slope, width in segments:
                end = x + width
                if slope <= ceiling:
                    if slope < floor or x > high:
                        break
                    if end >= start:
                        if x > start:
                            start = x
                        if end >= high:
                            pieces.append((start, high, slope, value - slope * x))
                            break
                        pieces.append((start, end, slope, value - slope * x))
                        start = end + 1
                value += slope * width
                x = end
            if pieces:
                curves.append(pieces)
            elif low <= x <= high:
                curves.append([(x, x, 0, value)])
    return upper_envelope(curves)


def pieces_of(stretch: Stretch) -> list[Piece]:
    x, _, value, segments = stretch
    pieces, start = [], x
    for slope, width in segments:
        pieces.append((start, x + width, slope, value - slope * x))
        x, value = x + width, value + slope * width
        start = x + 1
    return pieces or [(x, x, 0, value)]


def cut(pieces: list[Piece], low: int, high: int) -> list[Piece]:
    """The curve from low to high."""
    return [
        (start if start > low else low, stop if stop < high else high, slope, base)
        for start, stop, slope, base in pieces
        if stop >= low and start <= high
    ]


def shifted(pieces: list[Piece], amount: int, value: int) -> list[Piece]:
    """The convolution with a single point."""
    return [
        (low + amount, high + amount, slope, base + value - slope * amount)
        for low, high, slope, base in pieces
    ]


def upper_envelope(curves: list[list[Piece]]) -> list[Piece]:
    """None of the curves may be empty."""
    while len(curves) > 1:
        merged = [_upper(curves[i], curves[i + 1]) for i in range(0, len(curves) - 1, 2)]
        curves = [*merged, curves[-1]] if len(curves) % 2 else merged
    return curves[0] if curves else []


def pairs_within(first: list[Span], second: list[Span], low: int, high: int) -> int:
    """How many pairs of spans `add` would look at."""
    return sum(
        bisect_right(second, high - start, key=_first_amount)
        - bisect_left(second, low - stop, key=_last_amount)
        for start, stop, *_ in first
    )


def _upper(first: list[Piece], second: list[Piece]) -> list[Piece]:
    """The maximum of two curves."""
    if second[0][0] < first[0][0]:
        first, second = second, first
    if first[-1][1] < second[0][0]:
        return first + second
    apart = bisect_left(first, second[0][0], key=_last_amount)
    out = first[:apart]
    rest_p, rest_q = iter(first[apart:]), iter(second)
    p_low, p_high, p_slope, p_base = next(rest_p)
    q_low, q_high, q_slope, q_base = next(rest_q)
    try:
        while True:
            if p_high < q_low:
                out.append((p_low, p_high, p_slope, p_base))
                p_low = p_high + 1
            elif q_high < p_low:
                out.append((q_low, q_high, q_slope, q_base))
                q_low = q_high + 1
            else:
                if p_low < q_low:
                    out.append((p_low, q_low - 1, p_slope, p_base))
                    p_low = q_low
                elif q_low < p_low:
                    out.append((q_low, p_low - 1, q_slope, q_base))
                high = p_high if p_high < q_high else q_high
                rise, offset = p_slope - q_slope, p_base - q_base
                at_low, at_high = rise * p_low + offset, rise * high + offset
                low = p_low
                if at_low >= 0 and at_high >= 0:
                    slope, base = p_slope, p_base
                elif at_low <= 0 and at_high <= 0:
                    slope, base = q_slope, q_base
                else:
                    crossing = -offset // rise
                    if at_low > 0:
                        out.append((low, crossing, p_slope, p_base))
                        slope, base = q_slope, q_base
                    else:
                        out.append((low, crossing, q_slope, q_base))
                        slope, base = p_slope, p_base
                    low = crossing + 1
                if out and (last := out[-1])[3] == base and last[2] == slope and last[1] + 1 == low:
                    out[-1] = (last[0], high, slope, base)
                else:
                    out.append((low, high, slope, base))
                p_low = q_low = high + 1
            if p_low > p_high:
                p_low, p_high, p_slope, p_base = next(rest_p)
            if q_low > q_high:
                q_low, q_high, q_slope, q_base = next(rest_q)
    except StopIteration:
        pass
    if p_low <= p_high:
        out.append((p_low, p_high, p_slope, p_base))
    if q_low <= q_high:
        out.append((q_low, q_high, q_slope, q_base))
    out.extend(rest_p)
    out.extend(rest_q)
    return out


def stretches_of(pieces: list[Piece]) -> list[Stretch]:
    """The curve as the fewest concave stretches."""
    return [span[:4] for span in spans_of(pieces)]


def spans_of(pieces: list[Piece]) -> list[Span]:
    spans: list[Span] = []
    segments: list[Segment] = []
    start = first_value = end = value = 0
    step_in = math.inf
    started = False
    for low, high, slope, base in pieces:
        at_low = slope * low + base
        step = at_low - value
        if (
            started
            and low == end + 1
            and (not segments or step <= segments[-1][0])
            and (step >= slope or low == high)
        ):
            width = high - low
            if step == slope:
                width += 1
            elif segments and step == segments[-1][0]:
                segments[-1] = (step, segments[-1][1] + 1)
            else:
                segments.append((step, 1))
            if width:
                if segments and slope == segments[-1][0]:
                    segments[-1] = (slope, segments[-1][1] + width)
                else:
                    segments.append((slope, width))
        else:
            if started:
                adjoins = low == end + 1
                floor, ceiling = step if adjoins else -math.inf, step_in
                if segments:
                    if segments[-1][0] < floor:
                        floor = segments[-1][0]
                    if segments[0][0] > ceiling:
                        ceiling = segments[0][0]
                spans.append((start, end, first_value, segments, floor, ceiling))
                step_in = step if adjoins else math.inf
            started, start, first_value = True, low, at_low
            segments = [(slope, high - low)] if high > low else []
        end, value = high, slope * high + base
    if started:
        ceiling = max(step_in, segments[0][0]) if segments else step_in
        spans.append((start, end, first_value, segments, -math.inf, ceiling))
    return spans


def with_toll(pieces: list[Piece], toll: int) -> list[Piece]:
    """Less a toll per unit of flow, which breaks ties towards moving the least energy."""
    tolled = []
    for low, high, slope, base in pieces:
        if high <= 0:
            tolled.append((low, high, slope + toll, base))
        elif low >= 0:
            tolled.append((low, high, slope - toll, base))
        else:
            tolled += [(low, 0, slope + toll, base), (1, high, slope - toll, base)]
    return tolled


def value_of(pieces: list[Piece], amount: int) -> int | None:
    return next((slope * amount + base for low, high, slope, base in pieces if low <= amount <= high), None)


def best_split(first: list[Piece], second: list[Piece], total: int) -> int:
    """The first curve's share of a total that the two can make."""
    best, share = None, 0
    j = bisect_right(second, total - first[0][0], key=_first_amount) - 1
    for low, high, slope, base in first[bisect_left(first, total - second[j][1], key=_last_amount) :]:
        if j < 0:
            break
        while j >= 0:
            other_low, other_high, other_slope, other_base = second[j]
            left, right = total - other_high, total - other_low
            if left > high:
                break
            if right >= low:
                x = (
                    (right if right < high else high)
                    if slope > other_slope
                    else (left if left > low else low)
                )
                value = slope * x + base + other_slope * (total - x) + other_base
                if best is None or value > best:
                    best, share = value, x
                if right > high:
                    break
            j -= 1
    return share
