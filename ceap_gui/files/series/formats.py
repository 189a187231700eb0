"""Files with rules of their own: Australia's NEM12, and the solar series of PVGIS."""

import calendar
import re

import numpy as np

from ceap_gui.files.series.cells import Cells
from ceap_gui.files.series.layouts import Readings
from ceap_gui.files.series.series_file import DAY
from ceap_gui.files.series.stamp_columns import plain_clocks, read_stamps
from ceap_gui.files.series.tables import SeriesTable
from ceap_gui.files.series.units import bare_unit
from ceap_gui.files.tables.reading import text_of
from ceap_gui.model.base import ScenarioError


def is_nem12(cells: Cells) -> bool:
    kinds = [text_of(cell) for cell in cells.column(np.arange(min(len(cells), 3)), 0)]
    return cells.width > 9 and (kinds[:2] == ["200", "300"] or kinds[1:] == ["200", "300"])


def nem12(cells: Cells, decimal: str | None, notes: list[str]) -> list[Readings]:
    """A record 200 opens a channel, a 300 holds a day of it, and a 400 grades a stretch of that day."""
    channels: dict[tuple[str, str, int], list[int]] = {}
    void: dict[int, list[slice]] = {}
    days: list[int] = []
    count = 0
    for row, kind in enumerate(map(text_of, cells.column(np.arange(len(cells)), 0))):
        if kind == "200":
            texts = cells.texts(row)
            if texts[8] not in ("1", "5", "10", "15", "30", "60"):
                raise cells.refusal(row, 8, "", f"“{texts[8][:40]}” is not an interval's length in minutes.")
            count = DAY // int(texts[8])
            days = channels.setdefault((f"{texts[1]} {texts[4]}", texts[7], count), [])
        elif kind == "300":
            quality = text_of(cells.row(row)[count + 2]) if count + 2 < cells.width else ""
            if not quality[:1].isalpha():
                raise cells.refusal(row, 0, "", f"a day needs {count} values, and then their quality.")
            days.append(row)
            void[row] = [slice(None)] if quality == "N" else []
        elif kind == "400" and days:
            first, last, quality = cells.texts(row)[1:4]
            if quality == "N" and first.isdecimal() and last.isdecimal():
                void[days[-1]].append(slice(int(first) - 1, int(last)))
    notes.append("NEM12 keeps Australian Eastern Standard Time all year. E is drawn from the grid, B fed in.")
    found = []
    for (name, unit, count), days in channels.items():
        if not days:
            continue
        rows, each = np.array(days), np.repeat(np.arange(len(days)), count)
        values = cells.numbers(rows, list(range(2, count + 2)), [""] * cells.width, decimal)[0].T
        for day, row in enumerate(days):
            for stretch in void[row]:
                values[day, stretch] = np.nan
        stamps = read_stamps(cells.column(rows, 1))
        if not stamps.order.all():
            raise ScenarioError(f"{cells.name}, row {cells.lines[rows[stamps.order.argmin()]]}: no date.")
        clocks = plain_clocks(np.tile(np.arange(0, DAY, DAY // count), len(days)), True)
        found.append(
            Readings(
                cells.name,
                cells.lines[rows][each],
                stamps.at(each).with_clocks(clocks),
                [name],
                [bare_unit(unit)],
                values.reshape(1, -1),
                {"": np.arange(len(each))},
                {},
                False,
                zone="Australia/Brisbane",
            )
        )
    return found


def is_pvgis(table: SeriesTable) -> bool:
    return bool(re.fullmatch(r"\d{8}:\d{4}", table.cells.texts(table.rows[0])[min(table.dates)]))


def as_pvgis(found: Readings, notes: list[str]) -> Readings:
    """Its hours are in UTC, and stamped with the minute at which the satellite passed."""
    stamps = found.stamps._replace(offset=np.zeros_like(found.stamps.offset))
    if len(np.unique(stamps.minutes % 60)) == 1:
        stamps = stamps._replace(minutes=stamps.minutes // 60 * 60)
    in_one_year = stamps._replace(year=np.zeros_like(stamps.year))
    if len(np.unique(stamps.year)) > 1 and (np.diff(in_one_year.key) > 0).all():
        year = int(stamps.year.max())
        has_leap_day = bool(((stamps.first == 2) & (stamps.second == 29)).any())
        while calendar.isleap(year) != has_leap_day:
            year -= 1
        stamps = stamps._replace(year=in_one_year.year + year)
        notes.append(f"This is a typical year, with months from several years. All are dated {year}.")
    return found._replace(stamps=stamps, mark_ends=False)
