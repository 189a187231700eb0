"""What a table or a graph has no column for travels with it as JSON, so that nothing is lost on the way."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any

from ceap_gui.files.scenario_json import FORMAT, from_document, to_document
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import Circuit, Terminal
from ceap_gui.model.fields import fields_of
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.scenario import Scenario

MAX_CARRIED_VALUES = 2_000_000
"""Of profiles, in a workbook, in GraphML or on the clipboard. With every digit, they still fit in 64 MB."""

_IN_COLUMNS = ("id", "name", "position", "offer", "kind")
_IN_LINK_COLUMNS = ("from", "to", "capacity", "open")
CIRCUIT_COLUMNS = {
    "type": ("Cable type", "cable_type"),
    "length": ("Length (km)", "length_km"),
    "r": ("R (ohm)", "r_ohm"),
    "x": ("X (ohm)", "x_ohm"),
    "b": ("Charging (µS)", "b_us"),
    "ratio": ("Tap ratio", "tap_ratio"),
    "shift": ("Phase shift (°)", "shift_degree"),
    "parallel": ("Parallel", "parallel"),
}
"""The keys of `electrical` that have a place of their own: a table's header, and a graph's attribute."""
TERMINAL_COLUMNS = {
    "kv": ("Nominal voltage (kV)", "kv"),
    "set_point": ("Set point (pu)", "set_point"),
    "power_factor": ("Power factor", "power_factor"),
}


def electrical_values(data: Circuit | Terminal | None) -> dict[str, Any]:
    """Those that have a column, and are not the default."""
    if data is None:
        return {}
    columns = CIRCUIT_COLUMNS if isinstance(data, Circuit) else TERMINAL_COLUMNS
    values = ((field, getattr(data, field.name)) for field in fields_of(type(data)) if field.name in columns)
    return {field.name: value for field, value in values if value != field.default}


def check_carried(scenario: Scenario, carrier: str, advice: str) -> None:
    if (count := sum(map(len, scenario.profiles.values()))) > MAX_CARRIED_VALUES:
        raise ScenarioError(
            f"The profiles have {count:,} values, but {carrier} can carry {MAX_CARRIED_VALUES:,}. {advice}"
        )


def extras_text(scenario: Scenario, with_profiles: bool = True) -> str:
    data = to_document(scenario)
    data.pop("profiles", None)
    if with_profiles and scenario.profiles:
        check_carried(scenario, "a workbook or a GraphML file", "Save the scenario as JSON instead.")
        data["profiles"] = {name: profile.plain() for name, profile in scenario.profiles.items()}
    prosumers = {p["id"]: _without(p, _IN_COLUMNS, TERMINAL_COLUMNS) for p in data["prosumers"]}
    links = {
        name: _without(link, _IN_LINK_COLUMNS, CIRCUIT_COLUMNS)
        for name, link in _named(data["links"]).items()
    }
    data["prosumers"] = {id: keys for id, keys in prosumers.items() if keys}
    data["links"] = {name: keys for name, keys in links.items() if keys}
    return json.dumps(data)


def _without(
    item: dict[str, Any], keys: Collection[str], electrical_keys: Collection[str] = ()
) -> dict[str, Any]:
    rest = {key: value for key, value in item.items() if key not in keys}
    if "electrical" in rest:
        rest["electrical"] = _without(rest["electrical"], electrical_keys)
    return rest


def _joined(extras: dict[str, Any], columns: dict[str, Any]) -> dict[str, Any]:
    if "electrical" in extras and "electrical" in columns:
        return extras | columns | {"electrical": extras["electrical"] | columns["electrical"]}
    return extras | columns


def _named(links: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """By their ends, in either order, and their rank among parallel links; so rows may be sorted."""
    seen: Counter[tuple[str, ...]] = Counter()
    named = {}
    for link in links:
        ends = tuple(sorted((link["from"], link["to"])))
        named[json.dumps([*ends, seen[ends]])] = link
        seen[ends] += 1
    return named


def assembled(
    prosumers: list[dict[str, Any]],
    links: list[dict[str, Any]],
    extras: str | None,
    profiles: Profiles | None = None,
) -> Scenario:
    try:
        data: Any = json.loads(extras) if extras else {"format": FORMAT, "version": 1}
        of_prosumers, of_links = data.get("prosumers", {}), data.get("links", {})
        data["prosumers"] = [_joined(of_prosumers.get(p["id"], {}), p) for p in prosumers]
        data["links"] = [_joined(of_links.get(name, {}), link) for name, link in _named(links).items()]
    except (ValueError, AttributeError, TypeError, RecursionError):
        raise ScenarioError("The scenario's further data, kept as JSON in the file, is damaged.") from None
    if profiles:
        data["profiles"] = profiles
    return from_document(data)
