"""Ways to a year of data, for a child process. They need numpy, which the others start without."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ceap_gui.files import member_readings, member_tables, pvgis_roofs
from ceap_gui.files.member_readings import WithReadings
from ceap_gui.files.member_tables import ColumnMatch, Tables
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.scenario import Scenario
from ceap_gui.samples import whole_year
from ceap_gui.samples.whole_year import Filled


def fill(
    file: Scenario, latitude: float | None, year: int | None, zone: str | None, monitor: Monitor
) -> Filled:
    return whole_year.with_year(file, latitude, year, zone)


def pvgis(file: Scenario, variant: int, ids: list[str], path: Path, monitor: Monitor) -> Scenario:
    return pvgis_roofs.with_pvgis(file, variant, ids, path)


def read(paths: list[Path], options: dict[str, Any], monitor: Monitor) -> Tables:
    return member_tables.read_tables(paths, **options)


def give(
    file: Scenario,
    variant: int,
    tables: Tables,
    matches: Sequence[ColumnMatch],
    unit: str | None,
    monitor: Monitor,
) -> WithReadings:
    return member_readings.with_readings(file, variant, tables, matches, unit)
