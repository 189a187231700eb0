"""A bound that knows which blocks add up, which no relaxation does.

At any prices, the objective is at most what the links could earn, plus the offers' values less their costs.
That second part is maximised here under the one condition that all amounts sum to 0.
"""

from bisect import bisect_left
from operator import itemgetter

from ceap_gui.markets.convolution import (
    Piece,
    Stretch,
    convolve,
    pieces_of,
    shifted,
    stretches_of,
    upper_envelope,
)
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.exact.concave import added, surplus, wanted
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow

_last_amount = itemgetter(1)


def _less_cost(stretch: Stretch, price: int) -> Stretch:
    start, stop, value, segments = stretch
    return start, stop, value - price * start, [(slope - price, width) for slope, width in segments]


def _sum_of(stretches: list[Stretch]) -> Stretch:
    start, stop = sum([each[0] for each in stretches]), sum([each[1] for each in stretches])
    value = sum([each[2] for each in stretches])
    return start, stop, value, sorted([segment for each in stretches for segment in each[3]], reverse=True)


def _middle(options: list[Stretch]) -> int:
    amounts = [amount for each in options for amount in wanted(each, 0)]
    return (min(amounts) + max(amounts)) // 2


def _top(piece: Piece) -> int:
    low, high, slope, base = piece
    return slope * (high if slope > 0 else low) + base


class Sums:
    """Fixes an order of choosing, and has for its last nodes a table of the best that each total is worth."""

    def __init__(
        self, relaxed: PricedFlow, gap: int | None, most_pieces: int, deadline: Deadline, by_size: bool
    ) -> None:
        """Totals that lose more than the gap are left out."""
        self._lattice, self._prices = relaxed.market.lattice, relaxed.prices
        self.start: Stretch = (0, 0, relaxed.link_surplus(), [])
        self._options = [
            sorted([_less_cost(each, price) for each in bid.stretches], key=lambda each: -surplus(each, 0))
            for bid, price in zip(relaxed.market.bids, self._prices, strict=True)
        ]
        # The search turns the last choices over most often. Doubtful ones there make for a short proof, and
        # small ones for the best chance of a total that fits.
        self.order = sorted(relaxed.market.choosers, key=self._smallness if by_size else self._doubt)
        rest = _sum_of([options[0] for options in self._options if len(options) == 1])
        self._tops = [surplus(rest, 0)]
        for node in reversed(self.order):
            self._tops.append(self._tops[-1] + surplus(self._options[node][0], 0))
        self._tops.reverse()
        self.first_table = len(self.order)
        self._tables = {self.first_table: pieces_of(rest)}
        self._add_tables(gap, most_pieces, deadline)
        # From each depth on: the middle of the totals that lose no welfare, or that the tables hold.
        self._middles = [_middle([rest])]
        for depth, node in reversed(list(enumerate(self.order))):
            options = self._options[node] if depth >= self.first_table else self._best_options(node)
            self._middles.append(self._middles[-1] + _middle(options))
        self._middles.reverse()

    def _doubt(self, node: int) -> int:
        best, second = self._options[node][:2]
        return self._lattice.steps(surplus(second, 0) - surplus(best, 0))

    def _smallness(self, node: int) -> int:
        return min(self._options[node])[0] - max([each[1] for each in self._options[node]])

    def _best_options(self, node: int) -> list[Stretch]:
        top = surplus(self._options[node][0], 0)
        return [each for each in self._options[node] if self._lattice.steps(surplus(each, 0) - top) == 0]

    def _add_tables(self, gap: int | None, most_pieces: int, deadline: Deadline) -> None:
        widest, spent = self._lattice.widest_flow, 0
        while self.first_table > 0 and deadline.remaining > 0:
            table, options = self._tables[self.first_table], self._options[self.order[self.first_table - 1]]
            spent += len(table) * len(options)
            if len(table) * len(options) > most_pieces or spent > 8 * most_pieces:
                return
            self.first_table -= 1
            curves = [shifted(table, start, value) for start, stop, value, _ in options if start == stop]
            if wide := [each for each in options if each[0] < each[1]]:
                curves.append(convolve(wide, stretches_of(table), -widest, widest))
            pieces = upper_envelope([curve for curve in curves if curve])
            if gap is not None:
                least = self._tops[self.first_table] - gap
                pieces = [piece for piece in pieces if _top(piece) >= least]
            self._tables[self.first_table] = pieces

    def off_centre(self, chosen: Stretch, depth: int) -> int:
        """How far the first choices leave the rest from the totals that they can make in the most ways."""
        return abs(sum(wanted(chosen, 0)) // 2 + self._middles[depth])

    def with_choice(self, chosen: Stretch, node: int, stretch: Stretch) -> Stretch:
        return added(chosen, _less_cost(stretch, self._prices[node]))

    def bound(self, chosen: Stretch, depth: int) -> tuple[int | None, int]:
        """For the sum of the first choices: the bound, None if nothing balances them; and the work done."""
        if depth < self.first_table:
            return surplus(chosen, 0) + self._tops[depth], 1
        table, (x, _, value, segments) = self._tables[depth], chosen
        best, work = None, 0
        for slope, width in segments or [(0, 0)]:
            for index in range(bisect_left(table, -x - width, key=_last_amount), len(table)):
                if table[index][0] > -x:
                    break
                total = _best_pair(table[index], x, width, slope, value)
                best, work = (total if best is None or total > best else best), work + 1
            x, value = x + width, value + slope * width
        return best, work + 1


def _best_pair(piece: Piece, x: int, width: int, slope: int, value: int) -> int:
    """The greatest sum of a piece at some amount and a segment at the opposite one."""
    low, high, own_slope, base = piece
    amount = min(high, -x) if own_slope > slope else max(low, -x - width)
    return own_slope * amount + base + value + slope * (-amount - x)
