"""A file's whole series, by its dates, on a scenario's clock."""

import math
from datetime import datetime, time
from itertools import pairwise

from ceap_gui.files.series.conversion import LONGEST_FILLED_GAP_HOURS
from ceap_gui.files.series.reader import Series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import Clock, parse_zone
from ceap_gui.model.numbers import significant
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS
from ceap_gui.model.scenario import Scenario


def on_clock(
    scenario: Scenario, series: Series, file_hours: float, is_price: bool
) -> tuple[list[float | None], datetime]:
    """The values in the scenario's slots, and when the first starts. Short gaps are bridged.

    Readings go by the time on the wall. Without a time zone, an hour that comes twice is averaged.
    """
    clock = scenario.clock
    if not clock.start:
        zone = parse_zone(scenario.time_zone) if scenario.time_zone else None
        clock = Clock(scenario.slot_hours, 1, datetime.combine(series.times[0].date(), time()), zone)
    width = file_hours / scenario.slot_hours
    first = math.floor(clock.position_of(min(series.times)) + 1e-9)
    count = math.ceil(clock.position_of(max(series.times).replace(fold=1)) + width - 1e-9) - first
    if count > MAX_PROFILE_SLOTS:
        raise ScenarioError(f"The file would fill {count:,} slots; the limit is {MAX_PROFILE_SLOTS:,}.")
    totals, covered, seen = [0.0] * count, [0.0] * count, set()
    for moment, value in zip(series.times, series.values, strict=True):
        low = clock.position_of(moment.replace(fold=int(moment in seen))) - first
        seen.add(moment)
        if value is None:
            continue
        for slot in range(max(math.floor(low + 1e-9), 0), min(math.ceil(low + width - 1e-9), count)):
            share = min(low + width, slot + 1) - max(low, slot)
            totals[slot] += share * (value if is_price else value / width)
            covered[slot] += share
    values = [
        significant(total / share, 10) if share > 1 - 1e-6 else None
        for total, share in zip(totals, covered, strict=True)
    ]
    if all(value is None for value in values):
        raise ScenarioError(f"{series.name} does not fill a single slot of {scenario.slot_hours:g} h.")
    _bridge(values, scenario.slot_hours)
    return values, clock.time_of(first)


def _bridge(values: list[float | None], slot_hours: float) -> None:
    known = [(slot, value) for slot, value in enumerate(values) if value is not None]
    for (before, start), (after, end) in pairwise(known):
        if (after - before - 1) * slot_hours <= LONGEST_FILLED_GAP_HOURS:
            for slot in range(before + 1, after):
                values[slot] = start + (end - start) * (slot - before) / (after - before)
