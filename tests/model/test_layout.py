import math
from itertools import combinations

import pytest

from ceap_gui import Prosumer, Scenario
from ceap_gui.model import edits
from ceap_gui.model.layout import arrange, with_positions
from tests.reference import random_market


@pytest.mark.parametrize("method", ["tree", "force"])
@pytest.mark.parametrize("seed", range(8))
def test_no_prosumer_covers_another(seed, method):
    market = random_market(seed, size=80)
    places = arrange(market, method)
    assert places.keys() == market.index_of.keys()
    assert all(math.dist(a, b) >= 40 for a, b in combinations(places.values(), 2))


def test_given_positions_stay():
    market = edits.place(random_market(3, size=20), {"0": (500.0, 500.0)})
    placed = with_positions(market)
    assert placed.prosumer("0").position == (500, 500) and all(p.position for p in placed.prosumers)


def test_positions_on_a_unit_lattice_are_spread_out():
    heap = Scenario(prosumers=tuple(Prosumer(str(x), position=(x, 0)) for x in range(3)))
    assert [p.position[0] for p in with_positions(heap).prosumers] == [0, 200, 400]
