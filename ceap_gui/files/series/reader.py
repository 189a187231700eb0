"""One reader for meter and price files: evenly spaced series, oldest first, unconverted.

Its stages are `tables`, `layouts`, `timing`, `spacing` and `meaning`.
"""

import os
from pathlib import Path

from ceap_gui.files.series.series_file import ReadingOptions, Series, SeriesFile
from ceap_gui.files.series.units import kwh_in
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import parse_zone

__all__ = ["Series", "SeriesFile", "read_series"]


def read_series(
    path: str | os.PathLike[str],
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    running_total: bool | None = None,
    stamps: str | None = None,
    time_zone: str | None = None,
) -> SeriesFile:
    """Each option replaces a guess. `date_order` is "dmy" or "mdy", and `stamps` is "start" or "end"."""
    from ceap_gui.files.series.stages import read

    file, options = Path(path), ReadingOptions(date_order, decimal, unit, running_total, stamps, time_zone)
    try:
        _check(options)
        return read(file, options)
    except ScenarioError as error:
        raise ScenarioError(
            str(error) if str(error).startswith(file.name) else f"{file.name}: {error}"
        ) from None


def _check(options: ReadingOptions) -> None:
    if options.date_order not in (None, "dmy", "mdy"):
        raise ScenarioError('The order of day and month is "dmy" or "mdy".')
    if options.decimal not in (None, "", ".", ","):
        raise ScenarioError('The decimal mark is "." or ",".')
    if options.stamps not in (None, "start", "end"):
        raise ScenarioError('A time stamps the "start" or the "end" of its slot.')
    if options.running_total not in (None, True, False):
        raise ScenarioError("running_total is True, False or None.")
    if options.unit:
        kwh_in(options.unit.rpartition("/")[2])
    if options.time_zone:
        parse_zone(options.time_zone)
