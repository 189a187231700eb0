"""Grids that fall apart into many islands."""

import pytest

from ceap_gui import generate, replace
from ceap_gui.markets.monitor import Deadline, Monitor
from ceap_gui.markets.spot import turns
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.solvers import memory
from ceap_gui.markets.spot.solvers.exact.translation import Translator
from ceap_gui.markets.spot.solvers.problem import split
from ceap_gui.markets.spot.solvers.tree import messages
from ceap_gui.markets.spot.solvers.tree.solver import solve_tree
from ceap_gui.model import edits


def in_pieces(prosumers, every):
    feeder = generate(prosumers)
    return edits.update_links(feeder, feeder.link_keys[::every], open=True)


def test_small_islands_do_not_each_report_the_whole_grid():
    class Counting(Monitor):
        reports = 0

        def interim(self, result):
            self.reports += 1

    scenario, monitor = in_pieces(1000, 3), Counting()
    result = clear(scenario, Options(time_limit=60), monitor)
    assert replace(result, seconds=0) == replace(clear(scenario), seconds=0)
    assert 0 < monitor.reports < len(split(scenario)) / 10


def test_ordinary_messages_are_finished_however_short_the_turn():
    market = Translator().market(split(generate(200))[0].problem)
    hurried, patient = (solve_tree(market, messages.Work(), 1, Deadline(each)) for each in (0, None))
    assert hurried == patient


def test_a_tiny_island_gets_a_turn_of_use_but_none_past_the_end():
    (tiny,), (large,) = split(generate(2)), split(generate(2000))
    first, second = turns._turns([tiny, large._replace(prosumers=range(10**9))], Deadline(600))
    assert first.remaining + first.elapsed == pytest.approx(0.1, abs=0.05)
    assert 500 < second.remaining <= 600
    assert all(turn.remaining <= 0 for turn in turns._turns([tiny, large], Deadline(0)))


def test_an_edit_leaves_the_other_islands_messages_alone(monkeypatch):
    scenario, sums = in_pieces(600, 20), []
    clear(scenario)
    add_up = messages.Messages._add_up
    monkeypatch.setattr(messages.Messages, "_add_up", lambda *arguments: sums.append(1) or add_up(*arguments))
    clear(edits.update_links(scenario, [scenario.link_keys[-1]], capacity=0.5))
    assert len(split(scenario)) > 20 and len(sums) < 40


def test_islands_of_earlier_grids_are_forgotten():
    clear(in_pieces(600, 20))
    clear(generate(50))
    assert len(memory._memories) <= 5
