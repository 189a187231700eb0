"""The days that a study covers, month by month."""

from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from ceap_gui.model.base import MAX_SLOTS, ScenarioError
from ceap_gui.model.clock import Clock

_DAYS_IN_AN_UNDATED_MONTH = 30


class StudyDay(NamedTuple):
    date: date | None
    slots: range


def days_of(clock: Clock, known: range, first: date | None, last: date | None) -> list[StudyDay]:
    """Unless dates are given, the whole days within the slots that every household has data for."""
    per_day = clock.per_day
    if per_day is None or per_day > MAX_SLOTS:
        raise ScenarioError(f"A year needs slots that divide the day, not of {clock.slot_hours:g} hours.")
    if first and last and first > last:
        raise ScenarioError(f"The period cannot end on {last}, before it starts on {first}.")
    if clock.start is None:
        if first or last:
            raise ScenarioError("The scenario has no dates. Give it a start first.")
        starts = range(0, clock.slots, per_day)
        return [StudyDay(None, range(start, min(start + per_day, clock.slots))) for start in starts]
    begin, end = first or clock.time_of(known.start).date(), last or clock.time_of(known.stop - 1).date()
    dates = [begin + timedelta(days=count) for count in range((end - begin).days + 1)] or [first or end]
    days = [StudyDay(each, clock.day(each)) for each in dates]

    def is_whole(day: StudyDay) -> bool:
        lacks_slots = day.slots.start < known.start or day.slots.stop > known.stop
        return not lacks_slots and clock.hour_of(day.slots.start) < clock.slot_hours > clock.hour_of(
            day.slots.stop
        )

    if not first and len(days) > 1 and not is_whole(days[0]):
        days = days[1:]
    if not last and len(days) > 1 and not is_whole(days[-1]):
        days = days[:-1]
    return days


def months_of(days: list[StudyDay]) -> list[tuple[str, list[StudyDay]]]:
    if days[0].date:
        return [(name, list(month)) for name, month in groupby(days, lambda day: f"{day.date:%Y-%m}")]
    size = _DAYS_IN_AN_UNDATED_MONTH
    parts = [(first, days[first : first + size]) for first in range(0, len(days), size)]
    return [(f"Days {first + 1}–{first + len(part)}", part) for first, part in parts]
