"""What a table or a graph has no column for travels with it as JSON, so that nothing is lost on the way."""

import json
from typing import Any

from ceap_gui.files.scenario_json import FORMAT, from_document, to_document
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario

_IN_COLUMNS = ("id", "name", "position", "offer", "kind")


def extras_text(scenario: Scenario) -> str:
    data = to_document(scenario)
    data["profiles"] = {name: profile.plain() for name, profile in scenario.profiles.items()}
    data.pop("links", None)
    others = {
        p["id"]: {key: value for key, value in p.items() if key not in _IN_COLUMNS}
        for p in data.get("prosumers", ())
    }
    return json.dumps(data | {"prosumers": {id: keys for id, keys in others.items() if keys}})


def assembled(prosumers: list[dict[str, Any]], links: list[dict[str, Any]], extras: str | None) -> Scenario:
    try:
        data: Any = json.loads(extras) if extras else {"format": FORMAT, "version": 1}
        others = data.get("prosumers", {})
        data |= {"prosumers": [others.get(p["id"], {}) | p for p in prosumers], "links": links}
    except (ValueError, AttributeError, TypeError, RecursionError):
        raise ScenarioError("The scenario's further data, kept as JSON in the file, is damaged.") from None
    return from_document(data)
