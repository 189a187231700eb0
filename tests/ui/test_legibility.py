"""Every view of every example, at 1366x768 and at 200 %. CEAP_SCREENSHOTS names a folder for pictures."""

import os
from collections import defaultdict
from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, QSize
from PySide6.QtWidgets import QApplication

from ceap_gui.files.resources import example_paths
from ceap_gui.jobs.grids import open_scenario
from ceap_gui.jobs.markets import MARKETS
from ceap_gui.model.selection import Selection
from ceap_gui.ui.shell.result_tabs import PageGroup
from ceap_gui.ui.widgets import appearance
from ceap_gui.ui.widgets.basic import label
from tests.ui.flaws import flaws

# What a maximised window has of 1366x768, and of 1920x1080 at 200 %.
SCREENS = {"small": QSize(1366, 700), "doubled": QSize(960, 510)}


class Tour:
    def __init__(self, user):
        self.user, self.window = user, user.window
        self.found = defaultdict(list)
        self.stops = 0

    def look(self, place, window=None):
        window = window or self.window
        self.user.settle()
        for _ in range(3):  # an answer may have come in the last round, and its label not been laid out yet
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self.stops += 1
        for flaw in flaws(window):
            self.found[flaw].append(place)
        if folder := os.environ.get("CEAP_SCREENSHOTS"):
            window.grab().save(str(Path(folder, f"{place}.jpg")), quality=80)

    def resize(self, window, screen, place):
        window.resize(SCREENS[screen])
        self.user.settle()
        if window.size() != SCREENS[screen]:
            self.found[f"the window needs {window.width()}x{window.height()}"].append(place)

    def pages(self, tabs, place):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            here, group = f"{place} {tabs.tabText(index)}", tabs.currentWidget()
            if not isinstance(group, PageGroup):
                self.look(here)
                continue
            for inner in reversed(range(group.count())):
                group.bar.setCurrentIndex(inner)
                self.look(f"{here} {group.bar.tabText(inner)}")
        tabs.setCurrentIndex(0)

    def market(self, place, screen):
        self.resize(self.window, screen, place)
        self.pages(self.window.results.tabs, place)
        self.user.document.select(Selection.of([self.user.scenario.prosumers[-1].id]))
        self.look(f"{place} selected")
        self.user.document.select(Selection())
        self.window.commands["present"].trigger()
        stage = self.window.presentation
        stage.showNormal()
        self.resize(stage, screen, f"{place} presenting")
        self.look(f"{place} presenting", stage)
        stage.close()
        self.user.until(lambda: self.window.presentation is None)


def test_no_view_of_an_example_clips_text_or_covers_a_prosumer(user):
    """The themes share every measure, so they take turns rather than doubling the tour."""
    tour, window = Tour(user), user.window
    try:
        for number, path in enumerate(example_paths()):
            theme = ("light", "dark")[number % 2]
            appearance.choose(theme)
            window.files.show(open_scenario(path).scenario)
            usual = window.markets.name
            others = [
                name
                for name, market in MARKETS.items()
                if name not in (usual, "year")
                and any(getattr(p, market.input) for p in user.scenario.prosumers)
            ]
            for name in (usual, *others):
                window.markets.show(name)
                user.until(lambda: not user.market.clearing.running)
                for screen in SCREENS:
                    tour.market(f"{path.stem} {name} {screen} {theme}", screen)
    finally:
        appearance.choose("system")
    assert tour.stops > 100
    assert not tour.found, "\n".join(f"{flaw}: {len(at)}, {at[0]}" for flaw, at in tour.found.items())


def test_the_tour_sees_what_it_looks_for(user):
    assert not flaws(user.window)
    cut = label("Far too long for its room", wrap=False)
    cut.setParent(user.window)
    cut.resize(30, 20)
    cut.show()
    below = user.canvas.height() - 5 - user.canvas.frame.xy[0, 1]
    user.canvas.set_view(user.canvas.view.panned(QPointF(0, below)))
    found = flaws(user.window)
    assert "clipped 'Far too long for its room'" in found
    assert f"{user.scenario.prosumers[0].label} is covered" in found
