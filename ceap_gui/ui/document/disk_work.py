"""Reading and writing large files on a thread, while the window goes on painting."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QEventLoop, QObject, Qt, Signal


class DiskWork(QObject):
    """One piece of work at a time. What follows it runs on the window's thread."""

    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pending: tuple[Future[Any], Callable[[Future[Any]], object]] | None = None
        self._ended.connect(self._follow_up, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._pending is not None

    def start(self, work: Callable[[], Any], then: Callable[[Future[Any]], object]) -> Future[Any]:
        self.wait()
        thread = ThreadPoolExecutor(1, "ceap-disk")
        future = thread.submit(work)
        self._pending = future, then
        future.add_done_callback(lambda _: self._ended.emit())
        thread.shutdown(wait=False)
        return future

    def wait(self) -> None:
        """Clicks and keys are held back meanwhile, since the caller is in the middle of a command."""
        flags = QEventLoop.ProcessEventsFlag
        while self._pending:
            QEventLoop().processEvents(flags.ExcludeUserInputEvents | flags.WaitForMoreEvents)

    def _follow_up(self) -> None:
        if self._pending and self._pending[0].done():
            (future, then), self._pending = self._pending, None
            then(future)
