"""Commands that move the view or the selection, so that the mouse is never needed."""

import math
from functools import partial

from PySide6.QtCore import QObject, QStringListModel, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCompleter, QLineEdit

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.natural_order import natural_key
from ceap_gui.model.selection import Item, Selection, all_items
from ceap_gui.ui.canvas.viewer import ZOOM_STEP
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.commands.arranging import DIRECTIONS
from ceap_gui.ui.widgets.basic import named

_Key = QKeySequence.StandardKey


class NavigationCommands(QObject):
    def __init__(self, canvas: Canvas, actions: Actions) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        self._cursor: Item | None = None
        actions.add(
            "zoom-in",
            "Zoom &In",
            partial(canvas.zoom, ZOOM_STEP),
            [_Key.ZoomIn, "Ctrl+="],
            "magnify-plus-outline",
        )
        actions.add(
            "zoom-out",
            "Zoom &Out",
            partial(canvas.zoom, 1 / ZOOM_STEP),
            [_Key.ZoomOut],
            "magnify-minus-outline",
        )
        actions.add("fit", "&Fit", canvas.fit, ["Ctrl+0"], "fit-to-screen-outline")
        actions.add("find", "&Find by Name", self._start_finding, [_Key.Find], "magnify")
        add = partial(actions.add, on_canvas=True)
        add("next", "Select the Next Item", partial(self._cycle, 1), ["PgDown"])
        add("previous", "Select the Previous Item", partial(self._cycle, -1), ["PgUp"])
        for key, direction in DIRECTIONS.items():
            add(
                f"go-{key}",
                f"Select the Prosumer {key}",
                partial(self._go, direction, False),
                [f"Ctrl+{key}"],
            )
            add(
                f"also-{key}",
                f"Also Select the Prosumer {key}",
                partial(self._go, direction, True),
                [f"Ctrl+Shift+{key}"],
            )

        self.finder = named(QLineEdit(placeholderText="Find by name"), "Find by name")
        self.finder.setMaximumWidth(170)
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.activated.connect(lambda text: actions.attempt(partial(self.find, text)))
        self.finder.setCompleter(completer)
        self.finder.textEdited.connect(self._list_names)
        self.finder.returnPressed.connect(lambda: actions.attempt(partial(self.find, self.finder.text())))

    def find(self, text: str) -> None:
        """Selects the next prosumer with that name or id, or else with that in its name."""
        wanted, scenario = text.strip().casefold(), self._document.scenario
        if not wanted:
            return
        chosen = self._document.selection.single
        start = scenario.index_of[chosen] + 1 if isinstance(chosen, str) else 0
        prosumers = scenario.prosumers[start:] + scenario.prosumers[:start]
        matches = (
            [p for p in prosumers if wanted == p.label.casefold()]
            or [p for p in prosumers if wanted == p.id.casefold()]
            or [p for p in prosumers if wanted in p.label.casefold()]
        )
        if not matches:
            raise ScenarioError(f"No prosumer has “{text.strip()}” in its name.")
        self._visit(matches[0].id)
        self._canvas.setFocus()

    def _start_finding(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def _list_names(self) -> None:
        names = sorted({prosumer.label for prosumer in self._document.scenario.prosumers}, key=natural_key)
        if names != self._names.stringList():
            self._names.setStringList(names)

    def _visit(self, item: Item, extend: bool = False) -> None:
        self._cursor = item
        self._document.select(Selection.of([item, *(self._document.selection.items if extend else ())]))
        self._canvas.reveal_selection()

    def _here(self) -> Item | None:
        items = self._document.selection.items
        return self._cursor if self._cursor in items else next(iter(items), None)

    def _cycle(self, step: int) -> None:
        items, here = all_items(self._document.scenario), self._here()
        if items:
            self._visit(items[min(step, 0) if here is None else (items.index(here) + step) % len(items)])

    def _go(self, direction: tuple[int, int], extend: bool) -> None:
        here, frame = self._here(), self._canvas.frame
        if here is None:
            self._cycle(1)
            return
        origin, best = frame.anchor(here), (math.inf, "")
        for id, (x, y) in zip(self._document.scenario.index_of, frame.xy.tolist(), strict=True):
            dx, dy = x - origin.x(), y - origin.y()
            ahead, aside = dx * direction[0] + dy * direction[1], abs(dx * direction[1] + dy * direction[0])
            if ahead > 0:
                best = min(best, (ahead + 2.5 * aside, id))
        if best[1]:
            self._visit(best[1], extend)
