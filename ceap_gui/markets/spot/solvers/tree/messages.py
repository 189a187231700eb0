"""A branch's message: the best value that it can make of each flow on its link."""

from heapq import heapify, heappop, heappush

from ceap_gui.markets.curves.choice import curve_for
from ceap_gui.markets.curves.plain import Curve
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.exact.market import Bid, Market
from ceap_gui.markets.spot.solvers.tree.hulls import Hull, hull_of

_SECONDS_PER_PIECE = 1e-6
# Up to this many pieces, no other method would have an allocation sooner, so the clock is not asked.
_UNTIMED_PER_PROSUMER = 300
OWN = -1
Window = tuple[int, int]


class OverBudget(Exception):
    """The problem holds subset-sum, so messages can grow without bound."""


class Message:
    """A curve for `size` prosumers. Its range covers all that it could take if any of them dropped out."""

    __slots__ = ("curve", "high", "hull", "low", "size")

    def __init__(self, curve: Curve, low: int, high: int, size: int = 0) -> None:
        self.curve, self.low, self.high, self.size = curve, low, high, size
        self.hull: Hull | None = None


class Sum:
    """How a prosumer's offer (OWN) and its children's messages (by their rank) were added up."""

    __slots__ = ("message", "parts", "shares", "source", "window")

    def __init__(
        self, message: Message, parts: "tuple[Sum, Sum] | None" = None, source: int | None = None
    ) -> None:
        self.message, self.parts, self.source = message, parts, source
        self.window: Window | None = None
        """The only amounts that it was worked out for."""
        self.shares: tuple[int, int] | None = None
        """The last total that was split between the parts, and the first part's share of it."""


_NOTHING = Sum(Message(Curve([(0, 0, 0, 0)]), 0, 0))
_Recipe = tuple[Bid, int, bool, tuple[Message, ...]]


def _covers(had: Window | None, wanted: Window | None) -> bool:
    return had is None or (wanted is not None and had[0] <= wanted[0] and wanted[1] <= had[1])


class Work:
    """The last solve's messages, which the next finds again by what they were made from."""

    def __init__(self) -> None:
        self.offers: dict[Bid, Message] = {}
        self.sums: dict[_Recipe, Sum] = {}
        self.finished: Messages | None = None
        """Those of the last solve, if it cleared a whole tree."""


class Messages:
    """The messages of some branches, passed up from the leaves."""

    def __init__(self, market: Market, work: Work, budget: float, deadline: Deadline) -> None:
        self.market, self._budget, self._deadline = market, budget, deadline
        self._untimed = _UNTIMED_PER_PROSUMER * len(market.bids)
        self._curve_of = curve_for(market.lattice.widest_flow, market.lattice.greatest_objective).of
        self._earlier_offers, self._earlier_sums = work.offers, work.sums
        work.offers, work.sums, work.finished = {}, {}, None
        self._offers, self._kept_sums = work.offers, work.sums
        self.sent: dict[int, Message] = {}
        self.nets, self.inflows = [0] * len(market.bids), [0] * len(market.bids)
        self.trunk: list[int] = []
        self.trunk_gap = 0.0
        self.hulls: dict[int, Hull] = {}
        self._sums: dict[int, tuple[Sum, list[int]]] = {}
        self._shared_out: dict[int, tuple[Sum, int]] = {}

    def can_go_on(self, market: Market) -> bool:
        """Not on another lattice, which may need the other kind of curve, nor once much has piled up."""
        return market.is_edit_of(self.market) and len(self._kept_sums) < 1.5 * len(market.bids)

    def go_on(self, market: Market, budget: float, deadline: Deadline) -> None:
        self.market, self._budget, self._deadline = market, budget, deadline
        self._untimed = _UNTIMED_PER_PROSUMER * len(market.bids)
        self._earlier_offers, self._earlier_sums = self._offers, self._kept_sums

    def own(self, node: int) -> Message:
        bid = self.market.bids[node]
        if not (message := self._offers.get(bid) or self._earlier_offers.get(bid)):
            curve = self._curve_of(bid.stretches)
            low, high = curve.extent()
            message = Message(curve, min(low, 0), max(high, 0), 1)
        self._offers[bid] = message
        return message

    def hull(self, message: Message) -> Hull:
        message.hull = message.hull or hull_of(message.curve.pieces(), self.market.lattice.welfare_step)
        return message.hull

    def is_known(self, node: int, children: list[int], capacity: int) -> bool:
        received = tuple([self.sent[child] for child in children])
        known = self._earlier_sums.get((self.market.bids[node], capacity, True, received))
        return known is not None and known.window is None

    def send(
        self, node: int, children: list[int], capacity: int, tolled: bool, window: Window | None = None
    ) -> Message:
        """The children must have sent theirs. With a window, the message covers only those amounts."""
        received = tuple([self.sent[child] for child in children])
        recipe = self.market.bids[node], capacity, tolled, received
        total = self._earlier_sums.get(recipe)
        if total is None or not _covers(total.window, window):
            total = self._add_up(self.own(node), received, capacity, tolled, window)
            total.window = window
        self._kept_sums[recipe] = total
        self._sums[node] = total, children
        self.sent[node] = total.message
        return total.message

    def _add_up(
        self,
        own: Message,
        received: tuple[Message, ...],
        limit: int,
        tolled: bool,
        window: Window | None,
    ) -> Sum:
        """Always adds the two smallest branches next, so that the largest curve is handled once."""
        lowest, highest = (max(window[0], -limit), min(window[1], limit)) if window else (-limit, limit)
        if len(received) < 2:  # as for most nodes
            rest = Sum(received[0], source=0) if received else _NOTHING
            low, high = max(own.low + rest.message.low, lowest), min(own.high + rest.message.high, highest)
            return Sum(self._add(own, rest.message, low, high, tolled), (Sum(own, source=OWN), rest))
        parts = [Sum(own, source=OWN), *[Sum(each, source=rank) for rank, each in enumerate(received)]]
        least, most = sum([part.message.low for part in parts]), sum([part.message.high for part in parts])
        heap = [(part.message.size, rank, part) for rank, part in enumerate(parts)]
        heapify(heap)
        while len(heap) > 1:
            (_, rank, first), (_, _, second) = heappop(heap), heappop(heap)
            a, b = first.message, second.message
            # Only totals that the remaining parts can bring back within the limits are of use.
            least, most = least - a.low - b.low, most - a.high - b.high
            low, high = max(a.low + b.low, lowest - most), min(a.high + b.high, highest - least)
            least, most = least + low, most + high
            message = self._add(a, b, low, high, tolled and not heap)
            heappush(heap, (message.size, rank, Sum(message, (first, second))))
        return heap[0][2]

    def _add(self, first: Message, second: Message, low: int, high: int, tolled: bool = False) -> Message:
        if low > high:
            curve = self._curve_of([])
        elif second is _NOTHING.message:
            curve = first.curve.cut(low, high)
        elif first is _NOTHING.message:
            curve = second.curve.cut(low, high)
        else:
            self._spend(first.curve.work_to_add(second.curve, low, high))
            curve = first.curve.plus(second.curve, low, high)
        if tolled:
            curve = curve.tolled(self.market.lattice.toll)
        return Message(curve, low, high, first.size + second.size)

    def _spend(self, work: int) -> None:
        self._budget -= work
        self._untimed -= work
        is_timed = self._untimed < 0 and self._deadline.limited
        if self._budget < 0 or (is_timed and self._deadline.remaining < work * _SECONDS_PER_PIECE):
            raise OverBudget

    def share_out(self, root: int, total: int) -> None:
        """Passes down a total that the root's message can take, into `nets` and `inflows`."""
        nets, inflows = self.nets, self.inflows
        inflows[root] = total
        queue = [root]
        for node in queue:
            whole, children = self._sums[node]
            if self._shared_out.get(node) == (whole, inflows[node]):
                continue
            self._shared_out[node] = whole, inflows[node]
            queue += children
            shares = [(whole, inflows[node])]
            for part, amount in shares:
                if part.parts and _NOTHING in part.parts:  # a leaf
                    nets[node] = amount
                elif part.parts:
                    first, second = part.parts
                    known = part.shares
                    if known is None or known[0] != amount:
                        known = part.shares = (
                            amount,
                            first.message.curve.share_of(second.message.curve, amount),
                        )
                    shares += (first, known[1]), (second, amount - known[1])
                elif part.source == OWN:
                    nets[node] = amount
                elif part.source is not None:
                    inflows[children[part.source]] = amount

    def values_without(self, root: int) -> dict[int, tuple[int | None, int | None]]:
        """By node: the tree's best value without it and its links, and with only its trading stopped."""
        values = {}
        queue = [(root, _NOTHING.message)]
        while queue:
            node, outside = queue.pop()
            whole, children = self._sums[node]
            severed = [each.curve.value_at(0) for each in (outside, *(self.sent[c] for c in children))]
            known = [value for value in severed if value is not None]
            # Each part is paired with the sum of everything else in the tree.
            surrounded = [(whole, outside)]
            for part, rest in surrounded:
                if part.parts:
                    for inner, sibling in (part.parts, part.parts[::-1]):
                        if inner.source == OWN:  # of what surrounds an offer, only the value at 0 is needed
                            surrounded.append((inner, self._add(rest, sibling.message, 0, 0)))
                        elif inner is not _NOTHING:
                            low, high = -inner.message.high, -inner.message.low
                            surrounded.append((inner, self._add(rest, sibling.message, low, high)))
                elif part.source == OWN:
                    values[node] = (
                        sum(known) if len(known) == len(severed) else None,
                        rest.curve.value_at(0),
                    )
                elif part.source is not None:
                    queue.append((children[part.source], rest))
        return values
