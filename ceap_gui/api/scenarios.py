"""Changed copies of a scenario."""

from datetime import date, datetime, time

from msgspec.structs import replace

from ceap_gui.model import following, released, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.rescaling import with_unit
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.time_slots import with_slot_hours
from ceap_gui.model.units import RateNeeded
from ceap_gui.model.validation import validated


def variant(scenario: Scenario, name: str) -> Scenario:
    """The scenario as it is in the variant with this name."""
    file = released.without_meters(following.typed_only(scenario))
    return released.for_scripts(variants.variant(file, name))


def at(scenario: Scenario, moment: datetime | date | time | str) -> Scenario:
    """The scenario at another moment, for every market. A date keeps the time of day, and a time the day."""
    scenario = released.unified(validated(scenario))
    return released.for_scripts(replace(scenario, now=scenario.clock.slot_for(moment)))


def convert(
    scenario: Scenario,
    *,
    slot_hours: float | None = None,
    energy: str | None = None,
    money: str | None = None,
    energy_rate: float | None = None,
    money_rate: float | None = None,
) -> Scenario:
    """The same scenario in other units, or in slots of another length with every power unchanged."""
    file = validated(scenario)
    for kind, label, rate in (("energy", energy, energy_rate), ("money", money, money_rate)):
        if label is None and rate is not None:
            raise ScenarioError(f"{kind}_rate needs {kind}, the unit to convert to.")
        try:
            file = file if label is None else with_unit(file, kind, label, rate)
        except RateNeeded as need:
            raise ScenarioError(f"{need} Give {kind}_rate: the {need.new} in 1 {need.old}.") from None
    if slot_hours is not None:
        file = with_slot_hours(file, slot_hours)
    return released.for_scripts(validated(file))
