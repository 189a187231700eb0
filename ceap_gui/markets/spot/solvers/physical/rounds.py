"""Solves again and again, with the AC limits linearised at the last flow, for an allocation that passes.

A tangent to a lower voltage limit or a rating cuts off little or nothing that passes, so those that were
broken are kept, and the allocations close in from outside. A tangent to an upper voltage limit cuts off too
much, so it is drawn anew in each round, and they close in from inside.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.physical import search
from ceap_gui.markets.spot.solvers.physical.gauge import Gauge
from ceap_gui.markets.spot.solvers.physical.program import Grid, Law
from ceap_gui.markets.spot.solvers.physical.search import Priced
from ceap_gui.model.results import Limit
from ceap_gui.model.valuation import concave_stretches
from ceap_gui.physics.network import Floats

_MOST_ROUNDS, _PATIENT_ROUNDS, _MOST_RETREATS = 30, 8, 4
_MOST_NEW_ROWS, _MOST_KEPT = 150, 600
_MARGIN = 1e-6
_SETTLED = 1e-7
_FEW_CHOICES = 12  # offers with gaps, which the brief search settles at once

Proposer = Callable[[Grid, Deadline], Priced | None]


class Tangent(NamedTuple):
    limit: Limit
    law: Law


class Passed(NamedTuple):
    found: Priced
    tangents: list[Tangent]

    def holding_back(self, node: int, sign: float) -> Limit | None:
        """The limit that adds most to what it costs this prosumer to buy (1) or sell (-1) more."""
        costs = [
            sign * price * tangent.law.terms.get(node, 0.0)
            for tangent, price in zip(self.tangents, self.found.limit_prices, strict=True)
        ]
        return self.tangents[costs.index(max(costs))].limit if costs and max(costs) > 0 else None


def best_passing(
    grid: Grid, gauge: Gauge, wanted: Floats, deadline: Deadline, report: Callable[[Priced], None]
) -> Passed | None:
    """Starts from the point that the market wants. Only what the flow itself has passed is returned."""
    choices = sum(len(concave_stretches(offer)) > 1 for offer in grid.problem.offers)
    if not deadline.limited or choices <= _FEW_CHOICES:
        return _improved(grid, gauge, wanted, deadline, report, search.good, None)
    # The time may end before any search passes, so first get an answer without one.
    best = None
    for propose in (search.rounded_down, search.good):
        best = _improved(grid, gauge, wanted, deadline, report, propose, best)
    while (better := _improved(grid, gauge, wanted, deadline, report, search.thorough, best)) is not best:
        best = better
    return best


def _improved(
    grid: Grid,
    gauge: Gauge,
    wanted: Floats,
    deadline: Deadline,
    report: Callable[[Priced], None],
    propose: Proposer,
    best: Passed | None,
) -> Passed | None:
    """Goes on from `best` and its tangents, and returns it if nothing better passes."""
    kept: list[Tangent] = []
    watched: set[int] = set()
    point, safe = wanted, np.zeros_like(wanted)
    margin, retreats = _MARGIN, 0
    if best:
        kept = [each for each in best.tangents if each.limit.kind != "high voltage"]
        known = {each.limit for each in best.tangents}
        watched = {row for row, limit in enumerate(gauge.limits) if limit in known}
        point = safe = np.array(best.found.nets + best.found.flows)
        retreats = _MOST_RETREATS  # these tangents leave room, so only a lack of time finds nothing
    reading = gauge.read(point)
    for number in range(_MOST_ROUNDS):
        if deadline.remaining <= 0:
            break
        if reading is None:
            if (nearest := gauge.furthest(safe, point)) is None:
                break
            point, reading = nearest
            watched.add(int(reading.argmax()))
        worst = np.argsort(-reading, kind="stable")[:_MOST_NEW_ROWS]
        watched.update(worst[reading[worst] > 0].tolist())
        fresh = _tangents(gauge, point, reading, sorted(watched), wanted)
        tangents = [*kept, *fresh.values()]
        limits = [Law(each.law.terms, each.law.right - margin) for each in tangents]
        found = propose(grid._replace(limits=limits), deadline)
        if found is None:  # tangents drawn far out may leave nothing, so draw them nearer to no trade
            retreats += 1
            if retreats > _MOST_RETREATS:
                break
            point, kept, margin = (safe + point) / 2, [], 0.0
            reading = gauge.read(point)
            continue
        kept += [
            each for row, each in fresh.items() if reading[row] > 0 and each.limit.kind != "high voltage"
        ]
        kept = kept[-_MOST_KEPT:]
        point = np.array(found.nets + found.flows)
        reading = gauge.read(point)
        if reading is None or reading.max() > _MARGIN / 10:
            if number >= _PATIENT_ROUNDS:
                margin = 3 * max(margin, _MARGIN)
            continue
        gain = found.welfare - best.found.welfare if best else np.inf
        if gain > 0:
            best, safe = Passed(found, tangents), point
            report(found)
        if gain <= _SETTLED * abs(found.welfare) or all(t.limit.kind != "high voltage" for t in tangents):
            break
    return best


def _tangents(
    gauge: Gauge, point: Floats, reading: Floats, rows: list[int], wanted: Floats
) -> dict[int, Tangent]:
    """By row, but for limits that no trade can move."""
    tangents = {}
    for row, slopes in zip(
        rows, gauge.slopes(point, reading, np.array(rows, dtype=np.intp), wanted), strict=True
    ):
        felt = np.abs(slopes) > 1e-7 * np.abs(slopes).max(initial=0.0)
        if felt.any():
            controls = gauge.controls[felt]
            terms = dict(zip(controls.tolist(), slopes[felt].tolist(), strict=True))
            right = float(slopes[felt] @ point[controls] - reading[row])
            tangents[row] = Tangent(gauge.limits[row], Law(terms, right))
    return tangents
