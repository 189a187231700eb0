"""What new readings in the base mean for variants that have changed those members."""

from collections.abc import Collection

from msgspec.structs import replace

from ceap_gui.model import household_edits, variants
from ceap_gui.model.market_inputs import AMOUNTS, Household
from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Scenario


def _households(scenario: Scenario, ids: Collection[str]) -> dict[str, Household]:
    return {p.id: p.household for p in scenario.prosumers if p.household and p.id in ids}


def without_removed_roofs(before: Scenario, file: Scenario, ids: Collection[str]) -> Scenario:
    """While the base's generation was cleared, a variant without that roof looked like the base."""
    roofs = {id for id, household in _households(before, ids).items() if household.generation}
    for number in range(1, len(file.variants) + 1):
        now = _households(variants.resolve(file, number), roofs)
        bare = {
            id: replace(now[id], generation=None, roof=None)
            for id, old in _households(variants.resolve(before, number), roofs).items()
            if old.generation is None and old.net_demand == ()
        }
        if bare:
            file = household_edits.with_households(file, number, bare)
    return file


def about_variants(file: Scenario, ids: Collection[str]) -> list[str]:
    base, notes = _households(file, ids), []
    for grid in variants.grids(file)[1:]:
        own = [
            grid.prosumer(id).label
            for id, household in _households(grid, ids).items()
            if any(getattr(household, name) != getattr(base[id], name) for name in AMOUNTS)
        ]
        if own:
            notes.append(
                f"The variant “{grid.base_name}” keeps its own demand or generation for {listed(own)}. "
                "Check it before comparing it with the base."
            )
    return notes
