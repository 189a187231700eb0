"""What the series dialog shows and would store, worked out in a child process."""

import math
from datetime import date, timedelta
from typing import NamedTuple

from ceap_gui.files.series import conversion, dated
from ceap_gui.files.series.conversion import Pick
from ceap_gui.files.series.series_file import Series, SeriesFile
from ceap_gui.files.series.summary import doubt, summary
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Band, Chart, Line, Points, Upright, staircase

_MOST_POINTS = 700


class PreviewRequest(NamedTuple):
    file: SeriesFile
    pick: Pick
    scenario: Scenario
    """Only its clock and units are needed."""
    is_price: bool
    day: date | None
    """None for the first whole one."""
    day_slots: int
    is_whole: bool


class Preview(NamedTuple):
    chart: Chart
    summary: str
    first: date
    last: date
    day: date
    doubt: str = ""
    day_values: list[float] | None = None
    placed: dated.Placed | None = None
    problem: str = ""
    """Why it cannot be used as asked."""


def warm_up(monitor: Monitor) -> None:
    import numpy  # noqa: F401


def preview(request: PreviewRequest, monitor: Monitor) -> Preview:
    file, pick, scenario, is_price = request[:4]
    read, hours = conversion.named(file, pick.column), file.slot_hours
    try:
        series = conversion.picked(file, pick, scenario.units, is_price, zone=scenario.time_zone)
    except ScenarioError as error:
        return _overview(read, hours, request.day, "/" in (read.unit or ""))._replace(problem=str(error))
    shown = _overview(series, hours, request.day, is_price)._replace(
        doubt=doubt(read, hours, pick.unit) or ""
    )
    try:
        if request.is_whole:
            shown = shown._replace(placed=dated.placed(scenario, file, pick, is_price))
        values = conversion.one_day(
            series, hours, shown.day, request.day_slots, scenario.slot_hours, is_price
        )
    except ScenarioError as error:
        return shown if shown.placed else shown._replace(problem=str(error))
    return shown._replace(day_values=values)


def _overview(series: Series, hours: float, day: date | None, is_price: bool) -> Preview:
    figures = summary(series, hours)
    start = figures.start
    first, last = start.date(), (figures.end - timedelta(hours=hours)).date()
    if day is None or not first <= day <= last:
        day = min(first + timedelta(days=bool(start.hour or start.minute)), last)
    sentence = figures.sentence(series.unit or "(unit not stated)", is_price)
    return Preview(_chart(series, hours, day), sentence, first, last, day)


def _chart(series: Series, hours: float, day: date) -> Chart:
    """The whole file; a long one as the range within each stretch of it."""
    import numpy as np

    values, times = conversion.amounts(series, hours)
    start, size = times[0], math.ceil(len(values) / _MOST_POINTS)
    edges, is_gap = np.arange(0, len(values), size), np.isnan(values)
    xs = (start.hour + start.minute / 60 + edges * hours) / 24
    counts = np.add.reduceat(~is_gap, edges, dtype=int)
    means = np.add.reduceat(np.nan_to_num(values), edges) / np.where(counts, counts, np.nan)
    drawn: list[Band | Line | Points | Upright] = [
        Line(*staircase(means.tolist(), xs[0], size * hours / 24), "buys")
    ]
    if size > 1:
        lows, highs = (np.nan_to_num(pick.reduceat(values, edges)).tolist() for pick in (np.fmin, np.fmax))
        drawn.insert(0, Band(xs.tolist(), lows, highs, "buys"))
    if gaps := xs[np.logical_or.reduceat(is_gap, edges)].tolist():
        drawn.append(Points(gaps, [0.0] * len(gaps), "sells", "No reading"))
    drawn.append(Upright((day - start.date()).days + 0.5, "full"))
    return Chart("The whole file", f"Days from {start.date()}", series.unit or "", drawn)
