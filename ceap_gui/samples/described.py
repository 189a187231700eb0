"""Makes a household's demand and generation from its `use` and its `roof`."""

import math
import zlib
from collections.abc import Mapping
from datetime import date
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from ceap_gui.model import household_edits, series, timeline, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import Clock
from ceap_gui.model.market_inputs import Household, Roof, Use
from ceap_gui.model.numbers import significant
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, Mix, Profile
from ceap_gui.model.scenario import Scenario
from ceap_gui.samples import loads, sunshine
from ceap_gui.samples.almanac import almanac_of
from ceap_gui.samples.localising import localised
from ceap_gui.samples.sources import with_source

USUAL_KWH = {"family": 3500.0, "shop": 15000.0, "school": 40000.0, "farm": 25000.0}
CAR_KWH = 2500.0
_HEAT_PUMP_SHARE = {"family": 0.55, "shop": 0.35, "school": 0.45, "farm": 0.2}


def one_kwh(scenario: Scenario) -> float:
    return localised(Use(1.0), scenario).yearly


def usual_use(scenario: Scenario, id: str, latitude: float, kwh: float = USUAL_KWH["family"]) -> Use:
    return localised(Use(kwh, latitude=latitude, seed=zlib.crc32(id.encode()) % 10_000), scenario)


def with_start(file: Scenario, year: int | None = None) -> Scenario:
    """Without dates, it starts on New Year's Day: of last year, unless another is given."""
    if file.clock.per_day is None or file.slot_hours < 1 / 60 - 1e-4:
        raise ScenarioError(
            f"A year needs slots of a minute or more that divide the day, not of {file.slot_hours:g} hours."
        )
    if file.start:
        return file
    return replace(file, start=f"{year or date.today().year - 1}-01-01 00:00")


def _slots_in_a_year(clock: Clock) -> int:
    assert clock.start
    start = clock.start.replace(day=28) if (clock.start.month, clock.start.day) == (2, 29) else clock.start
    return math.ceil(clock.position_of(start.replace(year=start.year + 1)) - 1e-6)


def year_clock(scenario: Scenario) -> Clock:
    """A year from its start, or its whole period if that is longer."""
    clock = scenario.clock
    slots = min(max(_slots_in_a_year(clock), clock.slots), MAX_PROFILE_SLOTS)
    return Clock(clock.slot_hours, slots, clock.start, clock.zone)


@lru_cache(maxsize=32)
def load_profile(clock: Clock, part: str, variation: int, latitude: float) -> Profile:
    """In whole numbers, which keep a file small. A household's factor gives them their scale."""
    shape = loads.shape(almanac_of(clock), part, variation, latitude)
    return Profile.of(np.rint(100 * shape / shape.mean()))


@lru_cache(maxsize=32)
def sun_profile(clock: Clock, latitude: float, direction: float | None, tilt: float) -> Profile:
    """In W per kWp."""
    return Profile.of(np.rint(sunshine.watts_per_kwp(almanac_of(clock), latitude, direction, tilt)))


def _parts(use: Use, kwh: float) -> dict[tuple[str, int], float]:
    """The yearly energy of each variation of each profile."""
    count, parts, rest = len(loads.SHIFTS), {}, use.yearly
    if use.car:
        parts["car", use.seed % count] = min(CAR_KWH * kwh, rest / 2)
        rest -= parts["car", use.seed % count]
    if use.heat_pump:
        parts["heat pump", use.seed % 2] = rest * _HEAT_PUMP_SHARE[use.type]
        rest -= parts["heat pump", use.seed % 2]
    first = use.seed % count
    if use.type != "family":
        return parts | {(use.type, first): rest}
    second = (first + 1 + use.seed // count % (count - 1)) % count
    share = 0.6 + 0.35 * (use.seed * 0.618034 % 1)
    return parts | {("family", first): rest * share, ("family", second): rest * (1 - share)}


def _demand(file: Scenario, clock: Clock, use: Use) -> tuple[Scenario, Mix]:
    factors: dict[str, float] = {}
    year = _slots_in_a_year(clock)
    for (part, variation), energy in _parts(use, one_kwh(file)).items():
        profile = load_profile(clock, part, variation, use.latitude)
        file, (name,) = timeline.with_profile(file, f"{part} {variation + 1}", profile)
        factors[name] = factors.get(name, 0.0) + significant(energy / np.asarray(profile)[:year].sum(), 9)
    return file, Mix(factors)


def with_yield(file: Scenario, name: str, watts_per_kwp: Profile, roof: Roof) -> tuple[Scenario, Mix]:
    file, (stored,) = timeline.with_profile(file, name, watts_per_kwp)
    return file, Mix({stored: significant(roof.kwp * file.slot_hours * one_kwh(file) / 1000, 12)})


def remade(file: Scenario, clock: Clock, household: Household) -> tuple[Scenario, Household]:
    """With the series that it describes. A PVGIS file's yield stays."""
    use, roof = household.use, household.roof
    if use:
        file, demand = _demand(file, clock, use)
        household = series.with_field(household, "demand", demand)
    if roof and not roof.weather:
        profile = sun_profile(clock, roof.latitude, roof.direction, roof.tilt)
        file, generation = with_yield(file, "made-up sun", profile, roof)
        household = series.with_field(household, "generation", generation)
    if use or roof:
        household = with_source(replace(household, use=use, roof=roof))
    return file, household


def with_described(file: Scenario, variant: int, households: Mapping[str, Household]) -> Scenario:
    """Stores these households, each with the series that it describes."""
    file = with_start(file)
    clock, made = year_clock(variants.resolve(file, variant)), {}
    for id, household in households.items():
        file, made[id] = remade(file, clock, household)
    return household_edits.with_households(file, variant, made)
