"""A scenario's one clock: which slots it has, when they are, and which one is shown."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from ceap_gui.model.base import ScenarioError

if TYPE_CHECKING:
    from zoneinfo import ZoneInfo

_YEARS = range(1900, 2201)
_DAY = timedelta(days=1)


def parse_time(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ScenarioError(f"“{text}” is not a time like 2026-06-01 00:00") from None
    if moment.tzinfo:
        raise ScenarioError(f"“{text}” must be a local time, without an offset; the zone goes in time_zone")
    if moment.year not in _YEARS:
        raise ScenarioError(f"“{text}” is not in the years {_YEARS[0]} to {_YEARS[-1]}")
    return moment


def parse_day(text: str) -> date | None:
    """None for an empty text."""
    try:
        return date.fromisoformat(text.strip()) if text else None
    except ValueError:
        raise ScenarioError(f"“{text}” is not a date like 2026-06-01.") from None


def _parse_moment(text: str) -> datetime | date | time:
    text = text.strip()
    if clock := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", text):
        return time(int(clock[1]), int(clock[2]))
    try:
        moment = parse_time(text)
    except ScenarioError as error:
        raise ScenarioError(f"{error}.") from None
    return moment if ":" in text else moment.date()


def time_text(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(":00")


def parse_zone(name: str) -> "ZoneInfo":
    from zoneinfo import ZoneInfo, available_timezones

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        typed = name.strip().replace(" ", "_").casefold()
        meant = sorted(
            z for z in available_timezones() if typed in (z.casefold(), z.casefold().split("/")[-1])
        )
        hint = f"Did you mean {meant[0]}?" if meant else "Write one like Europe/Madrid"
        raise ScenarioError(f"there is no time zone “{name}”. {hint}") from None


def time_of_day(hours: float) -> str:
    minutes = round(hours * 60)
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def slots_in_a_day(slot_hours: float) -> int | None:
    """None unless the slots divide 24 hours."""
    count = round(min(24 / slot_hours, 1e9))
    return count if count and abs(count * slot_hours - 24) <= 0.01 else None


@dataclass(frozen=True)
class Clock:
    """Slots follow at even steps. Without a start there are no dates, and all slots count as one day."""

    slot_hours: float
    slots: int
    start: datetime | None = None
    zone: "ZoneInfo | None" = None
    chosen: int | None = None

    @cached_property
    def now(self) -> int:
        """The slot that is shown: the chosen one, or else the middle of the first day."""
        if self.chosen is not None:
            return min(self.chosen, self.slots - 1)
        first = self.day_of(0)
        return first[len(first) // 2]

    @cached_property
    def today(self) -> range:
        return self.day_of(self.now)

    @cached_property
    def per_day(self) -> int | None:
        return slots_in_a_day(self.slot_hours)

    @property
    def _step(self) -> timedelta:
        return timedelta(seconds=round(self.slot_hours * 3600))

    def _universal(self, local: datetime) -> datetime:
        return local.replace(tzinfo=self.zone or UTC).astimezone(UTC)

    def _dated(self) -> datetime:
        if self.start is None:
            raise ScenarioError("The scenario has no dates. Give it a start first.")
        return self.start

    def time_of(self, slot: int) -> datetime:
        """On the wall. The second of two equal times, when clocks go back, has `fold` set."""
        moment = self._universal(self._dated()) + slot * self._step
        return moment.astimezone(self.zone or UTC).replace(tzinfo=None)

    def position_of(self, moment: datetime) -> float:
        """In slots from the start. It may lie outside the period."""
        return (self._universal(moment) - self._universal(self._dated())) / self._step

    def slot_at(self, moment: datetime | time) -> int:
        """The slot that holds a moment. A time alone is on the day that is shown."""
        if isinstance(moment, time) and self.start is None:
            slot = math.floor((moment.hour + moment.minute / 60) / self.slot_hours + 1e-9)
        elif isinstance(moment, time):
            slot = math.floor(self.position_of(datetime.combine(self.time_of(self.now).date(), moment)))
        else:
            slot = math.floor(self.position_of(moment))
        if not 0 <= slot < self.slots:
            raise ScenarioError(
                f"{moment.isoformat()[:16].replace('T', ' ')} is outside the period, {self.period}."
            )
        return slot

    def slot_for(self, moment: datetime | date | time | str) -> int:
        """As `slot_at`, and also from text. A date alone keeps the time of day, where it can."""
        if isinstance(moment, str):
            moment = _parse_moment(moment)
        if isinstance(moment, datetime | time):
            return self.slot_at(moment.replace(tzinfo=None))
        day = self.day(moment)
        wanted = math.floor(self.position_of(datetime.combine(moment, self.time_of(self.now).time())))
        return min(max(wanted, day.start), day.stop - 1)

    def day(self, day: date) -> range:
        """The slots that begin on a date. With a time zone, a day may have 23 or 25 hours."""
        if not self.first_day <= day <= self.last_day:
            raise ScenarioError(f"{day} is outside the period, {self.period}.")
        midnight = datetime.combine(day, time())
        first, stop = (math.ceil(self.position_of(moment)) for moment in (midnight, midnight + _DAY))
        return range(max(first, 0), min(stop, self.slots))

    def day_of(self, slot: int) -> range:
        return self.day(self.time_of(slot).date()) if self.start else range(self.slots)

    @property
    def first_day(self) -> date:
        return self.time_of(0).date()

    @property
    def last_day(self) -> date:
        return self.time_of(self.slots - 1).date()

    @property
    def period(self) -> str:
        if self.start is None:
            return f"{self.slots * self.slot_hours:g} hours from 00:00"
        return f"{time_text(self.time_of(0))} to {time_text(self.time_of(self.slots))}"

    def hour_of(self, slot: int) -> float:
        """Hours since midnight, on the wall. Without dates they count on past 24."""
        if self.start is None:
            return slot * self.slot_hours
        moment = self.time_of(slot)
        return moment.hour + moment.minute / 60 + moment.second / 3600

    def slot_name(self, slot: int) -> str:
        """Like 12:00–12:15."""
        hour = self.hour_of(slot)
        return f"{time_of_day(hour)}–{time_of_day(hour + self.slot_hours)}"

    def moment_name(self, slot: int) -> str:
        """Like 2026-06-01 12:00, or 12:00 without dates."""
        return time_text(self.time_of(slot)) if self.start else time_of_day(self.hour_of(slot))
