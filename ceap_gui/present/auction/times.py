"""Names for the slots of the day that is shown. Slots count from that day's first."""

from collections.abc import Sequence

from ceap_gui.model.clock import time_of_day
from ceap_gui.model.scenario import Scenario

_MOST_SPANS = 3


def slot_name(scenario: Scenario, slot: int) -> str:
    return _span_name(scenario, slot, slot)


def _span_name(scenario: Scenario, first: int, last: int) -> str:
    clock, offset = scenario.clock, scenario.clock.today.start
    begins, ends = clock.hour_of(offset + first), clock.hour_of(offset + last) + clock.slot_hours
    name = f"{time_of_day(begins)}–{time_of_day(ends)}"
    if clock.start and clock.time_of(offset + first).fold:
        return f"{name} (repeated hour)"
    return name


def when(scenario: Scenario, slots: Sequence[int]) -> str:
    """Like “at 07:00–09:00, 18:00–19:00”, for slots in rising order."""
    if len(slots) == len(scenario.clock.today) > 1:
        return "all day"
    spans: list[list[int]] = []
    for slot in slots:
        if spans and spans[-1][1] == slot - 1:
            spans[-1][1] = slot
        else:
            spans.append([slot, slot])
    names = ", ".join(_span_name(scenario, *span) for span in spans[:_MOST_SPANS])
    return f"at {names} and later" if len(spans) > _MOST_SPANS else f"at {names}"


def date_name(scenario: Scenario) -> str:
    """Empty if the scenario has no dates."""
    clock = scenario.clock
    return clock.time_of(clock.today.start).date().isoformat() if clock.start else ""


def hour_axis(scenario: Scenario) -> str:
    """Charts count elapsed hours, which the wall clock leaves on a day that it changes or starts late."""
    clock, today = scenario.clock, scenario.clock.today
    if abs(clock.hour_of(today[-1]) - (len(today) - 1) * clock.slot_hours) < 0.01:
        return "Hour"
    return f"Hours since {time_of_day(clock.hour_of(today[0]))}"
