"""How the versions of the scenario file differ."""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct

from ceap_gui.model.fields import fields_of

_OWNER = {"id", "name", "position", "offer", "household", "flexibility", "kind", "meter", "removed"}
_LINK = {"from", "to", "capacity", "open", "nth", "removed"}
# The keys of version 1, by the key that an object stands under. Objects not named here have not changed.
_VERSION_1 = {
    "": {
        "name",
        "caption",
        "units",
        "slot_hours",
        "prosumers",
        "links",
        "balancing",
        "notes",
        "base_name",
        "variants",
    },
    "variants": {"name", "caption", "prosumers", "links", "add_prosumers", "add_links", "balancing"},
    "prosumers": _OWNER,
    "add_prosumers": _OWNER,
    "links": _LINK,
    "add_links": _LINK,
    "household": {
        "net_demand",
        "buy_price",
        "sell_price",
        "import_fee",
        "market_price",
        "demand_scenarios",
        "battery",
    },
    "battery": {"capacity", "initial", "final", "reserve", "power", "efficiency"},
    "flexibility": {"discomfort", "unit_cost", "max", "device"},
    "device": {"type", "rating", "power", "gas_input"},
    "balancing": {
        "imbalance",
        "price",
        "aggregator",
        "operator",
        "beyond_imbalance",
        "min_price",
        "electricity_price",
        "gas_price",
        "seconds",
    },
}


def drop_restated_defaults(item: Any, data: Any, under: str = "") -> None:
    """Takes the keys that version 1 lacks out of an item's plain data, where they only state the default.

    msgspec omits a value only if it is the default's very object, which after pickling it is not.
    """
    if isinstance(item, tuple | list):
        for each, plain in zip(item, data, strict=True):
            drop_restated_defaults(each, plain, under)
    elif isinstance(item, Struct):
        for field in fields_of(type(item)):
            key = field.encode_name
            if key not in data:
                continue
            if key not in _VERSION_1[under] and getattr(item, field.name) == field.default:
                del data[key]
            elif key in _VERSION_1:
                drop_restated_defaults(getattr(item, field.name), data[key], key)


def fits_version_1(data: Any, under: str = "") -> bool:
    if isinstance(data, list | tuple):
        return all(fits_version_1(item, under) for item in data)
    if not isinstance(data, dict):
        return True
    if under == "household" and not isinstance(data.get("net_demand"), list | tuple):
        return False
    return data.keys() <= _VERSION_1[under] and all(
        fits_version_1(value, key) for key, value in data.items() if key in _VERSION_1
    )


def _objects(holder: Any, key: str) -> list[dict[str, Any]]:
    """What is not an object is left for the validation to name."""
    items = holder.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list | tuple) else []


def _could_follow(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    added = [
        each for variant in _objects(document, "variants") for each in _objects(variant, "add_prosumers")
    ]
    for prosumer in _objects(document, "prosumers") + added:
        if "offer" not in prosumer and (prosumer.get("household") or prosumer.get("grid_connection")):
            yield prosumer


def read_absent_offers(document: dict[str, Any]) -> None:
    """From version 2 on, a household or a grid connection without an offer has one that follows."""
    for prosumer in _could_follow(document):
        prosumer.setdefault("follows", True)
    following = {
        each.get("id")
        for each in _objects(document, "prosumers")
        if each.get("follows") is True and isinstance(each.get("id"), str)
    }
    for variant in _objects(document, "variants"):
        for change in _objects(variant, "prosumers"):
            if "offer" in change and str(change.get("id")) in following:
                change.setdefault("follows", False)


def write_absent_offers(document: dict[str, Any]) -> None:
    for prosumer in _could_follow(document):
        if not prosumer.get("follows"):
            prosumer["follows"] = False
