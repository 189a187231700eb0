import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ceap_gui.model.valuation import Row, canonical, concave_stretches, must_trade, value_at

halves = st.integers(-8, 8).map(lambda n: n / 2)
rows = st.builds(lambda a, b, s, c: Row(min(a, b), max(a, b), s, c), halves, halves, halves, halves)
offers = st.lists(rows, max_size=8)
SAMPLES = [n / 8 for n in range(-36, 37)] + [n / 7 + 0.01 for n in range(-30, 30)]


@given(offers)
def test_canonical_form_is_the_same_function_and_meets_lemma_3(offer):
    tidied = canonical(offer)
    assert [value_at(tidied, x) for x in SAMPLES] == pytest.approx([value_at(offer, x) for x in SAMPLES])
    assert all(left.max <= right.min for left, right in pairwise(tidied))
    assert all(sum(row.min <= x <= row.max for row in tidied) <= 3 for x in SAMPLES)
    assert canonical(tidied) == tidied


@given(offers)
def test_stretches_are_concave_and_make_up_the_offer(offer):
    stretches = concave_stretches(offer)
    together = [row for stretch in stretches for row in stretch]
    assert [value_at(together, x) for x in SAMPLES] == pytest.approx([value_at(offer, x) for x in SAMPLES])
    for stretch in stretches:
        for left, right in pairwise(stretch):
            assert left.max == right.min and left.slope >= right.slope
            assert left.at(left.max) == pytest.approx(right.at(right.min))


def test_an_isolated_point_splits_its_interval_and_an_outbid_one_goes():
    offer = [Row(0, 4, 1), Row(2, 2, 0, 5), Row(3, 3, 0, 1), Row(6, 6, 0, 1)]
    assert canonical(offer) == (Row(0, 2, 1), Row(2, 2, 0, 5), Row(2, 4, 1), Row(6, 6, 0, 1))
    assert value_at(offer, 5) == -math.inf


def test_rounding_in_an_intercept_does_not_break_a_stretch():
    assert len(concave_stretches([Row(1.92, 4.67, 20.02), Row(4.67, 5.25, 19.74, 1.3076)])) == 1


def test_an_offer_without_zero_must_trade_but_a_junction_need_not():
    assert must_trade((Row(-2, -1, 1), Row(1, 2, 1)))
    assert not must_trade((Row(-2, 1, 1),)) and not must_trade(())
