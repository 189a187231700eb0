"""The compiled curve against the plain one, piece for piece. test_convolution.py checks the plain one."""

import random

import pytest

from ceap_gui import Link, Prosumer, Row, Scenario, generate, replace
from ceap_gui.markets.curves import choice
from ceap_gui.markets.curves.plain import Curve
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.rules import settle
from ceap_gui.markets.spot.solvers import memory

COMPILED = choice.compiled()
needs_compiled = pytest.mark.skipif(not COMPILED, reason="installed without a compiler")


@pytest.fixture
def plain_only(monkeypatch):
    def switch():
        monkeypatch.setattr(choice, "compiled", lambda: None)
        memory.forget()

    yield switch
    memory.forget()


def stretches(rng, width, price):
    """They overlap, cross and tie. The prices straddle the ends of 64-bit words, where carries happen."""

    def money():
        return rng.randint(-3, 3) * price + rng.choice([0, 0, 1, -1, rng.randint(-price, price)])

    def amount(least, most):
        return rng.randint(least, most) * width + rng.choice([0, 0, rng.randrange(width)])

    found = []
    for _ in range(rng.choice([1, 2, 4, 25])):
        slopes = sorted([money() for _ in range(rng.choice([0, 1, 1, 3]))], reverse=True)
        segments, start = [(slope, amount(1, 3)) for slope in slopes], amount(-25, 25)
        found.append((start, start + sum(each for _, each in segments), money() * width, segments))
    return found


@needs_compiled
@pytest.mark.parametrize("width", [1, 1000, 2**52])
@pytest.mark.parametrize("price", [1, 2**63, 2**64, 2**128 - 1, 2**192, 2**246])
def test_both_give_the_same_pieces(width, price):
    rng = random.Random(width + price)
    for _ in range(40):
        offers = [stretches(rng, width, price) for _ in range(4)]
        low, toll = rng.randint(-60, 20) * width, rng.choice([0, 1, price])
        high = low + rng.choice([0, 3, 100]) * width
        probes = [rng.randint(low, high) for _ in range(5)]
        told = []
        for kind in Curve, COMPILED.Curve:
            total, *others = map(kind.of, offers)
            told.append(facts := [total.pieces(), total.extent(), total.cut(high + 1, low).pieces()])
            for other in others:
                both = total.plus(other, low, high)
                totals = [end for piece in both.pieces() for end in piece[:2]][:20]
                facts += total.work_to_add(other, low, high), both.pieces(), len(both)
                facts += [total.share_of(other, each) for each in totals]
                facts += [both.value_at(each) for each in probes]
                total = both.tolled(toll).cut(low + width, high)
        assert told[0] == told[1]


@needs_compiled
def test_numbers_past_its_limits_are_refused_not_wrapped():
    amount, value, of = 2**COMPILED.AMOUNT_BITS, 2**COMPILED.VALUE_BITS, COMPILED.Curve.of
    for sign in 1, -1:
        greatest = of([(sign * amount, sign * amount, sign * value, [])])
        assert greatest.value_at(sign * amount) == sign * value
        for too_much in (
            (sign * (amount + 1), 0, 0, []),
            (0, 0, sign * (value + 1), []),
            (0, 0, sign * 2**383, []),
            (0, 0, sign * 2**384, []),
            (0, 2, 0, [(sign * value, 2)]),
        ):
            with pytest.raises(OverflowError):
                of([too_much])
        with pytest.raises(OverflowError):
            greatest.plus(of([(0, 0, sign, [])]), -amount, amount)
    with pytest.raises(TypeError):
        of([]).plus(Curve([]), 0, 0)
    assert choice.curve_for(amount, value) is COMPILED.Curve
    assert choice.curve_for(amount + 1, value) is choice.curve_for(amount, value + 1) is Curve


@needs_compiled
@pytest.mark.parametrize("loops", [0, 8])
def test_a_feeder_clears_and_pays_the_same_without_it(loops, plain_only):
    feeder = generate(300, seed=4, loops=loops)

    def cleared():
        result = clear(feeder)
        paid = result if loops else settle(feeder, result, ["vcg"])["vcg"]
        return replace(paid, seconds=0.0)

    memory.forget()
    first = cleared()
    plain_only()
    assert first == cleared() and first.status == "optimal"


@pytest.mark.parametrize("size", [1e-9, 1, 1e9, 1e14, 1e17])
@pytest.mark.parametrize("price", [1e-30, 1e-9, 1e17])
def test_a_market_of_any_size_finds_a_curve_that_fits_it(size, price):
    seller = Prosumer("s", offer=(Row(-2 * size, 0, price),))
    buyer = Prosumer("b", offer=(Row(0, 0, 0), Row(size, size, 0, 1e18)))
    scenario = Scenario(prosumers=(seller, buyer), links=(Link("s", "b", None),))
    result = clear(scenario, Options("tree"))
    assert result.status == "optimal"
    assert result.welfare == pytest.approx(max(1e18 - size * price, 0))
