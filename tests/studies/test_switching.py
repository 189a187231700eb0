"""Best switch settings, against every spanning tree."""

from itertools import combinations

import networkx as nx
import pytest

from ceap_gui import Link, replace
from ceap_gui.api.spot import with_physics
from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, clear
from ceap_gui.model.electrical import Circuit
from ceap_gui.model.graph import loop_link
from ceap_gui.physics.check import check_result
from ceap_gui.present.spot.switching import sentences
from ceap_gui.studies.switching import best_switches
from tests.physical_grids import mesh, street


def by_enumeration(scenario):
    """The greatest welfare, and the fewest changes that reach it."""
    found, links = [], scenario.links
    for size in range(len(scenario.prosumers) - 1, len(links) + 1):
        for kept in combinations(range(len(links)), size):
            graph = nx.Graph([(links[k].source, links[k].target) for k in kept])
            if len(graph) == len(scenario.prosumers) and nx.is_tree(graph):
                changed = tuple(replace(link, open=k not in kept) for k, link in enumerate(links))
                if (welfare := clear(replace(scenario, links=changed)).welfare) is not None:
                    found.append(
                        (round(welfare, 6), -sum(a != b for a, b in zip(links, changed, strict=True)))
                    )
    return max(found, default=(None, 0))


@pytest.mark.parametrize("seed", range(16))
def test_it_finds_the_best_tree_with_the_fewest_changes(seed):
    scenario = with_physics(mesh(seed, size=5), "dc" if seed % 2 else "none", None)
    scenario = replace(scenario, links=(*scenario.links[:-1], replace(scenario.links[-1], open=True)))
    found, (welfare, changes) = best_switches(scenario, DEFAULTS, Monitor()), by_enumeration(scenario)
    assert found.proved and found.welfare == pytest.approx(welfare)
    assert len(found.open + found.close) == -changes
    if welfare is not None:
        assert loop_link(found.applied(scenario)) is None
        assert clear(found.applied(scenario)).welfare == found.welfare


def test_under_ac_it_moves_the_open_point_to_where_the_voltage_allows_most():
    scenario = street([[(-14, 0, 0)]] * 6)
    tie = Link("h6", "grid", 98.0, open=True, electrical=Circuit("NAYY 4x50", length=0.15))
    scenario = replace(scenario, links=(*scenario.links, tie))
    found = best_switches(scenario, DEFAULTS, Monitor())
    assert (
        found.welfare == pytest.approx(by_enumeration(scenario)[0]) and found.welfare > found.welfare_before
    )
    assert sentences(scenario, found)[0] == "Open h3–h4, and close h6–grid."
    assert check_result(found.applied(scenario), clear(found.applied(scenario))).holds


def test_two_grid_connections_that_are_apart_stay_apart():
    first, second = street([[(0, 150, 40)]]), street([[(0, 5, 40)]], "b")
    links = (*first.links, *second.links, Link("h1", "bh1", None, open=True))
    both = replace(first, prosumers=first.prosumers + second.prosumers, links=links)
    found = best_switches(with_physics(both, "none", None), DEFAULTS, Monitor())
    assert (found.open, found.close, found.proved) == ((), (), True)
