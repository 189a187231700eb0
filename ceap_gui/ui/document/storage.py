"""Where settings, logs and recovery copies are kept. CEAP_GUI_HOME moves them all."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings


def state_folder() -> Path:
    return Path(os.environ.get("CEAP_GUI_HOME") or platformdirs.user_state_dir("ceap-gui", appauthor=False))


def settings() -> QSettings:
    folder = os.environ.get("CEAP_GUI_HOME") or platformdirs.user_config_dir("ceap-gui", appauthor=False)
    return QSettings(str(Path(folder, "settings.ini")), QSettings.Format.IniFormat)


def flag(key: str, default: bool) -> bool:
    return bool(settings().value(key, default, type=bool))
