"""Makes the window's actions, and keeps them by name."""

import sys
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.document import storage
from ceap_gui.ui.widgets.appearance import icon
from ceap_gui.ui.widgets.banner import Banner

Key = str | QKeySequence.StandardKey


def present_keys() -> list[str]:
    if sys.platform == "darwin":  # where F11 shows the desktop
        return ["Shift+F5"]
    return ["Shift+F5", "F11"]


class Actions:
    def __init__(self, window: QWidget, canvas: QWidget, banner: Banner) -> None:
        self._window, self._canvas, self._banner = window, canvas, banner
        self._by_name: dict[str, QAction] = {}
        self._conditions: list[tuple[QAction, Callable[[], object]]] = []

    def __getitem__(self, name: str) -> QAction:
        return self._by_name[name]

    def all(self) -> list[QAction]:
        return list(self._by_name.values())

    def add(
        self,
        name: str,
        text: str,
        run: Callable[[], object],
        keys: Sequence[Key] = (),
        glyph: str = "",
        on_canvas: bool = False,
        when: Callable[[], object] | None = None,
    ) -> QAction:
        """With `on_canvas`, the keys work only there, so that they stay free for typing elsewhere."""
        action = QAction(text, self._window)
        action.setObjectName(name)
        action.triggered.connect(lambda: self.attempt(run))
        bound = (
            QKeySequence.keyBindings(k) if isinstance(k, QKeySequence.StandardKey) else [QKeySequence(k)]
            for k in keys
        )
        # Keyboards with an Undo or a Copy key are too rare to name those in a menu.
        shortcuts = {s.toString(): s for each in bound for s in each if s.toString() not in _RARE_KEYS}
        action.setShortcuts(list(shortcuts.values()))
        if shortcuts:
            action.setToolTip(
                f"{action.iconText()} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
            )
        if glyph:
            action.setIcon(icon(glyph))
        if on_canvas:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        (self._canvas if on_canvas else self._window).addAction(action)
        if when:
            self._conditions.append((action, when))
        self._by_name[name] = action
        return action

    def add_switch(
        self,
        name: str,
        text: str,
        apply: Callable[[bool], object],
        default: bool,
        keys: Sequence[Key] = (),
        glyph: str = "",
    ) -> QAction:
        """An option that is remembered, and applied at once."""

        def toggled() -> None:
            storage.settings().setValue(name, action.isChecked())
            apply(action.isChecked())

        action = self.add(name, text, toggled, keys, glyph)
        action.setCheckable(True)
        action.setIconVisibleInMenu(False)
        action.setChecked(storage.flag(name, default))
        apply(action.isChecked())
        return action

    def attempt(self, run: Callable[[], object]) -> None:
        self._banner.dismiss("refusal")
        try:
            run()
        except ScenarioError as error:
            self.refuse(str(error))

    def refuse(self, reason: str) -> None:
        self._banner.post("refusal", reason, "warning")

    def update_enabled(self) -> None:
        for action, condition in self._conditions:
            action.setEnabled(bool(condition()))

    def fill(self, menu: QMenu, names: str) -> QMenu:
        """From names parted by spaces; a dash is a separator."""
        for name in names.split():
            if name == "-":
                menu.addSeparator()
            else:
                menu.addAction(self[name])
        return menu


_RARE_KEYS = {
    "Undo",
    "Redo",
    "Cut",
    "Copy",
    "Paste",
    "New",
    "Open",
    "Save",
    "Close",
    "Find",
    "Help",
    "Exit",
    "Zoom In",
    "Zoom Out",
    "F14",
    "F16",
    "F18",
    "F20",
}
