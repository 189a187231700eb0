"""Fits a piece of one scenario to the units, the slot and the clock of another."""

from datetime import datetime
from typing import Any, NamedTuple

from msgspec.structs import replace

from ceap_gui.model import timeline
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.fields import Dimension, with_quantities
from ceap_gui.model.profiles import Mix, Profile
from ceap_gui.model.rescaling import with_unit
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.time_slots import with_slot_hours
from ceap_gui.model.units import RateNeeded


class Fitted(NamedTuple):
    file: Scenario
    """The target, now with the piece's profiles."""
    piece: Scenario
    """Its units are the target's, except for those that could not be converted."""


def fitted(file: Scenario, piece: Scenario) -> Fitted:
    for kind in ("energy", "money"):
        try:
            piece = with_unit(piece, kind, getattr(file.units, kind))
        except RateNeeded:
            continue
    piece = with_slot_hours(piece, file.slot_hours)

    def stored(name: str, profile: Profile) -> str:
        nonlocal file
        if not piece.start and not file.start:
            file, mix = timeline.with_profile(file, name, profile)
        else:
            if not file.start:
                file = replace(file, time_zone=piece.time_zone)
            file, mix = timeline.with_dated(file, name, profile, _start_in(file, piece))
        return next(iter(mix))

    def moved(value: Any, dimension: Dimension) -> Any:
        if isinstance(value, dict):
            if not piece.start and file.start and piece.length_of(value) == piece.clock.per_day:
                parts = ([share * each for each in piece.profiles[name]] for name, share in value.items())
                day = tuple(map(sum, zip(*parts, strict=False)))
                if all(each == each for each in day):  # a typical day, which repeats as a list
                    return day
            shares: dict[str, float] = {}
            for name, share in value.items():
                known = stored(name, piece.profiles[name])
                shares[known] = shares.get(known, 0.0) + share
            return Mix(shares)
        tied_to_start = isinstance(value, tuple) and len(value) != piece.clock.per_day
        if tied_to_start and piece.start and piece.start != file.start:
            return Mix({stored("Pasted series", Profile.of(value)): 1.0})
        return value

    try:
        prosumers = tuple(
            replace(with_quantities(replace(each, meter=None), moved), meter=each.meter)
            for each in piece.prosumers
        )
        links = with_quantities(piece.links, moved)
    except ScenarioError as error:
        raise ScenarioError(f"The copied series do not fit this scenario's clock: {error}") from None
    return Fitted(file, replace(piece, prosumers=prosumers, links=links))


def _start_in(file: Scenario, piece: Scenario) -> datetime:
    """When the piece's series begin, on the target's wall. Undated ones begin with its first day."""
    if not piece.start:
        return file.clock.time_of(0).replace(hour=0, minute=0, second=0)
    start = piece.clock.time_of(0)
    if piece.time_zone == file.time_zone:
        return start
    if not (piece.time_zone and file.time_zone):
        zone = piece.time_zone or file.time_zone
        raise ScenarioError(f"only one of the two has a time zone ({zone}). Give both one, or neither.")
    return start.replace(tzinfo=piece.clock.zone).astimezone(file.clock.zone).replace(tzinfo=None)
