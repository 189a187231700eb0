import json
import os

import jsonschema
import pytest

from ceap_gui import Link, Prosumer, Scenario, ScenarioError, load, replace, save
from ceap_gui.files import text
from ceap_gui.files.resources import EXAMPLES, RESOURCES
from ceap_gui.files.scenario_json import MAX_SCENARIO_BYTES, dumps, loads, schema
from ceap_gui.model.validation import validated
from tests.support import CASES, case

GOOD = (
    '{"format": "ceap-scenario", "version": 1, "prosumers": [{"id": "a", "offer": '
    '[{"min": -3, "max": 0, "slope": 2, "intercept": 0}]}, {"id": "b"}],\n'
    '"links": [{"from": "a", "to": "b", "capacity": 2}]}'
)
FILES = sorted([*CASES.glob("*.json"), *EXAMPLES.glob("*.json")])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"capacity": 2}', '"capacity": 2,}', "Line 2, column .* comma before"),
        ('"capacity": 2', '"capacity": 2,5', "decimal point"),
        ('"slope": 2', '"slope": NaN', r'Prosumer 1 "a", offer row 1, slope .*offer\[0\].slope.*NaN'),
        ('"slope": 2', '"slope": 1e999', "slope.*Infinity"),
        ('"slope": 2', '"slope": ' + "9" * 5000, "slope.*Infinity"),
        ('"slope": 2', '"slope": true', "expected a number, but found true or false"),
        ('"slope": 2', '"slope": "2,5"', 'expected a number, but found the text "2,5"'),
        ('"slope": 2', '"slope": 2, "slope": 3', '"slope" appears twice'),
        ('"id": "b"', '"id": "a"', 'Prosumer 2 "a".*duplicate id: prosumer 1'),
        ('"id": "b"', '"id": ""', "Prosumer 2.*must not be empty"),
        ('"id": "b"', r'"id": "\ud800"', "half of a Unicode character"),
        ('"to": "b"', '"to": "B"', 'Link 1.*no prosumer has the id "B". Did you mean "b"'),
        ('"to": "b"', '"to": "a"', "to itself"),
        ('"capacity": 2', '"capacity": -2', 'Link 1 "a" to "b", capacity.*must not be negative'),
        (', "capacity": 2', "", "null for an unlimited"),
        ('"min": -3', '"min": 3', r"offer row 1.*min \(3\) is above max \(0\)"),
        ('"capacity": 2', '"capacty": 2', 'unknown key "capacty". Did you mean "capacity"'),
        ('"links"', '"Links"', 'unknown key "Links". Did you mean "links"'),
        ('"id": "b"', '"id": "b", "household": {"batery": 1}', 'household.*Did you mean "battery"'),
        ('"id": "b"', '"id": "b", "position": [1]', "position.*needs 2"),
        ('"version": 1', '"version": 3, "novelty": 1', "version 3, which is newer"),
        ('"version": 1', '"version": "1"', "whole number"),
        ('"ceap-scenario"', '"other"', "not a scenario"),
        ('"id": "b"', '"id": "b", "name": ' + "[" * 100_000 + "]" * 100_000, "nested"),
        ('"id": "b"', f'"id": "b", "name": "{"n" * 300}"', "300 characters, but the limit is 200"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_names_the_place_and_the_cause(old, new, message):
    assert old in GOOD
    with pytest.raises(ScenarioError, match=message):
        loads(GOOD.replace(old, new))


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(MAX_SCENARIO_BYTES + 1)
    with pytest.raises(ScenarioError, match=r"big\.json: .*limit of 400 MB"):
        load(tmp_path / "big.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_other_encodings_read_alike(encoding, tmp_path):
    scenario = replace(case("four-prosumers"), name="Café – 5 €")
    (tmp_path / "s.json").write_bytes(dumps(scenario).replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "s.json") == scenario


def test_a_stray_byte_spoils_nothing_and_another_code_page_is_refused():
    assert text.decode("5 € ".encode() + "Café".encode("cp1252")) == "5 € Café"
    with pytest.raises(ScenarioError, match=r"Line 2 .* Save the file as UTF-8"):
        text.decode("{\nПекарня".encode("cp1251"))


def test_numbers_serve_as_ids():
    assert loads(GOOD.replace('"b"', "7")).links == (Link("a", "7", 2),)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_saving_loses_nothing_and_meets_the_schema(path):
    written = dumps(load(path))
    assert loads(written) == validated(load(path)) and dumps(loads(written)) == written
    jsonschema.validate(json.loads(written), schema())


def in_one_order(text):
    """Versions of msgspec differ in where they list null among the alternatives, and in indenting."""

    def ordered(item):
        if isinstance(item.get("description"), str):
            item["description"] = item["description"].split()
        return item | {"anyOf": sorted(item["anyOf"], key=str)} if "anyOf" in item else item

    return json.loads(text, object_hook=ordered)


def test_the_shipped_schema_is_current_and_strict():
    shipped = json.loads((RESOURCES / "scenario.schema.json").read_text("utf-8"))
    assert in_one_order(json.dumps(shipped)) == in_one_order(json.dumps(schema()))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(GOOD.replace('"capacity": 2', '"capacity": -2')), schema())


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "s.json"
    path.write_text(GOOD)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(case("four-prosumers"), path)
    assert path.read_text() == GOOD and list(tmp_path.iterdir()) == [path]


def test_a_scenario_that_could_not_be_opened_is_not_saved(tmp_path):
    with pytest.raises(ScenarioError, match="duplicate id"):
        save(Scenario(prosumers=[Prosumer("a"), Prosumer("a")]), tmp_path / "s.json")
    assert not list(tmp_path.iterdir())
