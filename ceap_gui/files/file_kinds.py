"""What a file is, so that it can be sent to the right reader."""

import zipfile
from pathlib import Path
from typing import Literal

from ceap_gui.files.importing import GRID_READERS, TABLE_SUFFIXES, needs_import
from ceap_gui.files.series.sniffing import looks_like_series
from ceap_gui.files.tables.scenario_sheets import EXTRAS_SHEET

Kind = Literal["scenario", "grid", "table", "series", "unknown"]

ACCEPTED = (
    "CEAP GUI reads scenarios (.json), grids (pandapower .json, MATPOWER .m, .graphml), "
    f"and tables of prosumers, links, meter readings or prices ({', '.join(TABLE_SUFFIXES)})."
)


def kind_of(path: Path) -> Kind:
    """From the name and the first rows. A missing file is left to its reader, which says so."""
    suffix = path.suffix.lower()
    if path.is_dir():
        return "unknown"
    if not needs_import(path):
        if suffix == ".json" or not path.is_file() or _starts_like_json(path):
            return "scenario"
        return "series" if looks_like_series(path) else "unknown"
    if suffix in GRID_READERS:
        return "grid"
    if path.is_file() and not _is_exported(path) and looks_like_series(path):
        return "series"
    return "table"


def _starts_like_json(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(200).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    except OSError:
        return True


def _is_exported(path: Path) -> bool:
    """An exported scenario may have dated sheets too."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as book:
            return f'name="{EXTRAS_SHEET}"'.encode() in book.read(100_000)
    except Exception:  # whatever is wrong with the archive, its reader will say it
        return False
