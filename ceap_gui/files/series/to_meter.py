"""A metered household's readings and prices, from series in the scenario's units."""

from datetime import date, datetime, timedelta

from msgspec.structs import replace

from ceap_gui.files.series.conversion import window
from ceap_gui.files.series.reader import Series
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.forecasts import DAYS_AHEAD, slots_per_day
from ceap_gui.model.market_inputs import Meter
from ceap_gui.model.numbers import significant

HISTORY_DAYS = 70
_DAY = timedelta(days=1)


def usual_time(series: Series) -> datetime:
    """Noon after ten weeks, or as late as leaves a day to roll through."""
    first, last = series.times[0], series.times[-1]
    day = max(min(first + HISTORY_DAYS * _DAY, last - _DAY), min(first + _DAY, last))
    return day.replace(hour=12, minute=0)


def _days_ahead(
    series: Series, hours: float, start: datetime, slot_hours: float, is_price: bool
) -> list[float]:
    """As many whole days as the file has without a long gap, up to a week."""
    per_day = slots_per_day(slot_hours)
    for days in range(DAYS_AHEAD, 1, -1):
        try:
            return window(series, hours, start, days * per_day, slot_hours, is_price)
        except ScenarioError:
            continue
    return window(series, hours, start, per_day, slot_hours, is_price)


def meter_from(
    series: Series, hours: float, at: datetime | None, history_days: int, slot_hours: float, source: str
) -> Meter:
    at = at or usual_time(series)
    days = min(history_days, (at - series.times[0]).days)
    if days < 1:
        raise ScenarioError(
            f"At least a day of readings is needed before {at:%Y-%m-%d %H:%M}; "
            f"the file starts {series.times[0]:%Y-%m-%d %H:%M}."
        )
    # Day by day, so that the slots stay with the clock on the wall when it changes.
    starts = [at - back * _DAY for back in range(days, 0, -1)]
    past = [
        value
        for start in starts
        for value in window(series, hours, start, slots_per_day(slot_hours), slot_hours, False)
    ]
    try:
        later = _days_ahead(series, hours, at, slot_hours, False)
    except ScenarioError:
        later = []  # the offer needs none; only the rolling horizon does
    readings = tuple(significant(value, 9) for value in past + later)
    return Meter(
        source=source[:MAX_NAME],
        start=f"{starts[0]:%Y-%m-%d %H:%M}",
        net_demand=readings,
        history=len(past),
        slot_hours=slot_hours,
    )


def with_prices(meter: Meter, series: Series, hours: float, day: date | None, slot_hours: float) -> Meter:
    """From the meter's time of day on that day; by default the meter's own day, or else the file's second."""
    at = datetime.fromisoformat(meter.start) + timedelta(hours=meter.history * slot_hours)
    own_day = series.times[0] <= at <= series.times[-1]
    start = datetime.combine(day or (at if own_day else series.times[0] + _DAY).date(), at.time())
    return replace(
        meter,
        spot_price=tuple(
            significant(price, 9) for price in _days_ahead(series, hours, start, slot_hours, True)
        ),
    )
