"""The curve for integers of any size, which needs no compiler."""

from ceap_gui.markets.convolution import (
    Piece,
    Span,
    Stretch,
    add,
    best_split,
    cut,
    pairs_within,
    pieces_of,
    spans_of,
    upper_envelope,
    value_of,
    with_toll,
)

# Above this much work, it is worth counting only the pairs whose total is in range.
_ROUGHLY_COUNTED = 1000


class Curve:
    """A piecewise-linear function on the integers. It never changes."""

    __slots__ = ("_pieces", "_spans")

    def __init__(self, pieces: list[Piece]) -> None:
        self._pieces = pieces
        self._spans: list[Span] | None = None

    @staticmethod
    def of(stretches: list[Stretch]) -> "Curve":
        """The greatest of these at each amount."""
        return Curve(upper_envelope(list(map(pieces_of, stretches))))

    def __len__(self) -> int:
        return len(self._pieces)

    def pieces(self) -> list[Piece]:
        return self._pieces

    def extent(self) -> tuple[int, int]:
        return self._pieces[0][0], self._pieces[-1][1]

    def value_at(self, amount: int) -> int | None:
        return value_of(self._pieces, amount)

    def cut(self, low: int, high: int) -> "Curve":
        return Curve(cut(self._pieces, low, high) if low <= high else [])

    def tolled(self, toll: int) -> "Curve":
        return Curve(with_toll(self._pieces, toll))

    def work_to_add(self, other: "Curve", low: int, high: int) -> int:
        """About how many pieces `plus` would handle."""
        ours, theirs = self._in_spans(), other._in_spans()
        work = len(self._pieces) * len(theirs) + len(other._pieces) * len(ours)
        if work <= _ROUGHLY_COUNTED:
            return work
        return len(ours) + work // len(ours) * pairs_within(ours, theirs, low, high) // len(theirs)

    def plus(self, other: "Curve", low: int, high: int) -> "Curve":
        """The best value that the two can make of each total from low to high."""
        many, few = self._in_spans(), other._in_spans()
        if len(many) < len(few):
            many, few = few, many
        return Curve(add(many, few, low, high))

    def share_of(self, other: "Curve", total: int) -> int:
        """The least amount that this curve takes in a best split of a total that the two can make."""
        return best_split(self._pieces, other._pieces, total)

    def _in_spans(self) -> list[Span]:
        if self._spans is None:
            self._spans = spans_of(self._pieces)
        return self._spans
