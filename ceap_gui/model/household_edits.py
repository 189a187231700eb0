"""Edits of households that may store profiles, and so work on the whole file."""

import math
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from ceap_gui.model import series, timeline, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import AMOUNTS, Household, Series
from ceap_gui.model.profiles import Profile
from ceap_gui.model.scenario import Prosumer, Scenario


def day_length(scenario: Scenario) -> int:
    """The slots in a list that stands for every day."""
    clock = scenario.clock
    if clock.start and clock.per_day:
        return clock.per_day
    return len(clock.today)


def is_dated(scenario: Scenario, value: Series | None) -> bool:
    """Whether it holds values for particular days, which one day for all would wipe out."""
    if not scenario.start:
        return False
    return isinstance(value, dict) or (
        isinstance(value, tuple) and len(value) not in (0, day_length(scenario))
    )


def replaced_by(field: str) -> tuple[str, ...]:
    """The series that may be lost when this one is set."""
    return {"net_demand": AMOUNTS, "demand": ("demand", "net_demand")}.get(field, (field,))


def demand_field(household: Household) -> str:
    return "demand" if household.net_demand == () else "net_demand"


def housed(prosumer: Prosumer, household: Household | None) -> Prosumer:
    """A first household is followed, unless there is a typed offer."""
    if household is None:
        return replace(prosumer, household=None, follows=prosumer.follows and prosumer.is_grid_connection)
    is_bare = prosumer.household is None and not prosumer.offer
    return replace(prosumer, household=household, follows=prosumer.follows or is_bare)


def with_households(file: Scenario, variant: int, households: Mapping[str, Household | None]) -> Scenario:
    shown = variants.resolve(file, variant)
    prosumers = tuple(housed(p, households[p.id]) if p.id in households else p for p in shown.prosumers)
    return variants.fold(file, variant, replace(shown, prosumers=prosumers))


def with_day(file: Scenario, variant: int, ids: Sequence[str], field: str, day: Sequence[float]) -> Scenario:
    """Sets the day shown. A dated series keeps its other days; any other series is the same every day.

    "demand" is the net demand of a household that has nothing else. NaN is a slot without a reading.
    """
    shown, households = variants.resolve(file, variant), {}
    today = shown.clock.today
    if shown.start and len(day) != len(today):
        raise ScenarioError(f"This day has {len(today)} slots, not {len(day)}.")
    has_gaps = any(map(math.isnan, day))
    for prosumer in map(shown.prosumer, ids):
        household = prosumer.household
        assert household
        name = demand_field(household) if field == "demand" else field
        old = getattr(household, name)
        new: Series
        if isinstance(old, dict) or is_dated(shown, old) or has_gaps or not _repeats(shown):
            numbers = series.values(shown, old, range(max(shown.length_of(old), shown.clock.slots)))
            numbers[today.start : today.stop] = day
            title = f"{prosumer.label} {name.replace('_', ' ')}"
            file, new = timeline.with_profile(file, title, Profile.of(numbers))
        elif name not in AMOUNTS and len(set(day)) == 1:
            new = day[0]
        else:
            new = _every_day(shown, old, day)
        households[prosumer.id] = series.with_field(household, name, new)
    return with_households(file, variant, households)


def _repeats(scenario: Scenario) -> bool:
    return not scenario.start or scenario.clock.per_day is not None


def _every_day(scenario: Scenario, old: Series | None, day: Sequence[float]) -> tuple[float, ...]:
    """The day shown may be short of slots: the period's first, or one on which the clocks change."""
    clock, length = scenario.clock, day_length(scenario)
    if not scenario.start:
        return tuple(day)
    numbers = list(old) if isinstance(old, tuple) and old else series.values(scenario, old, range(length))
    places = clock.today if clock.slots == length else series.slots_of_day(scenario, clock.today)
    for place, value in zip(places, day, strict=True):
        numbers[place] = value
    return tuple(numbers)
