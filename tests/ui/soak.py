"""Random work in every market, with cancels and killed solvers. A test and a benchmark both run it."""

import contextlib
import math
import threading
import time
from collections import Counter

import psutil
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMenu

from ceap_gui import load
from ceap_gui.files.resources import example_paths
from ceap_gui.jobs.markets import MARKETS
from ceap_gui.jobs.process import SolverProcess
from ceap_gui.jobs.spot import clearing_job
from ceap_gui.jobs.year import year_job
from ceap_gui.markets.balancing.clearing import balance
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import series
from ceap_gui.ui.widgets.slider import ValueSlider
from tests.ui.random_days import random_day_work
from tests.ui.random_edits import random_edit

COMMANDS = [
    "undo",
    "undo",
    "redo",
    "solve",
    "solve",
    "cancel",
    "pin",
    "prices",
    "fit",
    "next-variant",
    "new-variant",
    "next-slot",
    "play-day",
]


class StrayWindows(QObject):
    """Records panels that open as windows of their own."""

    def __init__(self, window):
        super().__init__(window)
        self.seen = []
        QApplication.instance().installEventFilter(self)

    def eventFilter(self, watched, event):
        shown = event.type() == QEvent.Type.Show and watched.isWidgetType() and watched.isWindow()
        if shown and not isinstance(watched, QDialog | QMainWindow | QMenu):
            self.seen.append(type(watched).__name__)
        return False


def wait(seconds):
    end = time.monotonic() + seconds
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if time.monotonic() >= end:
            return
        time.sleep(0.003)


def act(window, rng, spared):
    roll = rng.random()
    if roll < 0.25:
        random_day_work(window, rng)
    elif roll < 0.5:
        random_edit(window, rng, most=14)
    elif roll < 0.7:
        name = rng.choice(COMMANDS)
        with contextlib.suppress(KeyError):  # its market has not been opened yet
            window.commands[name].trigger()
    elif roll < 0.78:
        window.commands[f"market-{rng.choice([*MARKETS])}"].trigger()
    elif roll < 0.86:
        window.results.tabs.setCurrentIndex(rng.randrange(window.results.tabs.count()))
    elif roll < 0.94:
        if sliders := [each.slider for each in window.findChildren(ValueSlider) if each.isVisible()]:
            rng.choice(sliders).setValue(rng.randrange(101))
    elif roll < 0.955:
        if children := [child for child in psutil.Process().children() if child.pid != spared]:
            with contextlib.suppress(psutil.Error):
                rng.choice(children).kill()
    else:
        window.files.show(load(rng.choice(example_paths())))


def check_year(scenario, result, checker):
    assert [each.id for each in result.prosumers] == [each.id for each in scenario.prosumers]
    if result.days == result.days_in_all <= 7:  # a whole year is too long to run again
        for name, fresh in checker.run(year_job(scenario)).outcomes.items():
            assert math.isclose(result.outcomes[name].bill, fresh.bill, rel_tol=1e-4, abs_tol=1e-6)


def check_current(window, checker):
    """Whether there is a result. If so, it must be that of the scenario as it is."""
    scenario, result, overlay = (
        window.document.scenario,
        window.market.clearing.result,
        window.canvas.diagram.overlay,
    )
    if result is None:
        is_partial = window.market.clearing.so_far is not None  # the months of a year that are done
        assert is_partial or overlay.stale or not overlay.nodes, f"{window.markets.name} draws an old result"
        return False
    if window.markets.name == "spot":
        fresh = checker.run(clearing_job(scenario))
        assert result.status == fresh.status
        assert not fresh.cleared or math.isclose(result.welfare, fresh.welfare, rel_tol=1e-6, abs_tol=1e-6)
    elif window.markets.name == "balancing":
        assert result == balance(scenario, Monitor())
    elif window.markets.name == "year":
        check_year(scenario, result, checker)
    else:
        assert [each.id for each in result.prosumers] == [each.id for each in scenario.prosumers]
        for prosumer, plan in zip(scenario.prosumers, result.prosumers, strict=True):
            home = prosumer.household
            demands = series.net_demand(scenario, home, scenario.clock.today) if home else ()
            for slot, demand in enumerate(demands):
                meter = demand + plan.battery[slot] + plan.curtailed[slot]
                assert math.isclose(meter, plan.market[slot] + plan.retailer[slot], abs_tol=1e-5)
    return True


def soak(window, rng, actions):
    """Returns how many results were checked, by market."""
    checked = Counter()
    with contextlib.closing(SolverProcess()) as checker:  # keeps CBC out of the memory that is measured
        for _ in range(actions):
            act(window, rng, checker.pid)
            wait(rng.choice([0, 0, 0, 0.01, 0.03]))
            if rng.random() < 0.05:
                end = time.monotonic() + 1.5
                while window.market.clearing.running and time.monotonic() < end:
                    wait(0.01)
            checked[window.markets.name] += check_current(window, checker)
    return checked


def in_use():
    process = psutil.Process()
    return process.memory_info().rss / 2**20, len(process.children()), threading.active_count()
