"""The last stage: names, units, running totals, and the sums of tariff registers."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from ceap_gui.files.series import running_totals
from ceap_gui.files.series.layouts import may_be_in
from ceap_gui.files.series.series_file import Array, ReadingOptions, Series, SeriesFile, Times, listed_values
from ceap_gui.files.series.spacing import Slots, file_step
from ceap_gui.files.series.timing import Track
from ceap_gui.files.series.units import is_energy, speaks_of_money
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted, exact, listed

_TARIFF = re.compile(
    r"(?<![^\W_])(day|night|dag|nacht|tag|jour|nuit|nat|natt|päivä|yö|giorno|notte|d[ií]a|noche"
    r"|(off|on|mid)[ -]?peak|peak|shoulder|normaal|normal|dal|piek|laag|hoog|low|high|(hoch|nieder)tarif"
    r"|heures (pleines|creuses)|(hc)?h[pc]|[hn]t|punta|llano|valle|ponta|cheias?|(fora de |super )?vazio"
    r"|(tariff?|tarief|rate|fascia)[ _]?\d|(?P<code>[tpf][1-6]))(?![^\W_])|(?<=[12]\.8)\.[1-4]",
    re.IGNORECASE,
)
_ERROR_CODES = [-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32768, -(2**31)]
_ERROR_CODES += [9999, 9999.9, 99999, 999999, 65535, 2**31 - 1, 2**32 - 1]


class _Column(NamedTuple):
    name: str
    unit: str | None
    values: Array
    at: Array
    times: Times
    track: Track
    is_total: bool
    parts: tuple[str, ...] = ()


def series_of(tracks: list[Track], options: ReadingOptions, notes: list[str]) -> SeriesFile:
    step = file_step(tracks, notes)
    doubtful: list[str] = []
    columns = [column for track in tracks for column in _columns(track, step, options, doubtful, notes)]
    columns = _with_distinct_names(columns)
    if totals := [column.name for column in columns if column.is_total]:
        notes.append(
            f"Taken as a running total, whose differences are used: {listed(totals, 6)}. "
            "If that is wrong, say so (--running-total no)."
        )
    if doubtful:
        notes.append(
            f"Taken as amounts per slot, but may be a running total: {listed(doubtful, 6)}. "
            "If it is one, say so (--running-total yes)."
        )
    sums = _sums(columns, step)
    notes += [f"{each.name} is the sum of {listed(list(each.parts), 6)}." for each in sums[:6]]
    in_sums = {name for each in sums for name in each.parts}
    if gaps := max(
        (int(np.isnan(c.values).sum()) for c in columns + sums if c.name not in in_sums), default=0
    ):
        notes.append(f"{counted(gaps, 'slot')} {'has' if gaps == 1 else 'have'} no reading.")
    series = [
        Series(
            c.name, c.unit, c.track.start_text(c.times), listed_values(c.values), c.times, c.is_total, c.parts
        )
        for c in columns + sums
    ]
    return SeriesFile(step / 60, series, list(dict.fromkeys(notes)))


def _columns(
    track: Track, step: int, options: ReadingOptions, doubtful: list[str], notes: list[str]
) -> list[_Column]:
    found, slots = track.found, Slots(track, step, notes)
    names = [" ".join(filter(None, (track.label, name))) or "Values" for name in found.names]
    shared = found.group_units.get(track.label)
    units = [
        options.unit or own or (shared if shared and may_be_in(shared, name) else None)
        for name, own in zip(found.names, found.units, strict=True)
    ]
    table = found.values[:, track.rows]
    for name, unit, values in zip(names, units, table, strict=True):
        if not speaks_of_money(name) and "/" not in (unit or ""):
            _blank_error_codes(name, values, notes)
    verdicts = _verdicts(names, units, table, track, options.running_total)
    columns = []
    for name, unit, values, is_total in zip(names, units, table, verdicts, strict=True):
        if is_total:
            # In a row for a whole slot, the register is as it stood at the end.
            delay = step if found.stamps.is_range[0] and not options.stamps else 0
            columns.append(_Column(name, unit, *slots.of_totals(values, delay), track, True))
            continue
        if is_total is None:
            doubtful.append(name)
        if unit or not slots.is_joined or speaks_of_money(name):
            values = slots.of_amounts(values, is_energy(unit))
        elif any(units):
            values = slots.of_whole_rows(values)
            notes.append("Columns without a unit have gaps where the step is shorter (--unit).")
        else:
            raise ScenarioError(
                f"The step changes, so it matters whether {name} is energy or power. Say its unit (--unit)."
            )
        if track.mark_ends:
            notes.append("Each time is taken to be the end of its slot.")
        columns.append(_Column(name, unit, values, slots.at, slots.times, track, False))
    return columns


def _blank_error_codes(name: str, values: Array, notes: list[str]) -> None:
    """Loggers write a number like -9999 for no reading. It counts as one only far from the other values."""
    is_code = np.isin(values, _ERROR_CODES)
    if not is_code.any():
        return
    others = values[~is_code & ~np.isnan(values)]
    for code in np.unique(values[is_code]) if len(others) else ():
        if abs(code) > 100 * np.abs(others).max() or code < 0 <= others.min():
            values[values == code] = np.nan
            notes.append(f"In {name}, {exact(float(code))} is taken to mean that there is no reading.")


def _verdicts(
    names: list[str], units: list[str | None], table: Array, track: Track, told: bool | None
) -> list[bool | None]:
    columns = list(zip(names, units, table, strict=True))
    if told is not None:
        return [told and running_totals.can_run(name, unit) for name, unit, _ in columns]
    verdicts = [running_totals.is_running(name, unit, values, track.wall) for name, unit, values in columns]
    running = {unit for unit, verdict in zip(units, verdicts, strict=True) if verdict}
    # Beside other registers, one that hardly moves is a register too.
    return [
        True if unit in running and running_totals.never_falls(values) else verdict
        for (_, unit, values), verdict in zip(columns, verdicts, strict=True)
    ]


def _with_distinct_names(columns: list[_Column]) -> list[_Column]:
    counts, seen = Counter(column.name.casefold() for column in columns), Counter[str]()
    renamed = []
    for column in columns:
        key = column.name.casefold()
        seen[key] += 1
        renamed.append(column._replace(name=f"{column.name} #{seen[key]}") if counts[key] > 1 else column)
    return renamed


def _sums(columns: list[_Column], step: int) -> list[_Column]:
    """Of series whose names differ only in a tariff period."""
    families = defaultdict(list)
    for column in columns:
        is_price = "/" in column.unit if column.unit else speaks_of_money(column.name)
        if not is_price and _TARIFF.search(column.name):
            stem = " ".join(re.sub(r"\(\s*\)", "", _TARIFF.sub("", column.name)).split()).strip("_- ")
            families[stem, column.unit, column.is_total].append(column)
    sums, taken = [], {column.name for column in columns}
    for (stem, _, is_total), parts in families.items():
        first = min(part.at[0] for part in parts)
        at = np.arange(first, max(part.at[-1] for part in parts) + 1, step)
        if not 2 <= len(parts) <= 6 or len(at) > 2 * sum(len(part.at) for part in parts):
            continue
        table = np.full((len(parts), len(at)), np.nan)
        for row, part in zip(table, parts, strict=True):
            row[(part.at - first) // step] = part.values
        take_turns = not is_total and np.mean((~np.isnan(table)).sum(axis=0) > 1) < 0.1
        is_bare = not re.sub(r"[\[(].*[\])]|[kM]?Wh?|\W", "", stem)
        overlap = np.mean((np.nan_to_num(np.diff(table) if is_total else table) != 0).sum(axis=0) > 1)
        if overlap > 0.2 and any(match["code"] for match in _TARIFF.finditer(parts[0].name)):
            continue  # P1 and P2 are then phases or people
        values = table.sum(axis=0)
        if take_turns:
            values = np.where(np.isnan(table).all(axis=0), np.nan, np.nansum(table, axis=0))
        name = f"Sum {stem}".strip() if is_bare or stem in taken else stem
        track = min(parts, key=lambda part: part.at[0]).track
        wall = track.times(at)
        for part in parts:
            wall.wall[(part.at - first) // step] = part.times.wall
        names = tuple(part.name for part in parts)
        sums.append(_Column(name, parts[0].unit, np.round(values, 10), at, wall, track, is_total, names))
    return sums
