"""What a variant changes, in words."""

from collections.abc import Iterator
from typing import Any

from ceap_gui.model.numbers import listed, rounded
from ceap_gui.model.scenario import Link, Prosumer, Scenario

_MOST_CHANGES = 8
_WORDS = {
    "buy_price": "buying price",
    "sell_price": "selling price",
    "buy_margin": "buying price",
    "sell_margin": "selling price",
    "follows": "offer",
    "electrical": "electrical data",
}


def differences(base: Scenario, variant: Scenario) -> str:
    changes = [*_of_prosumers(base, variant), *_of_links(base, variant)]
    changes += _settings("the rule", base.rules, variant.rules)
    if base.balancing and variant.balancing:
        changes += _settings("the balancing term", base.balancing, variant.balancing)
    elif base.balancing != variant.balancing:
        changes.append(f"the balancing terms are {'added' if variant.balancing else 'removed'}")
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES - 1 :] = [f"and {len(changes) - _MOST_CHANGES + 1} more changes"]
    return f"{'; '.join(changes) or 'nothing is changed'}."


def _settings(kind: str, old: Any, new: Any) -> Iterator[str]:
    def word(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return rounded(value) if isinstance(value, float) else str(value or "unset")

    for name in old.__struct_fields__:
        before, after = getattr(old, name), getattr(new, name)
        if before != after:
            yield f"{kind} “{name.replace('_', ' ')}” goes from {word(before)} to {word(after)}"


def _changed(old: Any, new: Any, but: tuple[str, ...] = ()) -> list[str]:
    names = [
        name
        for name in (old or new).__struct_fields__
        if name not in but and getattr(old, name, None) != getattr(new, name, None)
    ]
    return list(dict.fromkeys(_WORDS.get(name, name.replace("_", " ")) for name in names))


def _of_prosumers(base: Scenario, variant: Scenario) -> Iterator[str]:
    yield from (f"{each.label} is removed" for each in base.prosumers if each.id not in variant.index_of)
    for new in variant.prosumers:
        if new.id in base.index_of:
            yield from _of_prosumer(base.prosumer(new.id), new, base.units.energy)
        else:
            yield f"{new.label} is added"


def _of_prosumer(old: Prosumer, new: Prosumer, energy: str) -> Iterator[str]:
    skipped = ["position"]
    if old.follows and new.follows:  # the offer only mirrors another change
        skipped.append("offer")
    fields = []
    if old.household and new.household:
        skipped.append("household")
        sizes = [each.battery.capacity if each.battery else 0 for each in (old.household, new.household)]
        resized = sizes[0] != sizes[1]
        if resized:
            yield f"the battery of {new.label} goes from {rounded(sizes[0])} to {rounded(sizes[1])} {energy}"
        fields = _changed(old.household, new.household, ("battery",) if resized else ())
    fields += _changed(old, new, tuple(skipped))
    if fields:
        yield f"{new.label} differs in {listed(fields)}"


def _of_links(base: Scenario, variant: Scenario) -> Iterator[str]:
    def capacity(link: Link) -> str:
        if link.capacity is None:
            return "unlimited"
        return f"{rounded(link.capacity / base.slot_hours)} {base.units.power}"

    for index, key in enumerate(base.link_keys):
        if key not in variant.link_index_of:
            yield f"link {base.link_label(index)} is removed"
    for index, (key, new) in enumerate(zip(variant.link_keys, variant.links, strict=True)):
        name = f"link {variant.link_label(index)}"
        if key not in base.link_index_of:
            yield f"{name} is added ({capacity(new)})"
            continue
        old = base.links[base.link_index_of[key]]
        if old.capacity != new.capacity:
            yield f"{name} goes from {capacity(old)} to {capacity(new)}"
        if old.open != new.open:
            yield f"{name} is {'opened' if new.open else 'closed'}"
        if old.electrical != new.electrical:
            yield f"{name} has other electrical data"
