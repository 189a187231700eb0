"""The data of version 0.1.0, written down apart from the code: its fields, defaults and variants."""

import json
from pathlib import Path

import ceap_gui as ceap

FILES = Path(__file__).parent / "files"
REQUIRED = object()

# In the order of the positional arguments.
FIELDS = {
    "Scenario": {
        "name": "",
        "caption": "",
        "units": {},
        "slot_hours": 1,
        "prosumers": [],
        "links": [],
        "balancing": None,
        "notes": [],
        "base_name": "Base",
    },
    "Units": {"energy": "kWh", "money": "c€"},
    "Prosumer": {
        "id": REQUIRED,
        "name": "",
        "position": None,
        "offer": [],
        "household": None,
        "flexibility": None,
        "kind": "",
        "meter": None,
    },
    "Link": {"from": REQUIRED, "to": REQUIRED, "capacity": REQUIRED, "open": False},
    "Row": {"min": REQUIRED, "max": REQUIRED, "slope": REQUIRED, "intercept": 0},
    "Household": {
        "net_demand": REQUIRED,
        "buy_price": REQUIRED,
        "sell_price": REQUIRED,
        "import_fee": 0,
        "market_price": None,
        "demand_scenarios": None,
        "battery": None,
    },
    "Battery": {
        "capacity": REQUIRED,
        "initial": REQUIRED,
        "final": None,
        "reserve": 0,
        "power": None,
        "efficiency": 1,
    },
    "Flexibility": {"discomfort": REQUIRED, "unit_cost": None, "max": None, "device": None},
    "Device": {"type": REQUIRED, "rating": REQUIRED, "power": REQUIRED, "gas_input": 0},
    "Balancing": {
        "imbalance": REQUIRED,
        "price": REQUIRED,
        "aggregator": "surplus",
        "operator": None,
        "beyond_imbalance": False,
        "min_price": 0,
        "electricity_price": 17.07,
        "gas_price": 8.61,
        "seconds": 300,
    },
    "Meter": {
        "source": "",
        "start": REQUIRED,
        "net_demand": REQUIRED,
        "history": REQUIRED,
        "spot_price": [],
        "margin": 0,
        "buy_price": None,
        "sell_price": None,
        "import_fee": 0,
        "battery": None,
        "method": "arma",
        "scenarios": 100,
        "seed": 1,
        "settled": [],
        "slot_hours": None,
    },
    "Settled": dict.fromkeys(["time", "demand", "traded", "battery", "retailer", "cost"], REQUIRED),
    "Note": {"text": REQUIRED, "position": REQUIRED},
}
CLASS_UNDER = {
    "units": "Units",
    "prosumers": "Prosumer",
    "links": "Link",
    "offer": "Row",
    "household": "Household",
    "battery": "Battery",
    "flexibility": "Flexibility",
    "device": "Device",
    "balancing": "Balancing",
    "meter": "Meter",
    "settled": "Settled",
    "notes": "Note",
}


def attribute(key):
    return {"from": "source", "to": "target"}.get(key, key)


def document(name):
    return json.loads((FILES / name).read_text("utf-8"))


def completed(item, kind="Scenario"):
    """A file's data with every absent key filled in."""
    if isinstance(item, list):
        return [completed(each, kind) for each in item]
    if not isinstance(item, dict):
        return item
    return {
        key: completed(item.get(key, default), CLASS_UNDER.get(key)) for key, default in FIELDS[kind].items()
    }


def read(item, kind="Scenario"):
    """The same form as `completed` gives, from the attributes of loaded data."""
    if item is None or isinstance(item, str | int | float):
        return item
    if hasattr(item, "__len__"):
        return [read(each, kind) for each in item]
    return {key: read(getattr(item, attribute(key)), CLASS_UNDER.get(key)) for key in FIELDS[kind]}


def resolved(file, variant):
    """A file's data with one variant's changes applied."""
    changes = {change["id"]: change for change in variant.get("prosumers", [])}
    prosumers = [each | changes.get(each["id"], {}) for each in file["prosumers"]]
    gone = {each["id"] for each in prosumers if each.get("removed")}
    link_changes = {(c["from"], c["to"], c.get("nth", 0)): c for c in variant.get("links", [])}
    links, seen = [], []
    for link in file["links"]:
        ends = link["from"], link["to"]
        changed = link | link_changes.get((*ends, seen.count(ends)), {})
        seen.append(ends)
        if not changed.get("removed") and gone.isdisjoint(ends):
            links.append(changed)
    return file | {
        "base_name": variant["name"],
        "caption": variant.get("caption", ""),
        "prosumers": [each for each in prosumers if each["id"] not in gone]
        + variant.get("add_prosumers", []),
        "links": links + variant.get("add_links", []),
        "balancing": variant.get("balancing", file.get("balancing")),
    }


def assert_whole(scenario, file):
    assert read(scenario) == completed(file)
    variants = file.get("variants", [])
    assert [(each.name, each.caption) for each in scenario.variants] == [
        (each["name"], each.get("caption", "")) for each in variants
    ]
    for variant in variants:
        assert read(ceap.variant(scenario, variant["name"])) == completed(resolved(file, variant))
