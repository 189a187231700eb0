"""Gives every member a year: from its description, its typical day or its kind. Readings are kept."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ceap_gui.model import following, household_edits, series, timeline, variants
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.clock import Clock, parse_zone
from ceap_gui.model.market_inputs import AMOUNTS, Household, Roof
from ceap_gui.model.numbers import listed, significant
from ceap_gui.model.profiles import Profile
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.validation import validated
from ceap_gui.samples import described, places, typical

_USUAL_KWP = 5.0
WEATHER_NOTE = "The weather is made up"
_COMPLETED = "Made up where there are no readings"


class Filled(NamedTuple):
    scenario: Scenario
    notes: list[str]


def with_year(
    file: Scenario, latitude: float | None = None, year: int | None = None, time_zone: str | None = None
) -> Filled:
    """In every variant. A latitude that is given also moves the households that are described already."""
    before = file = following.typed_only(file)
    file = _with_clock(file, year, time_zone)
    if latitude is not None and not -90 <= latitude <= 90:
        raise ScenarioError("A latitude is from -90 (south) to 90 (north).")
    giver = _Giver(file, latitude)
    for number in range(len(file.variants) + 1):
        shown = variants.resolve(giver.file, number)
        households = {p.id: made for p in shown.prosumers if (made := giver.household(shown, p))}
        giver.file = household_edits.with_households(giver.file, number, households)
    if not any(owner.household for owner in timeline.owners(giver.file)):
        raise ScenarioError("There are no members yet. Add households or solar roofs first.")
    return Filled(validated(timeline.without_abandoned(before, giver.file)), giver.notes())


def has_dated(file: Scenario) -> bool:
    """Whether readings or prices tie it to its start and its time zone."""
    return any(
        household_edits.is_dated(file, value)
        for owner in timeline.owners(file)
        if owner.household
        for name, value in series.series_of(owner.household)
        if not is_made_up(owner.household, name)
    )


def is_made_up(household: Household, field: str) -> bool:
    if field == "generation":
        return bool(household.roof and not household.roof.weather)
    return field == "demand" and household.use is not None


def _with_clock(file: Scenario, year: int | None, time_zone: str | None) -> Scenario:
    if year is not None and not 1900 <= year < 2200:
        raise ScenarioError("The year must be from 1900 to 2199.")
    if time_zone:
        parse_zone(time_zone)
    zone = file.time_zone if time_zone is None else time_zone
    moves = year is not None and not file.start.startswith(str(year))
    if has_dated(file) and (moves or zone != file.time_zone):
        raise ScenarioError(f"Its dated series fix the year and the time zone. They start on {file.start}.")
    if moves or not file.start:
        file = replace(file, start="", now=None)
    return described.with_start(replace(file, time_zone=zone), year)


class _Giver:
    def __init__(self, file: Scenario, latitude: float | None) -> None:
        self.file, self._moves = file, latitude is not None
        self._latitude = places.latitude_of(file) if latitude is None else latitude
        self._clock: Clock = described.year_clock(file)
        if not has_dated(file):  # series that are about to be remade do not count
            self._clock = described.year_clock(replace(file, prosumers=(), profiles=Scenario().profiles))
        self._done: dict[str, dict[str, str]] = {}

    def _note(self, what: str, prosumer: Prosumer) -> None:
        self._done.setdefault(what, {})[prosumer.id] = prosumer.label

    def notes(self) -> list[str]:
        notes = [f"The period is {self._clock.period}."]
        notes += [f"{what}: {listed(list(who.values()), 5)}." for what, who in self._done.items()]
        households = [owner.household for owner in timeline.owners(self.file) if owner.household]
        if any(is_made_up(each, "generation") for each in households):
            notes.append(f"{WEATHER_NOTE}, for latitude {self._latitude:g}.")
        return notes

    def household(self, shown: Scenario, prosumer: Prosumer) -> Household | None:
        household = prosumer.household or self._first_household(prosumer)
        if household is None:
            return None
        if self._moves:
            use, roof = (
                each and replace(each, latitude=self._latitude) for each in (household.use, household.roof)
            )
            household = replace(household, use=use, roof=roof)
        for field in AMOUNTS:
            value = getattr(household, field)
            if value and not is_made_up(household, field) and household_edits.is_dated(shown, value):
                household = self._completed(shown, prosumer, household, field)
        household = self._from_typical_day(shown, prosumer, household)
        prices = series.tariff(shown, household, range(self._clock.slots)) if _has_mix(household) else ()
        if np.isnan(prices).any():
            self._note("Prices are missing for part of the period", prosumer)
        self.file, household = described.remade(self.file, self._clock, household)
        return household

    def _first_household(self, prosumer: Prosumer) -> Household | None:
        if prosumer.is_grid_connection:
            return None
        blank, kind = typical.blank_household(self.file), prosumer.kind
        buys, sells = any(row.max > 0 for row in prosumer.offer), any(row.min < 0 for row in prosumer.offer)
        if kind == "battery":
            self._note("Given a usual battery", prosumer)
            return typical.household_for(kind, household_edits.day_length(self.file), self.file)
        if kind not in ("household", "solar", "block-load") and (sells or not buys):
            if sells:
                self._note("Left out, as no household is known", prosumer)
            return None
        self._note("Given a usual family's demand and a made-up tariff", prosumer)
        has_car = kind == "block-load"
        kwh = described.USUAL_KWH["family"] + (described.CAR_KWH if has_car else 0)
        use = replace(described.usual_use(self.file, prosumer.id, self._latitude, kwh), car=has_car)
        roof = Roof(_USUAL_KWP, latitude=self._latitude) if kind == "solar" else None
        return replace(blank, use=use, roof=roof)

    def _from_typical_day(self, shown: Scenario, prosumer: Prosumer, household: Household) -> Household:
        """Its demand is that of the day times 365, and its roof has that day's peak on a clear day."""
        day, kwh = range(self._clock.per_day or 1), described.one_kwh(shown)

        def typical_day(field: str) -> list[float]:
            value = getattr(household, field)
            return (
                []
                if household_edits.is_dated(shown, value) or not value
                else series.values(shown, value, day)
            )

        net = typical_day("net_demand")
        used = float(np.nansum(typical_day("demand") or np.maximum(net, 0)))
        peak = float(np.nanmax([0.0, *(typical_day("generation") or np.negative(net))]))
        if net:
            household = replace(household, net_demand=(), demand=0.0, demand_scenarios=None)
        if used > 0 and not household.use:
            use = described.usual_use(shown, prosumer.id, self._latitude, significant(365 * used / kwh, 3))
            household = replace(household, use=use)
            self._note("Given a family's profile, at 365 times its typical day", prosumer)
        if peak > 0 and not household.roof:
            kwp = significant(peak / kwh / shown.slot_hours / 0.8, 2)
            household = replace(household, roof=Roof(kwp, latitude=self._latitude))
            self._note("Given a roof that reaches its typical day's peak", prosumer)
        return household

    def _completed(self, shown: Scenario, prosumer: Prosumer, household: Household, field: str) -> Household:
        """Where it has no readings, it gets standard shapes at the level that fits its readings."""
        clock = self._clock
        values = np.array(series.values(shown, getattr(household, field), range(clock.slots)))
        known = ~np.isnan(values)
        if known.all():
            if _COMPLETED not in household.source:
                self._note("Readings kept", prosumer)
            return household
        if known.sum() * clock.slot_hours < 24:
            raise ScenarioError(
                f"{prosumer.label} has readings for less than a day: too few to make a year of."
            )
        family = np.asarray(described.load_profile(clock, "family", 0, self._latitude))
        sun = np.asarray(described.sun_profile(clock, self._latitude, None, 30.0))

        def fitted(shape: np.ndarray, target: np.ndarray, where: np.ndarray) -> np.ndarray:
            return np.asarray(shape * target[where].sum() / (shape[where].sum() or np.inf))

        if field == "generation":
            made = fitted(sun, values, known)
        elif (values[known] >= 0).all():
            made = fitted(family, values, known)
        else:  # the nights tell its demand, and the rest its roof
            demand = fitted(family, values, known & (sun == 0))
            made = demand - fitted(sun, demand - values, known)
        profile = Profile.of(np.where(known, values, _rounded(made)))
        self.file, mix = timeline.with_profile(self.file, f"{prosumer.label} {field}", profile)
        self._note(f"Readings kept, and {(~known).mean():.0%} of the period made up to fit them", prosumer)
        source = "; ".join(dict.fromkeys(filter(None, [_COMPLETED, *household.source.split("; ")])))
        return replace(household, **{field: mix}, source=source[:MAX_NAME])


def _has_mix(household: Household) -> bool:
    return isinstance(household.buy_price, dict) or isinstance(household.sell_price, dict)


def _rounded(values: np.ndarray) -> np.ndarray:
    return np.round(values, 4 - int(np.log10(np.abs(values).max() or 1.0)))
