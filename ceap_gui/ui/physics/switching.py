"""Finds the best switch settings in the background, and applies them as one edit."""

from PySide6.QtCore import QObject

from ceap_gui.jobs.switching import switching_job
from ceap_gui.model.edits import same_market
from ceap_gui.model.selection import Selection
from ceap_gui.present.spot.switching import sentences
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.widgets.banner import Banner

_TOPIC = "switches"


class SwitchingCommand(QObject):
    def __init__(
        self, parent: QObject, document: Document, actions: Actions, banner: Banner, settings: SolverSettings
    ) -> None:
        super().__init__(parent)
        self._document, self._banner, self._settings = document, banner, settings
        self._about = document.scenario
        """What the search, or its sentence, is true of."""
        self.task = Task(self)
        self.task.changed.connect(self._apply)
        document.changed.connect(self._follow)
        actions.add(
            "best-switches", "Best S&witch Settings", self._start, when=lambda: document.scenario.links
        )

    def _start(self) -> None:
        self._document.commit_typing()
        self._about = self._document.scenario
        self._banner.dismiss(_TOPIC)
        self.task.start(switching_job(self._about, self._settings.options), "Trying switch settings")

    def _follow(self) -> None:
        is_running = self.task.state == "running"
        if not (is_running or self._banner.text(_TOPIC)) or same_market(self._about, self._document.scenario):
            return
        self._banner.dismiss(_TOPIC)
        if is_running:
            self.task.reset()
            self._banner.post(_TOPIC, "The search for switch settings stopped, since the scenario changed.")

    def _apply(self) -> None:
        if self.task.error:
            self._banner.post(_TOPIC, f"No switch was changed. {self.task.error}", "error")
        if self.task.state != "done":
            return
        found, before = self.task.answer, self._document.scenario
        changed = [before.link_keys[index] for index in (*found.open, *found.close)]
        self._document.edit("Set the Best Switches", found.applied(before), Selection.of(changed))
        self._about = self._document.scenario
        text = " ".join(sentences(before, found, applied=True))
        self._banner.post(_TOPIC, text, "warning" if found.welfare is None else "info")
