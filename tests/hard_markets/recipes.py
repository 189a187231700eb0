"""How each family draws one market from a seeded random generator."""

from fractions import Fraction
from functools import partial

from tests.hard_markets import parts
from tests.hard_markets.market import IDLE, Cable, Piece, shuffled
from tests.hard_markets.parts import Dice, block, divisible

TEN = Fraction(10)


def small_blocks(rng):
    dice = Dice(rng, size=lambda: Fraction(rng.randint(1, 12), 10))
    return dice.market([dice.block() for _ in range(rng.randint(3, 12))])


def many_blocks(rng, shape, tight):
    """With one price a side, all that is left is subset sum."""
    dice, flat, offers = Dice(rng), rng.random() < 0.4, []
    for index in range(rng.randint(16, 30)):
        size = Fraction(rng.randint(100, 999), 100)
        if index % 2:
            offers.append(block(size, 20 if flat else rng.randint(14, 25)))
        else:
            offers.append(block(-size, 10 if flat else rng.randint(5, 15)))
    rng.shuffle(offers)
    if shape is parts.star:
        offers.insert(0, [])
    if tight:
        return dice.market(offers, shape, lambda: Fraction(rng.randint(400, 1500), 100))
    return dice.market(offers, shape, lambda: rng.choice([None, 300]))


def _far_apart(rng, lowest):
    """Draws numbers at both ends of nine orders of magnitude, and some between."""
    return lambda: Fraction(rng.randint(10, 99), 10) * TEN ** (lowest + rng.choice([0, 0, 3, 6, 9, 9]))


def sizes_apart(rng):
    return Dice(rng, size=_far_apart(rng, rng.randint(-6, -2))).small_market()


def prices_apart(rng):
    return Dice(rng, price=_far_apart(rng, rng.randint(-6, -2))).small_market()


def both_apart(rng):
    return Dice(rng, _far_apart(rng, -4), _far_apart(rng, -4)).small_market()


def tiny_bids(rng):
    """A large trade, and bids of a millionth to a billionth of it that can set the price."""
    large, dice = TEN ** rng.randint(2, 6), Dice(rng)
    small = large / TEN ** rng.randint(6, 9)
    tiny = Dice(rng, size=lambda: small * rng.randint(1, 9))
    offers = [[divisible(large * rng.randint(1, 3), 30)], [divisible(-large * rng.randint(1, 3), 10)]]
    offers += [rng.choice([tiny.bid, tiny.bid, tiny.block])() for _ in range(rng.randint(1, 6))]
    rng.shuffle(offers)
    return dice.market(offers, capacity=lambda: rng.choice([None, None, large, 2 * large, tiny.size()]))


def _hair(rng):
    return TEN ** -rng.randint(5, 9)


def near_prices(rng):
    hair = _hair(rng)
    dice = Dice(
        rng, lambda: Fraction(rng.randint(1, 4)), lambda: rng.choice([5, 5, 8]) + rng.randint(-3, 3) * hair
    )
    return dice.small_market()


def near_sizes(rng):
    """Blocks that fit each other and their cables, or miss by a hair."""
    hair = _hair(rng)
    dice = Dice(rng, size=lambda: rng.randint(1, 3) + rng.choice([-1, 0, 0, 1]) * hair)
    return dice.small_market(dice.block, most=6)


def few_numbers(rng):
    return Dice(rng, lambda: Fraction(rng.randint(1, 3)), lambda: Fraction(rng.choice([10, 10, 20])))


def exact_ties(rng):
    return few_numbers(rng).small_market()


def equal_bids(rng):
    """Divisible bids at one price, on a star, for less than they want together."""
    dice, side = Dice(rng), rng.choice([1, -1])
    sizes = [dice.size() for _ in range(rng.randint(2, 7))]
    scarce = -side * sum(sizes) * Fraction(rng.randint(1, 9), 10)
    other = rng.choice([[divisible(scarce, 15 - 5 * side)], block(scarce, 15 - 5 * side)])
    offers = [[], other, dice.bid(), *([divisible(side * size, 15)] for size in sizes)]
    return dice.market(offers, parts.star, lambda: rng.choice([None, 100]))


def equal_blocks(rng):
    dice, side, count = Dice(rng), rng.choice([1, -1]), rng.randint(2, 7)
    size = dice.size()
    scarce = -side * size * Fraction(rng.randint(2, 2 * count - 1), 2)
    offers = [[], [divisible(scarce, 15 - 5 * side)], dice.bid(), *[block(side * size, 15)] * count]
    return dice.market(offers, parts.star, lambda: rng.choice([None, 100]))


def thirds(rng):
    def number():
        return Fraction(rng.randint(1, 9), rng.choice([3, 3, 7]))

    return Dice(rng, number, number).small_market()


def third_blocks(rng):
    parts_of_one = rng.choice([3, 7, 21])
    dice = Dice(rng, size=lambda: Fraction(rng.randint(1, 9), parts_of_one))
    return dice.market([dice.block() for _ in range(rng.randint(3, 10))])


def forced(rng, shortfall):
    """Buyers must take all that the sellers have and a `shortfall` more, over cables that just carry it."""
    unit = rng.choice([Fraction(1, 10), Fraction(1, 100), Fraction(1, 3), Fraction(10_001, 10)])
    dice = Dice(rng, size=lambda: unit * rng.randint(1, 60))
    market = dice.market([[] for _ in range(rng.randint(2, 9))], capacity=dice.size)
    nets = [0] * len(market.offers)
    for cable in market.cables:
        nets[cable.source] -= cable.capacity
        nets[cable.target] += cable.capacity
    nets[nets.index(max(nets))] *= 1 + shortfall
    offers = []
    for net in nets:
        if net > 0:
            offers.append([Piece(net, net + rng.choice([0, dice.size()]), dice.price())])
        else:
            offers.append(rng.choice([[divisible(net, dice.price())], block(net, dice.price())]))
    return market._replace(offers=offers)


def barely_feasible(rng):
    return forced(rng, 0)


def barely_infeasible(rng):
    return forced(rng, _hair(rng))


def forced_behind_cable(rng):
    """A forced trade whose only cable is a hair too thin, exact, or a hair thicker."""
    dice = Dice(rng)
    market, duty = dice.small_market(most=3), dice.signed_size()
    supplier, place = len(market.offers), len(market.offers) + 1
    market.offers.extend([[divisible(-2 * duty, dice.price())], [Piece(duty, duty, dice.price())]])
    market.numbers.extend([100, 101])
    market.cables.append(Cable(0, supplier, dice.capacity()))
    market.cables.append(Cable(supplier, place, abs(duty) * (1 + rng.randint(-1, 1) * _hair(rng))))
    return market


def shaped(rng, shape):
    dice = Dice(rng)
    return dice.market(dice.offers(rng.randint(4, 12)), shape)


def equal_paths(rng):
    """A lattice, on which many routes are equally short."""
    dice, width = few_numbers(rng), rng.randint(2, 4)

    def lattice(rng, count):
        across = [(place - 1, place) for place in range(count) if place % width]
        return across + [(place - width, place) for place in range(width, count)]

    return dice.market(dice.offers(width * rng.randint(2, 3), most=3), lattice)


def shuffled_file(rng):
    return shuffled(rng.choice([exact_ties, equal_paths, thirds, odd_links])(rng), rng)[0]


def with_offers(rng, kind):
    dice = Dice(rng)
    return dice.small_market(partial(kind, dice))


def negative_prices(rng):
    return Dice(rng, price=lambda: Fraction(rng.randint(-300, 100), 10)).small_market()


def zero_prices(rng):
    return Dice(rng, price=lambda: Fraction(rng.choice([0, 0, 0, 0, 1, -1]))).small_market()


def wide_connection(rng):
    dice = Dice(rng)
    offers = dice.offers(rng.randint(2, 8))
    for _ in range(rng.choice([1, 1, 2])):
        pays, asks = sorted([dice.price(), dice.price()])
        offers.append([divisible(-(TEN**9), asks), divisible(TEN**9, pays)])
    rng.shuffle(offers)
    return dice.market(offers, capacity=lambda: rng.choice([TEN**9, dice.capacity()]))


def odd_links(rng):
    """Parallel, open, zero and unlimited links."""
    dice = Dice(rng)
    market, cables = dice.small_market(), []
    for cable in market.cables:
        for _ in range(rng.choice([1, 1, 2, 3])):
            capacity = rng.choice([0, None, cable.capacity, dice.size(), dice.size()])
            cables.append(Cable(*rng.sample(cable[:2], 2), capacity, open=rng.random() < 0.15))
    return market._replace(cables=cables)


def islands(rng):
    """Two or three markets in one file, each on its own scale."""
    offers, cables = [], []
    for _ in range(rng.randint(2, 3)):
        dice, start = Dice(rng), len(offers)
        island = dice.market(dice.offers(rng.randint(2, 4), most=1))
        island = _in_units(island, TEN ** rng.randint(-3, 3), TEN ** rng.randint(-3, 3))
        offers += island.offers
        cables += [
            Cable(cable.source + start, cable.target + start, cable.capacity) for cable in island.cables
        ]
    offers.append(dice.bid())
    return dice.market(offers)._replace(cables=cables)


def _in_units(market, energy, money):
    offers = [
        [Piece(p.low * energy, p.high * energy, p.slope * money / energy, p.intercept * money) for p in offer]
        for offer in market.offers
    ]
    cables = [cable._replace(capacity=cable.capacity and cable.capacity * energy) for cable in market.cables]
    return market._replace(offers=offers, cables=cables)


def watt_hours_and_euros(rng):
    return _in_units(Dice(rng).small_market(), 1000, TEN ** -rng.randint(2, 4))


def float_sums(rng):
    """Amounts of 17 digits, and others that are their sums, which a float holds only rounded."""
    terms = [Fraction(rng.uniform(0.1, 9)) for _ in range(rng.randint(2, 4))]
    side = rng.choice([1, -1])
    dice = Dice(rng, lambda: sum(rng.sample(terms, rng.randint(1, 2))), lambda: Fraction(rng.uniform(5, 30)))
    offers = [block(side * term, dice.price() + 10 * side) for term in terms]
    total = Piece(-side * sum(terms), -side * sum(terms), dice.price())
    offers += [rng.choice([[total], [IDLE, total]]), *dice.offers(rng.randint(1, 3), most=1)]
    rng.shuffle(offers)
    return dice.market(offers, capacity=lambda: rng.choice([None, None, sum(terms), dice.size()]))


def huge_constants(rng):
    """A constant under a whole offer decides nothing. In halves, a float holds the rest beside it."""
    dice = Dice(rng, lambda: Fraction(rng.randint(1, 12), 2), lambda: Fraction(2 * rng.randint(1, 12)))
    market = dice.small_market(lambda: rng.choice([dice.block, dice.fixed_cost, dice.jump, dice.points])())
    offers = []
    for offer in market.offers:
        constant = rng.choice([0, 1, -1]) * 10 ** rng.randint(6, 11)
        offers.append([piece._replace(intercept=piece.intercept + constant) for piece in offer])
    return market._replace(offers=offers)


def large(rng, shape, dice=Dice):
    """Past 40 prosumers the solvers take other paths."""
    dice = dice(rng)
    return dice.market(
        dice.offers(rng.randint(41, 80), most=2), shape or rng.choice([parts.tree, parts.mesh])
    )


def sizes_far_apart(rng):
    return Dice(rng, size=_far_apart(rng, -3))
