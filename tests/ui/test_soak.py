import random

from tests.ui.soak import StrayWindows, soak


def test_a_short_soak(user):
    """The `user` fixture fails on an exception, and on a thread or process that outlives the window."""
    assert soak(user.window, random.Random(1), 300) > 10


def test_no_market_opens_a_panel_as_a_window(user):
    strays = StrayWindows(user.window)
    user.click("1")
    user.press("Ctrl+2", "Ctrl+3", "Ctrl+1")
    assert strays.seen == []
