import random

import pytest

from ceap_gui import Row, ScenarioError, Units
from ceap_gui.model import breakpoints
from ceap_gui.model.kinds import KINDS
from ceap_gui.model.scenario import Prosumer
from ceap_gui.model.steps import Step, from_steps, to_steps
from ceap_gui.model.valuation import value_at
from ceap_gui.present.offer_wording import describe
from ceap_gui.present.spot.utility_chart import utility_chart
from tests.reference import random_offer


def test_steps_write_the_intercepts():
    assert from_steps([Step(False, 2, 30), Step(True, 0.1, 40), Step(False, 3, 22), Step(True, 0.2, 41)]) == (
        Row(-0.3, -0.1, 41, 0.1),
        Row(-0.1, 0, 40),
        Row(0, 2, 30),
        Row(2, 5, 22, 16),
    )


@pytest.mark.parametrize("seed", range(30))
def test_steps_keep_the_offer(seed):
    offer = random_offer(random.Random(seed), concave=True)
    again = from_steps(to_steps(offer))
    amounts = [n / 4 for n in range(-20, 21)]
    assert [value_at(again, x) for x in amounts] == pytest.approx([value_at(offer, x) for x in amounts])


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(1, 2, 1)], "must trade"),
        ([(0, 1, 1), (2, 3, 1)], "gap from 1 to 2"),
        ([(0, 1, 1), (1, 3, 2)], "jumps at 1"),
        ([(0, 1, 1, 5)], "trading nothing"),
    ],
)
def test_steps_say_what_they_cannot_express(rows, reason):
    with pytest.raises(ScenarioError, match=reason):
        to_steps(tuple(Row(*row) for row in rows))


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_kind_reads_its_own_numbers_back_and_no_others(kind):
    offer = kind.offer(kind.defaults)
    assert kind.answers(offer) == kind.defaults
    assert kind.answers((*offer, Row(1, 2, 3, 4))) is None


def test_sentences():
    def said(key):
        return describe(KINDS[key].offer(KINDS[key].defaults), Units())

    assert said("household") == "Buys up to 3 kWh at 35 c€/kWh or less."
    assert said("generator") == "Sells 4 to 10 kWh, and asks at least 200 c€ for all 10."
    assert said("block-load") == "Buys exactly 7 kWh, and pays at most 224 c€."


def test_moving_a_breakpoint_carries_the_later_steps_and_leaves_the_other_side():
    offer = breakpoints.split_at_zero((Row(-1, 2, 30), Row(2, 5, 22, 16)))
    point = next(point for point in breakpoints.breakpoints(offer) if point.amount == 2)
    assert breakpoints.moved(offer, point, 3, 40) == (Row(-1, 0, 30), Row(0, 3, 40), Row(3, 5, 22, 54))


def test_the_chart_shows_gaps_jumps_and_isolated_points():
    chart = utility_chart(
        Prosumer("a", offer=(Row(0, 1, 1), Row(1, 2, 1, 1), Row(4, 4, 0, 9))), Units(), None
    )
    hollow, filled = chart.series[-2:]
    assert list(zip(hollow.xs, hollow.ys, strict=True)) == [(1, 1)]
    assert list(zip(filled.xs, filled.ys, strict=True)) == [(0, 0), (1, 2), (2, 3), (4, 9)]
    assert chart.readout(3, 0.05) == "Buys 3 kWh: not offered"
