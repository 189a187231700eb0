"""Commands that move things: nudge, align and automatic layout."""

from functools import partial
from typing import Literal

from PySide6.QtCore import QObject

from ceap_gui.jobs.grids import layout_job
from ceap_gui.model import edits
from ceap_gui.model.layout import Method
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.task import Task

DIRECTIONS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}


class ArrangingCommands(QObject):
    def __init__(self, canvas: Canvas, actions: Actions) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._actions = canvas, canvas.document, actions
        self.task = Task(self)
        self.task.changed.connect(self._take_layout)
        self._document.replaced.connect(self.task.reset)
        for key, (dx, dy) in DIRECTIONS.items():
            actions.add(
                f"nudge-{key}",
                f"Nudge or Pan {key}",
                partial(self._nudge, dx, dy, False),
                [key],
                on_canvas=True,
            )
            actions.add(
                f"fine-{key}",
                f"Nudge {key} Finely",
                partial(self._nudge, dx, dy, True),
                [f"Shift+{key}"],
                on_canvas=True,
            )
        several = partial(self._at_least, 2)
        actions.add(
            "align-row",
            "Align in a &Row",
            partial(self._align, "row"),
            ["H"],
            "distribute-horizontal-center",
            True,
            several,
        )
        actions.add(
            "align-column",
            "Align in a &Column",
            partial(self._align, "column"),
            ["V"],
            "distribute-vertical-center",
            True,
            several,
        )
        actions.add(
            "layout-tree", "Lay Out as a &Tree", partial(self._lay_out, "tree"), ["Ctrl+L"], "file-tree"
        )
        actions.add(
            "layout-force",
            "Lay Out by &Forces",
            partial(self._lay_out, "force"),
            ["Ctrl+Shift+L"],
            "graph-outline",
        )
        actions.add_switch("snap", "&Snap to Grid", partial(setattr, canvas, "snapping"), default=True)

    def _at_least(self, count: int) -> bool:
        return len(self._document.selection.prosumers) + len(self._document.selection.notes) >= count

    def _nudge(self, dx: int, dy: int, finely: bool) -> None:
        if not self._at_least(1):
            view = self._canvas.view
            self._canvas.set_view(view._replace(x=view.x - 60 * dx, y=view.y - 60 * dy))
            return
        step, selection = 1.0 if finely else edits.GRID_STEP, self._document.selection
        moved = edits.move(self._document.scenario, selection, dx * step, dy * step)
        self._document.edit("Nudge", moved, gesture=("nudge", selection))

    def _align(self, into: Literal["row", "column"]) -> None:
        self._document.edit("Align", edits.align(self._document.scenario, self._document.selection, into))

    def _lay_out(self, method: Method) -> None:
        scenario = self._document.scenario
        self.task.start(
            layout_job(Scenario(prosumers=scenario.prosumers, links=scenario.links), method), "Laying out"
        )

    def _take_layout(self) -> None:
        if self.task.state == "done":
            self._document.edit("Lay Out", edits.place(self._document.scenario, self.task.answer))
            self._canvas.fit()
        elif self.task.state == "failed":
            self._actions.refuse(f"The layout failed. {self.task.error}")
