"""Sends the large messages near the root only for the flows that an optimum could have.

Concave hulls give an upper bound and a price at each node. A flow that costs a branch more than some gap at
that price cannot be part of a solution within that gap of the bound. So if the best solution inside those
windows is within the gap, it is the optimum; otherwise the gap is widened.
"""

import contextlib
import math

from ceap_gui.markets.spot.solvers.tree import hulls
from ceap_gui.markets.spot.solvers.tree.messages import Messages

_ATTEMPTS = 6


def send_trunk(messages: Messages, trunk: list[tuple[int, list[int], int]]) -> None:
    """`trunk` has each node with its children and capacity, from the leaves to the root."""
    with contextlib.suppress(OverflowError):  # hulls are floats, which the finest lattices outgrow
        bounds = _bounds(messages, trunk)
        if bounds and _send_within_windows(messages, trunk, bounds):
            return
    for node, children, capacity in trunk:
        messages.send(node, children, capacity, tolled=node != trunk[-1][0])


def _bounds(messages: Messages, trunk: list[tuple[int, list[int], int]]) -> dict[int, hulls.Hull] | None:
    """Those that an edit has not touched are still in `messages.hulls`."""
    bounds, in_trunk = messages.hulls, {node for node, _, _ in trunk}
    for node, children, capacity in trunk:
        if node in bounds:
            continue
        parts = [messages.own(node), *(messages.sent[child] for child in children if child not in in_trunk)]
        if not all(part.curve for part in parts):
            return None
        inner = [bounds[child] for child in children if child in in_trunk]
        bound = hulls.total([*map(messages.hull, parts), *inner], capacity)
        if bound is None:
            return None
        bounds[node] = bound
    return bounds


def _coarse(gap: float) -> float:
    """Rounded up in steps, so that the next edit asks for the same windows and finds their messages."""
    return float(1.5 ** math.ceil(math.log(gap, 1.5)))


def _send_within_windows(
    messages: Messages, trunk: list[tuple[int, list[int], int]], bounds: dict[int, hulls.Hull]
) -> bool:
    root = trunk[-1][0]
    outer_price = {root: 0.0}
    for node, children, _ in reversed(trunk):
        cheapest, dearest = bounds[node].prices
        outer_price |= dict.fromkeys(children, min(max(outer_price[node], cheapest), dearest))
    sizes = [
        abs(bound.value) + abs(bound.segments[0][0] * bound.segments[0][1])
        for bound in bounds.values()
        if bound.segments
    ]
    margin = 1e-9 * max([abs(bounds[root].value), *sizes]) + 2
    gap = margin + 1e-4 * abs(bounds[root].value) / math.sqrt(len(trunk))
    gap = max(gap, messages.trunk_gap)
    for _ in range(_ATTEMPTS):
        for node, children, capacity in trunk:
            window = hulls.window(bounds[node], outer_price[node], _coarse(gap + margin))
            messages.send(node, children, capacity, node != root, window)
        value = messages.sent[root].curve.value_at(0)
        shortfall = (
            math.inf if value is None else bounds[root].value - value / messages.market.lattice.welfare_step
        )
        if shortfall <= gap:
            messages.trunk_gap = min(gap, 2 * shortfall)
            return True
        gap = min(shortfall, 8 * gap)
    return False
