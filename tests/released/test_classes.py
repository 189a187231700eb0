"""The classes of version 0.1.0 can be built, read, compared and copied as they could then."""

import pickle

import pytest

import ceap_gui as ceap
from tests.released.fields import CLASS_UNDER, FIELDS, FILES, REQUIRED, attribute, completed, document, read

STREET = document("street.json")
OAK, ELM, ASH = STREET["prosumers"][:3]
SAMPLES = [
    ("Units", {"energy": "MWh", "money": "EUR"}),
    ("Prosumer", OAK),
    ("Link", STREET["links"][-1]),
    ("Row", ELM["offer"][1]),
    ("Household", OAK["household"]),
    ("Battery", OAK["household"]["battery"]),
    ("Flexibility", ASH["flexibility"]),
    ("Flexibility", ELM["flexibility"]),
    ("Device", ELM["flexibility"]["device"]),
    ("Balancing", STREET["balancing"]),
]
each_class = pytest.mark.parametrize("kind, data", SAMPLES, ids=[kind for kind, _ in SAMPLES])


def arguments(kind, data):
    return {
        attribute(key): built(CLASS_UNDER.get(key), value) for key, value in completed(data, kind).items()
    }


def built(kind, data):
    if isinstance(data, list):
        return tuple(built(kind, each) for each in data)
    if not isinstance(data, dict):
        return data
    if kind in ("Meter", "Note"):  # these have no public class, so a script copies a loaded one
        street = ceap.load(FILES / "street.json")
        loaded = {"Meter": street.prosumers[0].meter, "Note": street.notes[0]}
        return ceap.replace(loaded[kind], **arguments(kind, data))
    return getattr(ceap, kind)(**arguments(kind, data))


def test_every_released_name_is_public():
    names = {}
    exec("from ceap_gui import *", names)
    released = """Balancing Battery Device Flexibility Household Link Prosumer Result Row Scenario
        ScenarioError SolverError Units auction balance derive explain export from_networkx generate
        generate_portfolio import_files load read_series replace roll save solve sweep to_networkx
        variant with_meter with_profile"""
    assert set(released.split()) <= set(names) & set(dir(ceap))


@each_class
def test_by_position_and_by_keyword(kind, data):
    by_position = getattr(ceap, kind)(*arguments(kind, data).values())
    assert read(by_position, kind) == completed(data, kind)
    assert by_position == built(kind, data) and hash(by_position) == hash(built(kind, data))
    assert pickle.loads(pickle.dumps(by_position)) == by_position


@each_class
def test_defaults_and_replacing_each_field(kind, data):
    given = arguments(kind, data)
    required = {key: data[key] for key, default in FIELDS[kind].items() if default is REQUIRED}
    item = getattr(ceap, kind)(*required.values())
    assert read(item, kind) == completed(required, kind)
    for name, value in given.items():
        with pytest.raises(AttributeError):
            setattr(item, name, value)
        item = ceap.replace(item, **{name: value})
    assert read(item, kind) == completed(data, kind)


def test_a_scenario_built_by_hand_is_the_loaded_one(tmp_path):
    loaded = ceap.load(FILES / "street.json")
    by_hand = ceap.Scenario(**arguments("Scenario", STREET), variants=loaded.variants)
    ceap.save(by_hand, tmp_path / "s.json")
    assert ceap.load(tmp_path / "s.json") == loaded == by_hand
    assert read(ceap.Scenario()) == completed({})


def test_a_variants_changes_are_attributes():
    for variant, data in zip(ceap.load(FILES / "street.json").variants, STREET["variants"], strict=True):
        assert read(variant.add_prosumers, "Prosumer") == completed(data.get("add_prosumers", []), "Prosumer")
        assert read(variant.add_links, "Link") == completed(data.get("add_links", []), "Link")
        if "balancing" in data:
            assert read(variant.balancing, "Balancing") == completed(data["balancing"], "Balancing")
        for part in ("prosumers", "links"):
            for change, keys in zip(getattr(variant, part), data.get(part, []), strict=True):
                for key, value in keys.items():
                    kind = CLASS_UNDER.get(key)
                    assert read(getattr(change, attribute(key)), kind) == completed(value, kind)
