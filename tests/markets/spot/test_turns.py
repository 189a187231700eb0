"""Grids that fall apart into many islands."""

import random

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
from tests.support import grid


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


def tariff_mesh(name, side, seed):
    """Half are blocks, and all have one tariff, so ties take longer than the proof."""
    rng, offers, links = random.Random(seed), {}, []
    for index in range(side * side):
        size = rng.randint(100, 600) / 100 * rng.choice([-1, 1])
        price = 30 if size > 0 else 10
        block = [(0, 0, 0, 0), (size, size, price, 0)]
        offers[f"{name}{index}"] = block if index % 2 else [(min(size, 0), max(size, 0), price, 0)]
        beside = [index - 1] * (index % side > 0) + [index - side] * (index >= side)
        links += [(f"{name}{other}", f"{name}{index}", rng.randint(2, 8)) for other in beside]
    return offers, links


class Watching(Monitor):
    def __init__(self):
        self.shown = []

    def progress(self, progress):
        if progress.so_far:
            self.shown.append(progress)


def test_no_large_island_is_shown_without_trade_while_another_is_solved():
    (offers, links), (more_offers, more_links) = tariff_mesh("a", 7, 1), tariff_mesh("b", 8, 2)
    monitor = Watching()
    result = clear(grid(offers | more_offers, *links, *more_links), monitor=monitor)
    first = monitor.shown[0].so_far
    assert {trade.id[0] for trade in first.prosumers if trade.net} == {"a", "b"}
    assert first.welfare <= result.welfare <= first.bound


def test_a_proved_welfare_is_shown_while_ties_are_settled():
    (offers, links), monitor = tariff_mesh("a", 18, 1), Watching()
    result = clear(grid(offers, *links), monitor=monitor)
    last = monitor.shown[-1]
    assert (last.text, last.so_far.status, last.so_far.welfare) == (
        "Settling ties",
        "optimal",
        result.welfare,
    )
    news = [(each.so_far.welfare, each.so_far.status) for each in monitor.shown]
    assert len(set(news)) == len(news)
