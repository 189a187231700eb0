"""No default key is one that macOS takes. There, Qt's Ctrl is Command, Alt is Option and Meta is Control."""

from types import SimpleNamespace

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication

from ceap_gui.jobs.markets import MARKETS
from ceap_gui.ui.commands import actions

TAKEN = {
    QKeySequence(key).toString()
    for key in """
    Ctrl+Space Ctrl+Alt+Space Meta+Space Ctrl+Meta+Space Ctrl+Tab Ctrl+Shift+Tab Ctrl+` Ctrl+Alt+Esc
    Ctrl+M Ctrl+Alt+M Ctrl+H Ctrl+Alt+H Ctrl+Alt+D Ctrl+Shift+Q Ctrl+Meta+Q Ctrl+Meta+F Ctrl+?
    Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Ctrl+F5 F11 F12 Meta+Left Meta+Right Meta+Up Meta+Down
    """.split()  # noqa: SIM905
}
ONLY_FOR = {"Ctrl+Q": "quit", "Ctrl+W": "close", "Ctrl+.": "cancel", "Ctrl+,": "solver"}


def test_no_action_of_any_view_has_a_key_that_macos_takes(new_user, monkeypatch):
    monkeypatch.setattr(actions, "sys", SimpleNamespace(platform="darwin"))
    user = new_user()
    for name in [*MARKETS, "spot"]:
        user.window.markets.show(name)
    user.window.commands["present"].trigger()
    bound = set()
    for widget in QApplication.allWidgets():
        for action in [*widget.actions(), *widget.findChildren(QAction)]:
            bound |= {(key.toString(), action.objectName()) for key in action.shortcuts()}
    assert {
        ("Ctrl+Shift+P", "play-day"),
        ("Ctrl+Q", "quit"),
        ("PgDown", ""),
    } <= bound  # the last is for presenting
    assert [(key, name) for key, name in bound if key in TAKEN or ONLY_FOR.get(key, name) != name] == []
    keys = [key.toString() for action in user.window.commands.all() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
