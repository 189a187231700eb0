from itertools import pairwise

import pytest

from ceap_gui import Prosumer, Row, Units
from ceap_gui.present.spot.utility_chart import utility_chart


@pytest.mark.parametrize("ends, shown", [((0, 0.003, 0.01, 0.4, 3), 3), ((0, 2, 5, 1e9), 10)])
def test_only_an_end_far_beyond_all_others_is_cut_off(ends, shown):
    offer = tuple(Row(low, high, 9 - rank) for rank, (low, high) in enumerate(pairwise(ends)))
    assert utility_chart(Prosumer("a", offer=offer), Units(), None).x_range == (0, shown)
