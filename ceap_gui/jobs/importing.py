"""The steps of an import, for a child process."""

from pathlib import Path

from ceap_gui.files.imported import Imported
from ceap_gui.files.importing import Choices, Sources, build, default_choices, read_sources
from ceap_gui.files.series import reader
from ceap_gui.files.series.series_file import ReadingOptions, SeriesFile
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.layout import with_positions


def read(paths: list[Path], monitor: Monitor) -> tuple[Sources, Choices]:
    sources = read_sources(paths)
    return sources, default_choices(sources, {})


def build_and_lay_out(sources: Sources, choices: Choices, monitor: Monitor) -> Imported:
    imported = build(sources, choices)
    return imported._replace(scenario=with_positions(imported.scenario))


def read_series(path: Path, options: ReadingOptions, monitor: Monitor) -> SeriesFile:
    return reader.read_series(path, **options._asdict())
