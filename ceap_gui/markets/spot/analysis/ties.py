"""Finds ties, and which part of the tie rule the result bears out."""

import math
from collections import defaultdict, deque
from collections.abc import Sequence
from functools import cache

from ceap_gui.markets.spot.analysis.facts import Tie, TieRule
from ceap_gui.markets.spot.analysis.trials import welfare_change
from ceap_gui.markets.spot.payments.spare import SpareCapacity, receiver
from ceap_gui.model.natural_order import natural_key
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, canonical, concave_stretches, value_at

_SAME_SHARE = 1e-6


def same_price(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-12)


def has_blocks(offer: Offer) -> bool:
    return len(concave_stretches(offer)) > 1


def in_id_order(scenario: Scenario, nodes: Sequence[int]) -> tuple[int, ...]:
    return tuple(sorted(nodes, key=lambda node: natural_key(scenario.prosumers[node].id)))


def is_tie(result: Result, other: Result) -> bool:
    """Whether welfare is the same, and the values are not so large that rounding could hide a difference."""
    if not other.cleared or welfare_change(result, other):
        return False
    pairs = zip(result.prosumers, other.prosumers, strict=True)
    changed = [(old.value, new.value) for old, new in pairs if old.value != new.value]
    return sum(abs(new - old) for old, new in changed) >= 1e-5 * sum(abs(old) for old, _ in changed)


def jumpers(scenario: Scenario, result: Result, other: Result) -> list[int]:
    trades = enumerate(zip(scenario.prosumers, result.prosumers, other.prosumers, strict=True))
    return [node for node, (prosumer, old, new) in trades if _jumps(prosumer.offer, old.net, new.net)]


def _jumps(offer: Offer, before: float, after: float) -> bool:
    """Whether the two amounts lie on different concave parts of the offer."""
    if before == after:
        return False
    return not any(
        all(math.isclose(value_at(stretch, x), value_at(offer, x), abs_tol=1e-12) for x in (before, after))
        for stretch in concave_stretches(offer)
    )


def tie_with(scenario: Scenario, result: Result, other: Result, node: int) -> Tie:
    """From another allocation with the same welfare, in which the prosumer has another amount."""
    shifts = [new.net - old.net for old, new in zip(result.prosumers, other.prosumers, strict=True)]
    moved = [index for index, shift in enumerate(shifts) if abs(shift) > 1e-7 * abs(shifts[node])]
    rivals = tuple(index for index in moved if shifts[index] * shifts[node] < 0)
    up = shifts[node] > 0
    flows = [(abs(old.flow), abs(new.flow)) for old, new in zip(result.links, other.links, strict=True)]
    further = math.fsum(new - old for old, new in flows)
    if abs(further) > 1e-7 * abs(shifts[node]):
        return Tie(rivals, up, "movement" if further > 0 else "solver")
    blocks = jumpers(scenario, result, other)
    first = min(blocks, key=lambda index: natural_key(scenario.prosumers[index].id), default=None)
    if first is None or abs(result.prosumers[first].net) <= abs(other.prosumers[first].net):
        return Tie(rivals, up, "solver")
    return Tie(rivals, up, "id" if len(blocks) > 1 else "block first", first=first)


class MarginalTies:
    """Ties between prosumers that could pass each other a little energy at one price."""

    def __init__(
        self,
        scenario: Scenario,
        result: Result,
        spare: SpareCapacity,
        margins: Sequence[tuple[float | None, float | None]],
    ) -> None:
        self._scenario, self._result, self._margins = scenario, result, margins
        self._at_price: defaultdict[tuple[bool, float], list[int]] = defaultdict(list)
        for node, both in enumerate(margins):
            for up in (False, True):
                if (price := both[up]) is not None:
                    self._at_price[up, price].append(node)
        # For energy in, and out: each prosumer's neighbours, with the movement that a unit adds.
        self._hops: dict[bool, list[list[tuple[int, int]]]] = {True: [], False: []}
        for inward, hops in self._hops.items():
            for node, around in enumerate(spare.neighbours):
                ends = [(other, link, node if inward else other) for other, link in around]
                hops.append([(o, self._cost(k, to)) for o, k, to in ends if spare.has_room(k, to)])
        self._share = cache(self._share_of)

    def of(self, node: int) -> list[Tie]:
        costs: dict[bool, dict[int, int]] = {True: {}, False: {}}
        for up in costs:
            price = self._margins[node][up]
            others = [] if price is None else [o for o in self._at_price[not up, price] if o != node]
            if others:
                movement = self._movement(node, up)
                costs[up] = {other: movement[other] for other in others if other in movement}
        groups: defaultdict[tuple[bool, TieRule], list[int]] = defaultdict(list)
        for other in sorted(costs[True].keys() | costs[False].keys()):
            options = {up: costs[up][other] for up in costs if other in costs[up]}
            groups[self._decided(node, other, options)].append(other)
        ties = []
        for (up, rule), others in groups.items():
            share = self._share(node, up)[1] if rule in ("share", "cables") else None
            ties.append(Tie(tuple(others), up, rule, self._margins[node][up], share))
        return ties

    def _decided(self, node: int, other: int, costs: dict[bool, int]) -> tuple[bool, TieRule]:
        """`costs` has the added movement for each way in which the prosumer's net amount could go."""
        up = min(costs, key=costs.__getitem__)
        if costs[up]:
            return up, "movement" if costs[up] > 0 else "solver"
        (buying, own), (other_buying, theirs) = self._share(node, up), self._share(other, not up)
        if buying != other_buying:
            return up, "solver"
        if abs(own - theirs) <= _SAME_SHARE:
            return up, "share"
        evening = buying == (own < theirs)
        if evening not in costs:
            return up, "cables"
        return evening, "movement" if costs[evening] else "solver"

    def _share_of(self, node: int, up: bool) -> tuple[bool, float]:
        """Whether the step just above (or below) its amount is for buying, and the part that it gets."""
        net = self._result.prosumers[node].net
        buying = net > 0 or (net == 0 and up)
        rows = canonical(self._scenario.prosumers[node].offer)
        row = next(r for r in rows if (r.min <= net < r.max if up else r.min < net <= r.max))
        start, end = (max(row.min, 0.0), row.max) if buying else (min(row.max, 0.0), row.min)
        return buying, (net - start) / (end - start) + 0.0

    def _cost(self, link: int, towards: int) -> int:
        """What a unit more towards that end adds to the energy moved: −1 where it cancels a flow."""
        flow = self._result.links[link].flow
        if flow and receiver(self._scenario.link_ends[link], flow) != towards:
            return -1
        return 1

    def _movement(self, start: int, inward: bool) -> dict[int, int]:
        """The least movement that a unit from, or to, each prosumer adds. Going against a flow saves some."""
        hops, least, queue = self._hops[inward], {start: 0}, deque([start])
        while queue:
            here = queue.popleft()
            for other, cost in hops[here]:
                total = least[here] + cost
                # The floor ends the search should flows take a detour, which would save without end.
                if other not in least or -len(hops) < total < least[other]:
                    least[other] = total
                    queue.append(other)
        return least
