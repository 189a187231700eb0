"""Seeded numbers, offers and grids, from which the families are built."""

from fractions import Fraction

from tests.hard_markets.market import IDLE, Cable, Market, Piece


class Dice:
    """Draws the offers and grids of one market. `size` and `price` each draw one number."""

    def __init__(self, rng, size=None, price=None):
        self.rng = rng
        self.size = size or (lambda: Fraction(rng.randint(10, 999), 100))
        self.price = price or (lambda: Fraction(rng.randint(10, 400), 10))

    def signed_size(self):
        return self.rng.choice([1, -1]) * self.size()

    def bid(self):
        return [divisible(self.signed_size(), self.price())]

    def block(self):
        return block(self.signed_size(), self.price())

    def steps(self):
        """A concave offer, which may both sell and buy."""
        count = self.rng.randint(2, 3)
        widths = [self.size() for _ in range(count)]
        prices = sorted((self.price() for _ in range(count)), reverse=True)
        sold = self.rng.randint(0, count)
        amount = -sum(widths[:sold])
        value = -sum(width * price for width, price in zip(widths[:sold], prices[:sold], strict=True))
        pieces = []
        for width, price in zip(widths, prices, strict=True):
            pieces.append(Piece(amount, amount + width, price, value - price * amount))
            amount, value = amount + width, value + price * width
        return pieces

    def concave(self):
        return self.rng.choice([self.bid, self.bid, self.bid, self.steps, self.steps, list])()

    def fixed_cost(self):
        piece = divisible(self.signed_size(), self.price())
        return [IDLE, piece._replace(intercept=-self.size() * self.price() / 4)]

    def minimum(self):
        """Nothing, or at least some amount."""
        least, sign = self.size(), self.rng.choice([1, -1])
        low, high = sorted([sign * least, sign * (least + self.size())])
        return [IDLE, Piece(low, high, self.price())]

    def jump(self):
        """Two rows that meet at different values."""
        first = divisible(self.signed_size(), self.price())
        end = first.low + first.high
        further = end + self.size() if end > 0 else end - self.size()
        price, leap = self.price(), self.signed_size() * self.price() / 4
        return [first, Piece(min(end, further), max(end, further), price, first.at(end) - price * end + leap)]

    def points(self):
        """Single amounts, one of them inside a range that is worth less or more."""
        piece = divisible(self.signed_size(), self.price())
        inside, apart = (piece.low + piece.high) / 2, self.signed_size()
        return [piece, Piece(inside, inside, self.price()), Piece(apart, apart, self.price())]

    def crossing(self):
        """Rows that overlap, two of which cross inside their range, and at times a repeated row."""
        first = divisible(self.signed_size(), self.price())
        at = (first.low + first.high) * Fraction(self.rng.randint(1, 6), 7)
        price, start = self.price(), self.signed_size()
        pieces = [
            first,
            first._replace(slope=price, intercept=first.at(at) - price * at),
            Piece(start, start + self.size(), self.price(), self.signed_size() * self.price() / 4),
        ]
        return pieces + self.rng.sample(pieces, self.rng.randint(0, 1))

    def awkward(self):
        kinds = [self.block, self.block, self.fixed_cost, self.minimum, self.jump, self.points, self.crossing]
        return self.rng.choice(kinds)()

    def offers(self, count, awkward=None, most=4):
        """Concave offers but for a few, since the exact answer tries every mix of their rows."""
        odd = self.rng.randint(0 if awkward is None else 1, min(count, most))
        offers = [(awkward or self.awkward)() for _ in range(odd)]
        offers += [self.concave() for _ in range(count - odd)]
        self.rng.shuffle(offers)
        return offers

    def capacity(self):
        if self.rng.random() < 0.3:
            return None
        return self.size() * self.rng.randint(1, 2)

    def market(self, offers, shape=None, capacity=None):
        shape = shape or self.rng.choice([star, tree, tree, line, ring, mesh, mesh])
        capacity = capacity or self.capacity
        cables = [Cable(*self.rng.sample(pair, 2), capacity()) for pair in shape(self.rng, len(offers))]
        return Market(offers, cables, self.rng.sample(range(1, 3 * len(offers) + 9), len(offers)))

    def small_market(self, awkward=None, shape=None, most=4):
        return self.market(self.offers(self.rng.randint(3, 9), awkward, most), shape)


def divisible(amount, price):
    """Any part of the amount, which is sold if negative."""
    return Piece(min(amount, Fraction(0)), max(amount, Fraction(0)), price)


def block(amount, price):
    return [IDLE, Piece(amount, amount, price)]


def star(rng, count):
    return [(0, place) for place in range(1, count)]


def line(rng, count):
    return [(place - 1, place) for place in range(1, count)]


def tree(rng, count):
    return [(rng.randrange(place), place) for place in range(1, count)]


def ring(rng, count):
    return [*line(rng, count), (count - 1, 0)]


def mesh(rng, count):
    loops = rng.randint(1, min(2 + count // 4, 8))
    return tree(rng, count) + [tuple(rng.sample(range(count), 2)) for _ in range(loops)]
