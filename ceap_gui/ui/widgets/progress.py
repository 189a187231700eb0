"""A task's progress with its Cancel button, shown only once the task is taking a noticeable time."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import label, named, row, tool_button

_NOTICEABLE_MS = 300


class ProgressLine(QWidget):
    def __init__(self, *tasks: Task) -> None:
        super().__init__()
        self._tasks: list[Task] = []
        self._text = label(tone="muted", wrap=False)
        self._bar = named(QProgressBar(textVisible=False), "Progress")
        self._bar.setMaximumSize(130, 10)
        self.cancel = tool_button("Cancel", self._cancel)
        self.setLayout(row(self._text, self._bar, self.cancel))
        self._ticker = QTimer(self, interval=_NOTICEABLE_MS)
        self._ticker.timeout.connect(self._show_progress)
        self.hide()
        for task in tasks:
            self.watch(task)

    def watch(self, task: Task) -> None:
        self._tasks.append(task)
        task.changed.connect(self._follow)
        self._follow()

    def _running(self) -> Task | None:
        return next((task for task in self._tasks if task.state == "running"), None)

    def _follow(self) -> None:
        if not self._running():
            self._ticker.stop()
            self.hide()
        elif not self._ticker.isActive():
            self._ticker.start()

    def _show_progress(self) -> None:
        if task := self._running():
            text, done, total, _ = task.progress
            count = f" {done} of {total}" if total else ""
            title = f"{task.title}: " if task.title not in ("", text) else ""
            self._text.setText(f"{title}{text}{count}… {task.clock.elapsed() // 1000} s")
            self._bar.setRange(0, total)
            self._bar.setValue(done)
            self.show()

    def _cancel(self) -> None:
        if task := self._running():
            task.cancel()
