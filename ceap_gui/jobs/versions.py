"""What is installed, as a bug report needs it."""

import platform
import sys
from importlib import metadata

from ceap_gui.markets.curves.choice import compiled

_LIBRARIES = (
    "PySide6-Essentials",
    "pyqtgraph",
    "mip",
    "cbcbox",
    "highspy",
    "power-grid-model",
    "numpy",
    "scipy",
    "networkx",
    "msgspec",
    "openpyxl",
)


def versions(own: str) -> list[str]:
    bundled = " (bundle)" if getattr(sys, "frozen", False) else ""
    curves = "compiled" if compiled() else "plain"
    return [
        f"CEAP GUI {own}{bundled}",
        f"Python {platform.python_version()} on {platform.platform()}, with {curves} curves",
        ", ".join(f"{name} {_version_of(name)}" for name in _LIBRARIES),
    ]


def _version_of(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"
