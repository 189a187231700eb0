"""New, open and save, with every guard against losing work."""

import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from ceap_gui.files.resources import EXAMPLES
from ceap_gui.files.scenario_json import MAX_SCENARIO_BYTES
from ceap_gui.files.text import read_bytes
from ceap_gui.jobs.grids import Opened, fingerprint, open_scenario, save_scenario
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.document import storage
from ceap_gui.ui.document.disk_work import DiskWork
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.recovery import Orphan, Recovery, find_orphan
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.banner import Banner
from ceap_gui.ui.widgets.basic import menu_text

SCENARIO_FILES = "Scenarios (*.json)"

_Key = QKeySequence.StandardKey
_MOST_RECENT = 10
_QUICK_BYTES = 60_000  # a larger file is read in the background
_QUICK_PROSUMERS = 1_000  # a larger scenario is written in the background,
_QUICK_VALUES = 100_000  # as is one with more in its profiles


class FileCommands(QObject):
    brought = Signal(list)
    """Paths that the user wants opened, and that may be of any kind."""

    def __init__(self, window: QWidget, document: Document, actions: Actions, banner: Banner) -> None:
        super().__init__(window)
        self._window, self._document, self._banner = window, document, banner
        self._fingerprint = ""
        self._opening: Path | None = None
        self._then: Callable[[], None] | None = None
        self._orphan: Orphan | None = None
        self.recovery = Recovery(document, lambda: self._fingerprint)
        self.recovery.failed.connect(self._recovery_failed)
        document.typed.connect(self._follow_typing)
        self.disk = DiskWork(self)
        self.task = Task(self)
        self.task.changed.connect(self._take_opened)
        self.recent_menu = QMenu("Open &Recent", window)
        self.recent_menu.aboutToShow.connect(self._list_recent)
        actions.add("new", "&New", self.new, [_Key.New], "file-outline")
        actions.add("open", "&Open…", self._choose_and_open, [_Key.Open], "folder-open-outline")
        actions.add("save", "&Save", lambda: self.save(wait=False), [_Key.Save], "content-save-outline")
        actions.add("save-as", "Save &As…", lambda: self.save_as(wait=False), [_Key.SaveAs, "Ctrl+Shift+S"])

    def start(self, path: Path | None) -> None:
        """What a new process shows first."""
        if path and path.suffix.lower() == ".json":
            self.open(path)
        elif path:
            self.brought.emit([path.absolute()])  # the process that reads it works in another folder
        else:
            self.show(open_scenario(EXAMPLES / "four-prosumers.json").scenario)
        self._offer_recovery()

    def show(
        self, scenario: Scenario, path: Path | None = None, fingerprint: str = "", modified: bool = False
    ) -> None:
        self.disk.wait()
        self.task.reset()
        self._fingerprint = fingerprint
        for topic in ("file", "typing", "refusal", "export", "import"):
            self._banner.dismiss(topic)
        self._document.open(scenario, path, modified)

    def new(self, scenario: Scenario | None = None, modified: bool = False) -> None:
        if self.may_discard():
            self.show(scenario or Scenario(), modified=modified)

    def open(self, path: Path, then: Callable[[], None] | None = None) -> None:
        """The open document stays untouched unless the file can be read. `then` runs once it is shown."""
        self._then = then
        self.disk.wait()
        self._opening = path = path.absolute()
        with contextlib.suppress(OSError):
            if path.stat().st_size > _QUICK_BYTES or path.is_fifo():
                self.task.start(Job(open_scenario, (path,)), "Opening")
                return
        try:
            self._adopt(open_scenario(path))
        except ScenarioError as error:
            self._cannot_open(error)

    def create(self, job: Job, text: str) -> None:
        """Opens the unsaved scenario that a job makes."""
        self._opening = self._then = None
        self.task.start(job, text)

    def save(self, wait: bool = True) -> bool:
        """Without `wait`, a large file is still being written when this returns."""
        self.disk.wait()
        path = self._document.path
        if path is None:
            return self.save_as(wait)
        if self._changed_on_disk(path):
            question = f"“{path.name}” was changed by another program since you opened or saved it."
            answer = questions.ask(self._window, question, ["Save &As…", "&Overwrite"])
            if answer != 1:
                return answer == 0 and self.save_as(wait)
        return self._write(path, wait)

    def save_as(self, wait: bool = True) -> bool:
        self.disk.wait()
        document = self._document
        suggestion = document.path or questions.file_name(document.scenario.name, ".json")
        path = questions.choose_target(self._window, "Save Scenario", suggestion, SCENARIO_FILES)
        return path is not None and self._write(path, wait)

    def may_discard(self) -> bool:
        self.disk.wait()
        unfinished = self._document.commit_typing()
        if not self._document.modified and not unfinished:
            return True
        question = f"Save the changes to “{self.name()}”?"
        answer = questions.ask(self._window, question, ["&Save", "&Don't Save"], _left_out(unfinished))
        return answer == 1 or (answer == 0 and self.save())

    def name(self) -> str:
        document = self._document
        return document.path.name if document.path else document.scenario.name or "Untitled"

    def close(self) -> None:
        self.disk.wait()
        self.recovery.close()
        if self._orphan:
            self._orphan.release()

    def _choose_and_open(self) -> None:
        if paths := questions.choose_sources(self._window, "Open", readable_files(), several=True):
            self.brought.emit(paths)

    def _take_opened(self) -> None:
        if self.task.state == "done":
            self._adopt(self.task.answer)
        elif self.task.error:
            self._cannot_open(self.task.error)

    def _adopt(self, opened: Opened) -> None:
        saved_before = self._fingerprint
        if not self.may_discard():
            return
        if opened.path and self._fingerprint != saved_before and self._document.path == opened.path:
            return  # the answer to the prompt was to save over this very file
        self.show(*opened)
        if opened.path:
            _remember(opened.path)
        if self._then:
            self._then()

    def _cannot_open(self, error: Exception) -> None:
        what = f"“{self._opening.name}” was not opened. " if self._opening else ""
        self._banner.post("file", f"{what}{error}", "error")

    def _is_large(self) -> bool:
        file = self._document.file
        return len(file.prosumers) > _QUICK_PROSUMERS or sum(map(len, file.profiles.values())) > _QUICK_VALUES

    def _changed_on_disk(self, path: Path) -> bool:
        check = partial(_differs, path, self._fingerprint)
        if not self._is_large():
            return check()
        answer = self.disk.start(check, lambda _: None)
        self.disk.wait()
        return bool(answer.result())

    def _write(self, path: Path, wait: bool) -> bool:
        unfinished = self._document.commit_typing()
        file = self._document.file
        write, finish = (
            partial(save_scenario, file, path),
            partial(self._finish_saving, file, path, unfinished),
        )
        if not self._is_large():
            return finish(write)
        self._banner.post("file", f"Saving “{path.name}”…", "info")
        written = self.disk.start(write, lambda future: finish(future.result))
        if not wait:
            return True
        self.disk.wait()
        return written.exception() is None

    def _finish_saving(
        self, file: Scenario, path: Path, unfinished: list[str], write: Callable[[], str]
    ) -> bool:
        try:
            self._fingerprint = write()
        except (OSError, ScenarioError) as error:
            reason = f"{error.strerror}." if isinstance(error, OSError) and error.strerror else error
            self._banner.post(
                "file", f"“{path}” was not saved. {reason}", "error", [("Save As…", self.save_as)]
            )
            return False
        self._document.mark_saved(path)
        if replace(self._document.file, now=file.now) != file:  # edited while it was being written
            self._document.history.resetClean()
        _remember(path)
        self._banner.dismiss("file")
        if unfinished:
            self._banner.post("file", f"Saved. {_left_out(unfinished)}", "warning")
        return True

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for name in _recent():
            path = Path(name)
            self.recent_menu.addAction(
                menu_text(f"{path.name} — {path.parent}"), partial(self.open, path, None)
            )
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction("No recent files").setEnabled(False)

    def _offer_recovery(self) -> None:
        self._orphan = orphan = find_orphan()
        if orphan:
            choices = [("Recover", partial(self._recover, orphan)), ("Discard", partial(self._drop, orphan))]
            self._banner.post("recovery", orphan.description, "warning", choices)

    def _recover(self, orphan: Orphan) -> None:
        if self.may_discard():
            self.show(orphan.scenario, orphan.path, orphan.fingerprint, modified=True)
            self._document.show_variant(orphan.variant)
            self._document.restore_typing(orphan.drafts)
            if unfinished := self._document.commit_typing():
                self._banner.post(
                    "typing", f"Recovered, but not in use yet: {'; '.join(unfinished)}.", "warning"
                )
            if self.recovery.write_now():
                self._drop(orphan)
                return
        orphan.release()
        self._offer_recovery()

    def _follow_typing(self) -> None:
        if not self._document.drafts:
            self._banner.dismiss("typing")

    def _drop(self, orphan: Orphan) -> None:
        orphan.discard()
        self._offer_recovery()

    def _recovery_failed(self, reason: str) -> None:
        self._banner.post(
            "recovery-failed", f"No recovery copy can be kept ({reason}). Save often.", "warning"
        )


def readable_files() -> str:
    from ceap_gui.files.importing import IMPORTABLE

    patterns = " ".join(f"*{suffix}" for suffix in IMPORTABLE)
    return f"Scenarios, grids, tables and series ({patterns});;{SCENARIO_FILES}"


def _differs(path: Path, known: str) -> bool:
    try:
        return path.exists() and fingerprint(read_bytes(path, MAX_SCENARIO_BYTES)) != known
    except ScenarioError:
        return True


def _left_out(unfinished: list[str]) -> str:
    return f"Not valid yet, and so left out of the file: {'; '.join(unfinished)}." if unfinished else ""


def _recent() -> list[str]:
    names = storage.settings().value("recent", [], type=list)
    return [str(name) for name in names] if isinstance(names, list) else []


def _remember(path: Path) -> None:
    names = [str(path), *(name for name in _recent() if name != str(path))]
    storage.settings().setValue("recent", names[:_MOST_RECENT])
