"""Writes a result in the format that a file's extension names. Runs in a solver process."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ceap_gui.files.graphs import graphml_bytes
from ceap_gui.files.lp_file import lp_text
from ceap_gui.files.tables.scenario_sheets import scenario_tables
from ceap_gui.files.tables.writing import csv_bytes, xlsx_bytes
from ceap_gui.files.text import write_or_explain
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.model import following
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.layout import with_positions
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.report import Report

FORMATS = {
    "png": "Diagram as PNG",
    "svg": "Diagram as SVG",
    "pdf": "Report as PDF",
    "html": "Report as Web Page",
    "xlsx": "Results and Scenario as Workbook",
    "csv": "Results as CSV",
    "lp": "Spot Market as LP File",
    "graphml": "Grid as GraphML",
}
WITHOUT_RESULT = ("lp", "graphml")
WITH_COMPARISON = ("pdf", "html", "xlsx", "csv")

Reporter = Callable[[bool, Monitor], Report]
"""Builds the report; in full if the first argument is true. It must pickle."""


class Export(NamedTuple):
    path: Path
    scenario: Scenario
    reporter: Reporter | None = None
    overlay: Overlay | None = None
    """In place of the report's own, to show what the window shows."""
    offer_tables: bool = False


def format_of(path: Path) -> str:
    kind = "html" if path.suffix.lower() == ".htm" else path.suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise ScenarioError(
            f"Cannot tell the format of “{path.name}”. End it in one of: .{', .'.join(FORMATS)}."
        )
    return kind


def check_takes_pages(path: Path) -> None:
    if format_of(path) not in ("pdf", "html"):
        raise ScenarioError("The members' pages are written as .pdf or .html.")


def seconds_to_write(scenario: Scenario, kind: str) -> float:
    """A rough guess, for a time limit to leave over."""
    drawing = 0.0 if kind in ("csv", "xlsx") else 1.0
    return drawing + len(scenario.prosumers) * (0.0002 if kind == "csv" else 0.0015)


def write(export: Export, monitor: Monitor) -> None:
    write_or_explain(export.path, _content(export, format_of(export.path), monitor))


def _content(export: Export, kind: str, monitor: Monitor) -> bytes:
    if kind == "lp":
        return lp_text(following.with_offers(export.scenario)).encode()
    if kind == "graphml":
        return graphml_bytes(export.scenario)
    assert export.reporter
    report = export.reporter(kind in ("pdf", "html"), monitor)
    monitor.progress(Progress("Writing"))
    if kind == "csv":
        return csv_bytes(report.data)
    if kind == "xlsx":
        return xlsx_bytes([*report.data, *scenario_tables(following.typed_only(export.scenario))])
    from ceap_gui.drawing.export import painted_bytes  # loads Qt

    report = report._replace(
        scenario=with_positions(report.scenario),
        overlay=export.overlay or report.overlay,
        cases=[case._replace(scenario=with_positions(case.scenario)) for case in report.cases],
    )
    return painted_bytes(report, kind, export.offer_tables)
