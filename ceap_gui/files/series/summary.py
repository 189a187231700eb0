"""A series in a few figures, and whether they can be believed."""

from datetime import datetime, timedelta
from typing import NamedTuple

from ceap_gui.files.series import conversion, units
from ceap_gui.files.series.series_file import Series, SeriesFile
from ceap_gui.model.numbers import counted

_MOST_KW, _LEAST_KW = 100, 0.002
_MOST_PER_KWH, _LEAST_PER_KWH = 20, 0.002


class SeriesSummary(NamedTuple):
    start: datetime
    end: datetime
    slots: int
    gaps: int
    total: float
    mean: float | None

    def sentence(self, unit: str, is_price: bool) -> str:
        figure = f"mean {_figure(self.mean or 0)}" if is_price else f"total {_figure(self.total)}"
        gaps = f"{counted(self.gaps, 'slot')} without a reading" if self.gaps else "no gaps"
        return f"{self.start:%Y-%m-%d %H:%M} to {self.end:%Y-%m-%d %H:%M}, {figure} {unit}, {gaps}."


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def summary(series: Series, slot_hours: float) -> SeriesSummary:
    """Of a running total's differences."""
    import numpy as np

    values, times = conversion.amounts(series, slot_hours)
    known = values[~np.isnan(values)]
    total, end = float(known.sum()), times[-1] + timedelta(hours=slot_hours)
    mean = total / len(known) if len(known) else None
    return SeriesSummary(times[0], end, len(values), len(values) - len(known), total, mean)


def doubt(series: Series, slot_hours: float, unit: str | None = None) -> str | None:
    """A question, if the size suggests a wrong unit, decimal mark or kind of reading."""
    import numpy as np

    unit = unit or series.unit
    if not unit or len(series.values) < 2:
        return None
    values = np.abs(conversion.amounts(series, slot_hours)[0])
    values = values[~np.isnan(values)]
    if not values.any():
        return None
    size = float(values.mean()) * units.factor(unit, "/" in unit, slot_hours, "kWh", "")
    if "/" in unit:
        if _LEAST_PER_KWH <= size <= _MOST_PER_KWH:
            return None
        return f"{series.name} averages {_figure(size)} per kWh. Is {unit} the right unit (--unit)?"
    daily = f"{series.name} comes to {_figure(size / slot_hours * 24)} kWh a day"
    if size / slot_hours > _MOST_KW and units.kwh_in(unit) <= 1:
        return (
            f"{daily}; a home uses about 10. Is it really in {unit} (--unit), "
            "or is it a running total (--running-total)?"
        )
    if size / slot_hours < _LEAST_KW:
        return f"{daily}; a home uses about 10. Is it really in {unit} (--unit)?"
    return None


def doubts(file: SeriesFile) -> list[str]:
    found = [text for series in file.series if (text := doubt(series, file.slot_hours))]
    return found if len(found) <= 4 else [*found[:3], f"{len(found) - 3} more series are as doubtful."]
