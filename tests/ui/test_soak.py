import contextlib
import random

from ceap_gui.jobs.process import SolverProcess
from tests.ui.random_days import change_physics, dated_street, edit_a_household, move_in_time, show_the_year
from tests.ui.soak import StrayWindows, check_current, soak


def test_a_short_soak(user):
    """The `user` fixture fails on an exception, and on a thread or process that outlives the window."""
    assert soak(user.window, random.Random(1), 200).total() > 10


def test_a_dated_street_never_shows_a_stale_result(user):
    """Unlike the soak, it waits for each result, so that every market's is checked."""
    window, rng, checked = user.window, random.Random(1), set()
    with contextlib.closing(SolverProcess()) as checker:
        for market in ["year", "spot", "auction"] * 2:
            window.files.show(dated_street(rng))
            for work in (show_the_year, edit_a_household, change_physics, move_in_time):
                window.commands[f"market-{market}"].trigger()
                work(window, rng)
            window.commands[f"market-{market}"].trigger()
            check_current(window, checker)
            window.commands["solve"].trigger()
            user.until(lambda: not window.market.clearing.running)
            if check_current(window, checker):
                checked.add(market)
    assert checked == {"year", "spot", "auction"}


def test_no_market_opens_a_panel_as_a_window(user):
    strays = StrayWindows(user.window)
    user.click("1")
    user.press("Ctrl+2", "Ctrl+3", "Ctrl+1")
    assert strays.seen == []
