"""Variants are stored as changes to the base, so that an edit of the base reaches them all.

They are numbered from 1; 0 is the base. Fields that are marked SHARED are the same in all.
"""

from collections import defaultdict
from typing import Any, TypeVar

from msgspec import UNSET
from msgspec.structs import replace

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.fields import changeable_fields, shared_fields
from ceap_gui.model.household_parts import carried_over
from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Link, LinkChange, LinkKey, Prosumer, ProsumerChange, Scenario, Variant

Item = TypeVar("Item", Prosumer, Link, Scenario)

_PROSUMER_FIELDS = changeable_fields(ProsumerChange)
_LINK_FIELDS = changeable_fields(LinkChange)
_SCENARIO_FIELDS = changeable_fields(Variant)
_SHARED_BY_PROSUMERS = shared_fields(Prosumer)
_SHARED_BY_LINKS = shared_fields(Link)


def names(file: Scenario) -> list[str]:
    return [file.base_name, *(variant.name for variant in file.variants)]


def all_ids(file: Scenario) -> set[str]:
    return {*file.index_of, *(added.id for variant in file.variants for added in variant.add_prosumers)}


def variant(scenario: Scenario, name: str) -> Scenario:
    """The scenario as it is in the variant with this name."""
    known = [each.casefold() for each in names(scenario)]
    if name.strip().casefold() not in known:
        raise ScenarioError(f"There is no variant “{name}”. There is: {listed(names(scenario), 12)}.")
    return resolve(scenario, known.index(name.strip().casefold()))


def resolve(file: Scenario, number: int) -> Scenario:
    """The variant as a scenario of its own, named in `base_name`."""
    if number == 0:
        return replace(file, variants=()) if file.variants else file
    chosen = file.variants[number - 1]
    by_id, by_key = {c.id: c for c in chosen.prosumers}, {c.key: c for c in chosen.links}
    gone = {change.id for change in chosen.prosumers if change.removed}
    prosumers = (_changed(p, by_id.get(p.id), _PROSUMER_FIELDS) for p in file.prosumers if p.id not in gone)
    links = (
        _changed(link, by_key.get(key), _LINK_FIELDS)
        for key, link in zip(file.link_keys, file.links, strict=True)
        if gone.isdisjoint(key[:2]) and not (key in by_key and by_key[key].removed)
    )
    return replace(
        _changed(file, chosen, _SCENARIO_FIELDS),
        prosumers=(*prosumers, *chosen.add_prosumers),
        links=(*links, *chosen.add_links),
        caption=chosen.caption,
        base_name=chosen.name,
        variants=(),
    )


def grids(file: Scenario) -> list[Scenario]:
    """The base, and then each variant."""
    return [resolve(file, number) for number in range(len(file.variants) + 1)]


def fold(file: Scenario, number: int, edited: Scenario) -> Scenario:
    """The file in which this variant resolves to the edited scenario."""
    if number == 0:
        return (
            replace(edited, variants=tuple(_rebased(each, file, edited) for each in file.variants))
            if file.variants
            else edited
        )
    changes, shared = [], []
    for prosumer in file.prosumers:
        if prosumer.id not in edited.index_of:
            changes.append(ProsumerChange(prosumer.id, removed=True))
        elif (new := edited.prosumer(prosumer.id)) is not prosumer:
            if different := _differences(prosumer, new, _PROSUMER_FIELDS):
                changes.append(ProsumerChange(prosumer.id, **different))
            prosumer = replace(prosumer, **_differences(prosumer, new, _SHARED_BY_PROSUMERS))
        shared.append(prosumer)
    link_changes, links = [], []
    for key, link in zip(file.link_keys, file.links, strict=True):
        if key not in edited.link_index_of:
            if key.source in edited.index_of and key.target in edited.index_of:
                link_changes.append(LinkChange(*key, removed=True))
        elif (new_link := edited.links[edited.link_index_of[key]]) is not link:
            if different := _differences(link, new_link, _LINK_FIELDS):
                link_changes.append(LinkChange(*key, **different))
            if different := _differences(link, new_link, _SHARED_BY_LINKS):
                link = replace(link, **different)
        links.append(link)
    folded = replace(
        file.variants[number - 1],
        name=edited.base_name,
        caption=edited.caption,
        prosumers=tuple(changes),
        links=tuple(link_changes),
        add_prosumers=tuple(prosumer for prosumer in edited.prosumers if prosumer.id not in file.index_of),
        add_links=tuple(
            link
            for key, link in zip(edited.link_keys, edited.links, strict=True)
            if key not in file.link_index_of
        ),
        **(dict.fromkeys(_SCENARIO_FIELDS, UNSET) | _differences(file, edited, _SCENARIO_FIELDS)),
    )
    kept = {name: getattr(file, name) for name in ("caption", "base_name", *_SCENARIO_FIELDS)}
    others = file.variants
    return replace(
        edited,
        prosumers=tuple(shared),
        links=tuple(links),
        variants=(*others[: number - 1], folded, *others[number:]),
        **kept,
    )


def _changed(item: Item, change: object, fields: tuple[str, ...]) -> Item:
    if change is None:
        return item
    return replace(
        item, **{name: getattr(change, name) for name in fields if getattr(change, name) is not UNSET}
    )


def _differences(old: object, new: object, fields: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(new, name) for name in fields if getattr(new, name) != getattr(old, name)}


def _rebased(each: Variant, old: Scenario, new: Scenario) -> Variant:
    """Without its changes to what the base no longer has."""
    present = {*new.index_of, *(prosumer.id for prosumer in each.add_prosumers)}
    survivors = _surviving_links(old, new) if each.links else {}
    return replace(
        each,
        prosumers=tuple(_following(c, old, new) for c in each.prosumers if c.id in new.index_of),
        links=tuple(replace(c, nth=survivors[c.key]) for c in each.links if c.key in survivors),
        add_links=tuple(link for link in each.add_links if link.source in present and link.target in present),
    )


def _following(change: ProsumerChange, old: Scenario, new: Scenario) -> ProsumerChange:
    """Otherwise a variant that adds a battery would keep an old tariff, and count that as its saving."""
    own = getattr(change, "household", None)
    if not own or change.id not in old.index_of:
        return change
    before, after = old.prosumer(change.id).household, new.prosumer(change.id).household
    if not before or not after or before == after:
        return change
    return replace(change, household=carried_over(own, before, after))


def _surviving_links(old: Scenario, new: Scenario) -> dict[LinkKey, int]:
    """Each old link's new `nth`, which shifts when a parallel link before it is deleted."""
    bundles: dict[tuple[str, str], tuple[list[Link], list[Link]]] = defaultdict(lambda: ([], []))
    for side, scenario in enumerate((old, new)):
        for link in scenario.links:
            bundles[link.source, link.target][side].append(link)
    survivors = {}
    for ends, (before, after) in bundles.items():
        nth = 0
        for rank, link in enumerate(before):
            if nth < len(after) and (len(after) >= len(before) or after[nth] is link):
                survivors[LinkKey(*ends, rank)] = nth
                nth += 1
    return survivors
