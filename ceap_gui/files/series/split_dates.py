"""Dates that are split into columns for the year, month and day are joined into one."""

import re

import numpy as np

from ceap_gui.files.series.cells import Cells, numbered
from ceap_gui.files.series.series_file import Array
from ceap_gui.files.series.stamps import month_number
from ceap_gui.files.tables.reading import text_of

_TITLES = {
    "year": "year yr yyyy jahr jaar année annee an año ano anno any år aasta vuosi rok év 年",
    "month": "month mo mm monat maand mois mes mês mese månad måned kuu kuukausi kk miesiąc měsíc hónap 月",
    "day": "day dy dd tag dag jour día dia giorno päev päivä pv dzień den nap 日",
    "hour": "hour hr hh stunde uur heure hora ora timme time tund tunti godzina hodina óra 時 时",
    "minute": "minute min mi minuut minuto minut minutt minuutti minuta perc 分",
}
_PARTS = {title: part for part, titles in _TITLES.items() for title in titles.split()}
_OMIE = ["Year", "Month", "Day", "Period", "Portugal (EUR/MWh)", "Spain (EUR/MWh)"]


def part_columns(titles: list[str]) -> dict[str, int]:
    """Empty unless the titles name at least the month and the day."""
    columns: dict[str, int] = {}
    for column, title in enumerate(titles):
        if part := _PARTS.get(re.sub(r"[(\[].*", "", title).strip("#. ").lower()):
            columns.setdefault(part, column)
    return columns if {"month", "day"} <= set(columns) else {}


def is_omie(titles: list[str]) -> bool:
    """The Iberian day-ahead prices have their file's name in place of a header."""
    return bool(titles) and titles[0].upper() == "MARGINALPDBC"


def join(cells: Cells, notes: list[str]) -> bool:
    """Changes the cells, and says whether there was anything to join."""
    if is_omie(cells.texts(0)) and cells.width == len(_OMIE):
        for column, title in enumerate(_OMIE):
            cells.write(np.array([0]), column, [title])
    header = next((row for row in range(min(len(cells), 80)) if part_columns(cells.texts(row))), None)
    if header is None:
        return False
    titles, rows = cells.texts(header), np.arange(header + 1, len(cells))
    columns = part_columns(titles)
    parts = {part: _whole_numbers(cells, rows, column) for part, column in columns.items()}
    is_dated = (parts["month"] >= 0) & (parts["day"] >= 0) & (parts.get("year", 0) >= 0)
    rows, parts = rows[is_dated], {part: numbers[is_dated] for part, numbers in parts.items()}
    if not len(rows):
        return False
    if "year" not in parts:
        days = parts["month"] * 100 + parts["day"]
        if (np.diff(days) < 0).any():
            return False
        year = 2024 if (days == 229).any() else 2025
        parts["year"] = np.full(len(rows), year)
        notes.append(f"The file names no year, so its days are dated {year}.")
    parts["year"] = np.where(parts["year"] < 100, parts["year"] + 2000, parts["year"])
    dates = zip(*(parts[part].tolist() for part in ("year", "month", "day")), strict=True)
    lead = min(columns[part] for part in ("year", "month", "day") if part in columns)
    for part in {"year", "month", "day"} & set(columns):
        cells.codes[np.append(header, rows), columns[part]] = 0
    distinct, codes = numbered(dates)
    cells.write(rows, lead, [f"{year}-{month:02}-{day:02}" for year, month, day in distinct], codes)
    cells.write(np.array([header]), lead, ["Date"])
    if "hour" in parts and (parts["hour"] >= 0).all():
        _join_times(cells, header, rows, columns, parts)
    return True


def _join_times(
    cells: Cells, header: int, rows: Array, columns: dict[str, int], parts: dict[str, Array]
) -> None:
    """A minute that never changes only says when in each hour the reading was taken."""
    zone = re.sub(r"^[^(\[]*", "", cells.texts(header)[columns["hour"]])
    cells.write(np.array([header]), columns["hour"], [f"Hour {zone}".strip()])
    if "minute" not in parts:
        return
    cells.codes[np.append(header, rows), columns["minute"]] = 0
    if np.ptp(parts["minute"]):
        distinct, codes = numbered(zip(parts["hour"].tolist(), parts["minute"].tolist(), strict=True))
        cells.write(rows, columns["hour"], [f"{hour:02}:{minute:02}" for hour, minute in distinct], codes)


def _whole_numbers(cells: Cells, rows: Array, column: int) -> Array:
    """With -1 for other cells. Months may go by name."""
    distinct, codes = numbered(cells.column(rows, column))
    numbers = [month_number(text_of(cell).lower()) for cell in distinct]
    return np.array([-1 if number is None else number for number in numbers], np.int64)[codes]
