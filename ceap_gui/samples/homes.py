"""Ready prosumers that take part in every market. Their numbers are made up."""

from typing import Any

from msgspec.structs import replace

from ceap_gui.model import edits, released, timeline, variants
from ceap_gui.model.flexibility import PRESETS, USUAL_TERMS
from ceap_gui.model.household_edits import day_length, with_households
from ceap_gui.model.kinds import KINDS
from ceap_gui.model.market_inputs import Balancing
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.samples import readings, typical
from ceap_gui.samples.localising import default_offer, localised

_HEAT_PUMP, _MICRO_CHP, _ = PRESETS.values()
_DEVICES = {"household": _HEAT_PUMP, "generator": _MICRO_CHP}
# The offers of the other kinds say more than a household can: a battery's prices, a block.
_FOLLOWING_KINDS = ("household", "solar", "grid")


def new_terms(scenario: Scenario) -> Balancing:
    return localised(replace(USUAL_TERMS, from_households=True), scenario)


def with_terms(scenario: Scenario, **changes: Any) -> Scenario:
    return replace(scenario, balancing=replace(scenario.balancing or new_terms(scenario), **changes))


def with_needed_terms(scenario: Scenario) -> Scenario:
    return with_terms(scenario) if any(p.flexibility for p in scenario.prosumers) else scenario


def equipped(scenario: Scenario, prosumer: Prosumer) -> Prosumer:
    """With what its kind brings and it lacks. An offer that someone has typed is kept."""
    kind = KINDS.get(prosumer.kind)
    if kind is None:  # imported homes have no kind
        return replace(
            prosumer,
            flexibility=prosumer.flexibility or localised(prosumer.household and _HEAT_PUMP, scenario),
        )
    if kind.key in _FOLLOWING_KINDS and prosumer.offer in ((), default_offer(kind, scenario)):
        prosumer = replace(prosumer, offer=(), follows=True)
    household = prosumer.household
    if household is None:
        household = typical.household_for(kind.key, day_length(scenario), scenario)
    return replace(
        prosumer,
        household=household,
        flexibility=prosumer.flexibility or localised(_DEVICES.get(kind.key), scenario),
    )


def with_grid_connection(scenario: Scenario, id: str) -> Scenario:
    """Linked without a limit to the prosumer that has the most links."""
    counts = dict.fromkeys(scenario.index_of, 0)
    for link in scenario.links:
        counts[link.source] += 1
        counts[link.target] += 1
    hub = scenario.prosumer(max(counts, key=counts.__getitem__))
    name = edits.fresh_name(KINDS["grid"].title, {p.label for p in scenario.prosumers})
    place = edits.free_spot(scenario, hub.position or (0.0, 0.0))
    grid = Prosumer(id, name, place, kind="grid", grid_connection=True, follows=True)
    return edits.add(scenario, grid, Link(id, hub.id, None))


def with_made_up_readings(file: Scenario, variant: int, id: str) -> Scenario:
    """Five weeks around the moment shown. A household keeps its own tariff and battery."""
    shown = variants.resolve(file, variant)
    prosumer, clock = shown.prosumer(id), shown.clock
    meter = readings.made_up_meter(
        file.slot_hours, clock.hour_of(clock.now) % 24, seed=shown.index_of[id] + 1
    )
    at = clock.time_of(clock.now) if clock.start else None
    stored, made = released.household_from(file, prosumer.label, localised(meter, file), at)
    assert made.forecast
    ready = with_households(stored, variant, {id: replace(made, forecast=None)})
    ready = replace(ready, now=variants.resolve(ready, variant).clock.slot_for(made.forecast.time))
    own = variants.resolve(stored, variant).prosumer(id).household
    if own is None:
        return ready
    own = replace(
        own,
        net_demand=made.net_demand,
        demand=None,
        generation=None,
        demand_scenarios=None,
        source=made.source,
    )
    return timeline.without_abandoned(ready, with_households(ready, variant, {id: own}))
