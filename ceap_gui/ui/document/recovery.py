"""A copy of unsaved work that outlives a crash. Each window locks its own, so only orphans are offered."""

import contextlib
import uuid
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace
from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from ceap_gui.files.scenario_json import loads, to_bytes
from ceap_gui.files.text import write_atomically
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted
from ceap_gui.model.profiles import NO_PROFILES
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.document import side_files
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.drafts import Draft
from ceap_gui.ui.document.storage import state_folder

_DELAY_MS = 500


class _Copy(msgspec.Struct):
    path: str | None
    fingerprint: str
    scenario: msgspec.Raw
    variant: int = 0
    profiles: dict[str, str] = {}
    """The digests of its side files, by name."""
    drafts: list[Draft] = []


def _folder() -> Path:
    return state_folder() / "recovery"


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old
    return lock


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, fingerprint: Callable[[], str]) -> None:
        super().__init__(document)
        self._document, self._fingerprint = document, fingerprint
        self.file = _folder() / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self.file)
        self._writer = ThreadPoolExecutor(1, "ceap-recovery")
        self._working = True
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._write_soon)
        self._signals = document.changed, document.file_state_changed, document.typed
        for signal in self._signals:
            signal.connect(self._schedule)

    def write_now(self) -> bool:
        return self._write_soon().result()

    def close(self) -> None:
        for signal in self._signals:
            signal.disconnect(self._schedule)
        self._timer.stop()
        self._writer.submit(self._write, None, None, "", 0, [])
        self._writer.shutdown()
        side_files.remove(self.file)  # kept until now, for the next edit after a save
        self._lock.unlock()

    def _schedule(self) -> None:
        # Not restarted by further edits, or a long drag would never be written.
        if not self._timer.isActive():
            self._timer.start()

    def _write_soon(self) -> Future[bool]:
        document = self._document
        drafts = document.unsaved_typing()
        unsaved = document.file if document.modified or drafts else None
        return self._writer.submit(
            self._write, unsaved, document.path, self._fingerprint(), document.variant, drafts
        )

    def _write(
        self,
        scenario: Scenario | None,
        path: Path | None,
        fingerprint: str,
        variant: int,
        drafts: list[Draft],
    ) -> bool:
        try:
            if scenario is None:
                with contextlib.suppress(FileNotFoundError, NotADirectoryError):
                    self.file.unlink()
                return True
            self.file.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            digests = side_files.write(self.file, scenario.profiles)
            rest = msgspec.Raw(to_bytes(replace(scenario, profiles=NO_PROFILES)))
            copy = _Copy(str(path) if path else None, fingerprint, rest, variant, digests, drafts)
            write_atomically(self.file, msgspec.json.encode(copy))
            side_files.keep_only(self.file, set(digests.values()))
        except (OSError, ScenarioError) as error:
            if self._working:
                self.failed.emit(getattr(error, "strerror", None) or str(error))
            self._working = False
        else:
            self._working = True
        return self._working


class Orphan(NamedTuple):
    """The copy left by a window that never closed. It is locked while it is on offer."""

    file: Path
    lock: QLockFile
    scenario: Scenario
    path: Path | None
    fingerprint: str
    variant: int
    description: str
    drafts: list[Draft]

    def release(self) -> None:
        self.lock.unlock()

    def discard(self) -> None:
        self.file.unlink(missing_ok=True)
        side_files.remove(self.file)
        self.release()


def _remove_stray_side_files() -> None:
    """Those of a window that crashed with nothing unsaved."""
    for folder in _folder().glob(f"*{side_files.SUFFIX}"):
        file = folder.with_suffix(".json")
        lock = _lock_for(file)
        if lock.tryLock(0):
            if not file.exists():
                side_files.remove(file)
            lock.unlock()


def find_orphan() -> Orphan | None:
    _remove_stray_side_files()
    for file in sorted(_folder().glob("*.json"), key=_modified, reverse=True):
        lock = _lock_for(file)
        if not lock.tryLock(0):
            continue
        try:
            copy = msgspec.json.decode(file.read_bytes(), type=_Copy)
            scenario = loads(bytes(copy.scenario).decode(), side_files.read(file, copy.profiles))
        except (OSError, ValueError, msgspec.DecodeError):
            lock.unlock()  # kept: it may be from a newer version
            continue
        path = Path(copy.path) if copy.path else None
        name = path.name if path else scenario.name or "Untitled"
        when = datetime.fromtimestamp(_modified(file))
        size = counted(len(scenario.prosumers), "prosumer")
        description = f"Unsaved work on “{name}” ({size}) was left at {when:%H:%M on %d %B}."
        return Orphan(file, lock, scenario, path, copy.fingerprint, copy.variant, description, copy.drafts)
    return None


def _modified(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0.0
