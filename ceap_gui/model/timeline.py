"""Puts dated series onto a scenario's clock, and keeps its profiles tidy."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import Any

from msgspec.structs import replace

from ceap_gui.model import series
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.clock import time_text
from ceap_gui.model.edits import fresh_name
from ceap_gui.model.market_inputs import AMOUNTS, PRICES, Household
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, Mix, Profile, Profiles
from ceap_gui.model.scenario import Scenario


def owners(file: Scenario) -> Iterator[Any]:
    """The prosumers of the base and of every variant, and the variants' changes to them."""
    yield from file.prosumers
    for variant in file.variants:
        yield from variant.prosumers
        yield from variant.add_prosumers


def with_each_owner(file: Scenario, change: Callable[[Any], Any]) -> Scenario:
    variants = tuple(
        replace(
            variant,
            prosumers=tuple(map(change, variant.prosumers)),
            add_prosumers=tuple(map(change, variant.add_prosumers)),
        )
        for variant in file.variants
    )
    return replace(file, prosumers=tuple(map(change, file.prosumers)), variants=variants)


def with_each_household(file: Scenario, change: Callable[[Household], Household]) -> Scenario:
    return with_each_owner(
        file, lambda owner: replace(owner, household=change(owner.household)) if owner.household else owner
    )


def used_profiles(file: Scenario) -> set[str]:
    households = (owner.household for owner in owners(file) if owner.household)
    mixes = (each for household in households for _, each in series.series_of(household))
    return {name for mix in mixes if isinstance(mix, dict) for name in mix}


def without_abandoned(before: Scenario, after: Scenario) -> Scenario:
    """Drops the profiles that an edit took from their last user. Those never used stay."""
    if not after.profiles:
        return after
    gone = (used_profiles(before) - used_profiles(after)) & set(after.profiles)
    if not gone:
        return after
    return replace(after, profiles=Profiles({k: v for k, v in after.profiles.items() if k not in gone}))


def with_profile(file: Scenario, name: str, profile: Profile) -> tuple[Scenario, Mix]:
    """Stores a profile under a free name, unless an equal one is there, and gives the series for it."""
    known = next((known for known, each in file.profiles.items() if each == profile), None)
    if known:
        return file, Mix({known: 1.0})
    name = fresh_name(name[:MAX_NAME], file.profiles)
    return replace(file, profiles=Profiles({**file.profiles, name: profile})), Mix({name: 1.0})


def with_dated(
    file: Scenario, name: str, values: Iterable[float | None], start: datetime
) -> tuple[Scenario, Mix]:
    """Stores values in the scenario's slots from a time on. The period grows to hold them.

    Give it the whole file, with its variants, since their series move with the start.
    """
    if not file.start:
        midnight = start.replace(hour=0, minute=0, second=0)
        offset = (start - midnight).total_seconds() / 3600 / file.slot_hours
        file = replace(file, start=time_text(midnight if abs(offset - round(offset)) < 1e-6 else start))
    position = file.clock.position_of(start)
    if abs(position - round(position)) > 1e-6:
        raise ScenarioError(f"{time_text(start)} is not the start of a slot. They run from {file.start}.")
    if abs(position) + file.clock.slots > MAX_PROFILE_SLOTS:
        raise ScenarioError(f"{time_text(start)} is too far from the period, {file.clock.period}.")
    if position < 0:
        file = _started_earlier(file, -round(position))
    try:
        profile = Profile.of(values).delayed(max(round(position), 0))
    except ScenarioError as error:
        raise ScenarioError(f"The series {error}.") from None
    return with_profile(file, name, profile)


def _started_earlier(file: Scenario, slots: int) -> Scenario:
    clock = file.clock

    def named(household: Household) -> Household:
        """Lists that do not repeat daily are tied to the old start, as profiles are."""
        nonlocal file
        changes = {}
        for field, each in series.series_of(household):
            if (
                field in (*AMOUNTS, *PRICES)
                and isinstance(each, tuple)
                and len(each) not in (0, clock.per_day)
            ):
                file, changes[field] = with_profile(file, field.replace("_", " "), Profile.of(each))
        return replace(household, **changes)

    moved = with_each_household(file, named)
    return replace(
        moved,
        profiles=Profiles({name: profile.delayed(slots) for name, profile in file.profiles.items()}),
        start=time_text(clock.time_of(-slots)),
        now=clock.now + slots,
    )
