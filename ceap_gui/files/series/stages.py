"""Takes a file through the reader's stages."""

from pathlib import Path

import numpy as np

from ceap_gui.files.series import formats, layouts, meaning, split_dates, timing
from ceap_gui.files.series.cells import Cells, read_cells
from ceap_gui.files.series.layouts import Readings
from ceap_gui.files.series.series_file import ReadingOptions, SeriesFile
from ceap_gui.files.series.stamp_columns import Stamps
from ceap_gui.files.series.tables import NoTableError, caption_of, find_tables
from ceap_gui.model.numbers import listed


def read(path: Path, options: ReadingOptions) -> SeriesFile:
    notes: list[str] = []
    tracks = [
        track
        for found in _first_with_a_table(read_cells(path), options.decimal, notes)
        for track in timing.tracks(found, options, notes)
    ]
    return meaning.series_of(tracks, options, notes)


def _first_with_a_table(sheets: list[Cells], decimal: str | None, notes: list[str]) -> list[Readings]:
    for cells in sheets:
        try:
            found = _readings(cells, decimal, notes)
        except NoTableError:
            if cells is sheets[-1]:
                raise
            continue
        if others := [other.name for other in sheets if other is not cells]:
            notes.append(f"Only the sheet {cells.name} is read, and not {listed(others, 6)}.")
        break
    return found


def _readings(cells: Cells, decimal: str | None, notes: list[str]) -> list[Readings]:
    if formats.is_nem12(cells):
        return _with_channels_joined(formats.nem12(cells, decimal, notes))
    try:
        tables = find_tables(cells, notes)
    except NoTableError:
        if not split_dates.join(cells, notes):
            raise
        tables = find_tables(cells, notes)
    result = []
    for table in tables:
        found = layouts.readings(table, decimal, notes)
        if formats.is_pvgis(table):
            found = formats.as_pvgis(found, notes)
        if sum(other.titles == table.titles for other in tables) > 1:
            found = found._replace(names=[f"{caption_of(table)} {name}".strip() for name in found.names])
        result.append(found)
    return result


def _with_channels_joined(channels: list[Readings]) -> list[Readings]:
    """A channel whose meter went from half hours to five minutes is still one series."""
    joined: dict[tuple[str, str | None], Readings] = {}
    for found in channels:
        key = found.names[0], found.units[0]
        if known := joined.get(key):
            lines = np.concatenate([known.lines, found.lines])
            found = found._replace(
                lines=lines,
                stamps=Stamps(*map(np.concatenate, zip(known.stamps, found.stamps, strict=True))),
                values=np.hstack([known.values, found.values]),
                groups={"": np.arange(len(lines))},
            )
        joined[key] = found
    return list(joined.values())
