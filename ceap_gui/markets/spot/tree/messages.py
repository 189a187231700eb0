"""A branch's message: the best value that it can make of each flow on its link."""

import math
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ceap_gui.markets.curves import Piece, best_split, convolve, stretches_of, value_of, with_toll
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.problem import Problem
from ceap_gui.markets.spot.tree.hulls import Hull, hull_of
from ceap_gui.markets.spot.tree.lattice import Digits, Lattice, digits_of
from ceap_gui.model.valuation import Offer

OWN = -1
Window = tuple[int, int]


class OverBudget(Exception):
    """The problem holds subset-sum, so messages can grow without bound."""


class Message:
    """A curve for `size` prosumers. Its range covers all that it could take if any of them dropped out."""

    __slots__ = ("high", "hull", "low", "pieces", "size", "stretches")

    def __init__(self, pieces: list[Piece], low: int, high: int, size: int = 0) -> None:
        self.pieces, self.low, self.high, self.size = pieces, low, high, size
        self.hull: Hull | None = None
        self.stretches = stretches_of(pieces)


class Sum:
    """How a prosumer's offer (OWN) and its children's messages (by their rank) were added up."""

    __slots__ = ("message", "parts", "shares", "source")

    def __init__(
        self, message: Message, parts: "tuple[Sum, Sum] | None" = None, source: int | None = None
    ) -> None:
        self.message, self.parts, self.source = message, parts, source
        self.shares: tuple[int, int] | None = None
        """The last total that was split between the parts, and the first part's share of it."""


_NOTHING = Sum(Message([(0, 0, 0, 0)], 0, 0))
_Recipe = tuple[Digits, float, bool, tuple[Message, ...]]


class Memory(NamedTuple):
    """One solve's work, which the next finds again by what it was made from."""

    lattice: Lattice | None
    digits: dict[Offer, Digits]
    offers: dict[Digits, Message]
    sums: dict[_Recipe, Sum]


NO_MEMORY = Memory(None, {}, {}, {})


class Messages:
    """The messages of some branches, passed up from the leaves."""

    def __init__(self, problem: Problem, budget: int, deadline: Deadline, earlier: Memory) -> None:
        self.problem, self._budget, self._deadline = problem, budget, deadline
        known = earlier.digits
        self._digits = [known.get(offer) or digits_of(offer) for offer in problem.offers]
        self.lattice = Lattice.fitting(problem, self._digits)
        self._earlier = earlier if self.lattice == earlier.lattice else NO_MEMORY
        self.memory = Memory(self.lattice, dict(zip(problem.offers, self._digits, strict=True)), {}, {})
        self.sent: dict[int, Message] = {}
        self._sums: dict[int, tuple[Sum, list[int]]] = {}

    @property
    def rounded_offers(self) -> list[int]:
        """The nodes whose amounts on the lattice may not be quite those in the file."""
        return [node for node, digits in enumerate(self._digits) if digits.rounded or self.lattice.slack]

    def own(self, node: int) -> Message:
        digits = self._digits[node]
        if not (message := self.memory.offers.get(digits) or self._earlier.offers.get(digits)):
            pieces = self.lattice.curve(digits)
            message = Message(pieces, min(pieces[0][0], 0), max(pieces[-1][1], 0), 1)
        self.memory.offers[digits] = message
        return message

    def hull(self, message: Message) -> Hull:
        message.hull = message.hull or hull_of(message.pieces, self.lattice.toll_scale)
        return message.hull

    def is_known(self, node: int, children: list[int], capacity: float) -> bool:
        return (
            self._digits[node],
            capacity,
            True,
            tuple([self.sent[c] for c in children]),
        ) in self._earlier.sums

    def send(
        self, node: int, children: list[int], capacity: float, tolled: bool, window: Window | None = None
    ) -> Message:
        """The children must have sent theirs. With a window, the message covers only those amounts."""
        received = tuple([self.sent[child] for child in children])
        recipe = self._digits[node], capacity, tolled, received
        total = self._earlier.sums.get(recipe) or self._add_up(
            self.own(node), received, capacity, tolled, window
        )
        if not window:
            self.memory.sums[recipe] = total
        self._sums[node] = total, children
        self.sent[node] = total.message
        return total.message

    def _add_up(
        self,
        own: Message,
        received: tuple[Message, ...],
        capacity: float,
        tolled: bool,
        window: Window | None,
    ) -> Sum:
        """Always adds the two smallest branches next, so that the largest curve is handled once."""
        parts = [
            Sum(own, source=OWN),
            *([Sum(each, source=rank) for rank, each in enumerate(received)] or [_NOTHING]),
        ]
        least, most = sum([part.message.low for part in parts]), sum([part.message.high for part in parts])
        limit = (
            max(-least, most) if capacity == math.inf else self.lattice.amount(capacity) + self.lattice.slack
        )
        lowest, highest = (max(window[0], -limit), min(window[1], limit)) if window else (-limit, limit)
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
        self._budget -= len(first.pieces) * len(second.stretches) + len(second.pieces) * len(first.stretches)
        if self._budget < 0 or (self._deadline.limited and self._deadline.remaining < 0):
            raise OverBudget
        if len(first.stretches) < len(second.stretches):
            first, second = second, first
        pieces = convolve(first.stretches, second.stretches, low, high) if low <= high else []
        return Message(with_toll(pieces) if tolled else pieces, low, high, first.size + second.size)

    def share_out(self, root: int, total: int, nets: list[int], inflows: list[int]) -> None:
        """Passes down a total that the root's message can take."""
        inflows[root] = total
        queue = [root]
        for node in queue:
            whole, children = self._sums[node]
            queue += children
            shares = [(whole, inflows[node])]
            for part, amount in shares:
                if part.parts:
                    first, second = part.parts
                    known = part.shares
                    if known is None or known[0] != amount:
                        known = part.shares = (
                            amount,
                            best_split(first.message.pieces, second.message.pieces, amount),
                        )
                    shares += (first, known[1]), (second, amount - known[1])
                elif part.source == OWN:
                    nets[node] = amount
                elif part.source is not None:
                    inflows[children[part.source]] = amount

    def values_without(self, root: int) -> dict[int, tuple[int | None, int | None]]:
        """By node: the tree's best value without it and its links, and with only its trading stopped."""
        slack = self.lattice.slack
        values = {}
        queue = [(root, Message([(-slack, slack, 0, 0)], -slack, slack))]
        while queue:
            node, outside = queue.pop()
            whole, children = self._sums[node]
            severed = [
                _near_zero(each, slack) for each in (outside, *(self.sent[child] for child in children))
            ]
            known = [value for value in severed if value is not None]
            # Each part is paired with the sum of everything else in the tree.
            surrounded = [(whole, outside)]
            for part, rest in surrounded:
                if part.parts:
                    for inner, sibling in (part.parts, part.parts[::-1]):
                        # Of what surrounds a prosumer's own offer, only the value at 0 is needed.
                        low, high = (
                            (0, 0) if inner.source == OWN else (-inner.message.high, -inner.message.low)
                        )
                        if inner is not _NOTHING:
                            surrounded.append(
                                (inner, self._add(rest, sibling.message, low - slack, high + slack))
                            )
                elif part.source == OWN:
                    values[node] = sum(known) if len(known) == len(severed) else None, _near_zero(rest, slack)
                elif part.source is not None:
                    queue.append((children[part.source], rest))
        return values


def best_total(message: Message, slack: int) -> int | None:
    """The amount within the slack of 0 at which the message is greatest."""
    ends = (
        (slope * x + base, -abs(x), x)
        for low, high, slope, base in message.pieces
        if low <= slack and high >= -slack
        for x in (max(low, -slack), min(high, slack))
    )
    return max(ends, default=(0, 0, None))[2]


def _near_zero(message: Message, slack: int) -> int | None:
    amount = best_total(message, slack)
    return None if amount is None else value_of(message.pieces, amount)
