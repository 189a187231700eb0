"""Finds what would make Qt abort, before Qt is started."""

import ctypes
import importlib
import os
import re
import sys
from pathlib import Path

_INSTALL = """\
Install Qt's system libraries, then try again:
  Debian, Ubuntu:  sudo apt-get install libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 \\
      libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 fonts-dejavu-core
  Fedora:          sudo dnf install mesa-libEGL mesa-libGL glib2 fontconfig dbus-libs \\
      libxkbcommon-x11 xcb-util-cursor xcb-util-wm xcb-util-keysyms dejavu-sans-fonts"""
_WITHOUT_DISPLAY = (
    "Start it from a desktop session, with `ssh -X`, or under `xvfb-run`.\n"
    "The `ceap` command needs no display."
)


def library_problem() -> str | None:
    try:
        importlib.import_module("PySide6.QtWidgets")
    except (ImportError, OSError) as error:
        advice = _INSTALL if sys.platform == "linux" else "Install PySide6-Essentials again."
        return f"Qt cannot be loaded: {error}\n{advice}"
    return None


def display_problem() -> str | None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if sys.platform != "linux" or platform not in ("", "xcb", "wayland"):
        return None
    wayland = Path(os.environ.get("XDG_RUNTIME_DIR", "/"), os.environ.get("WAYLAND_DISPLAY") or "none")
    if platform != "xcb" and wayland.is_socket() and not _plugin_problem("libqwayland*.so"):
        return None
    if platform == "wayland" or not os.environ.get("DISPLAY"):
        return f"There is no display to open the window on.\n{_WITHOUT_DISPLAY}"
    return _plugin_problem("libqxcb.so") or _connection_problem()


def _plugin_problem(pattern: str) -> str | None:
    from PySide6.QtCore import QLibraryInfo

    folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms")
    try:
        for plugin in sorted(folder.glob(pattern))[:1]:
            ctypes.CDLL(str(plugin))
    except OSError as error:
        missing = re.split(r":\s", str(error))[0]
        return f"Qt cannot open a window without {missing}.\n{_INSTALL}"
    return None


def _connection_problem() -> str | None:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        return f"The display {os.environ['DISPLAY']} does not answer.\n{_WITHOUT_DISPLAY}"
    # Left open: a server like Xvfb resets when its last client leaves, and would then refuse Qt.
    return None
