"""Whatever version 0.1.0 saved opens whole."""

import json
import shutil

import pytest

import ceap_gui as ceap
from tests.released.fields import FILES, assert_whole, document
from tests.ui.conftest import new_user, prepared_app  # noqa: F401

SCENARIOS = ["street.json", "settled.json", "two-clocks.json", "homes.json", "infeasible.json"]


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_opens_whole_and_stays_so_when_saved(name, tmp_path):
    scenario = ceap.load(FILES / name)
    assert_whole(scenario, document(name))
    ceap.save(scenario, tmp_path / name)
    assert_whole(ceap.load(tmp_path / name), document(name))
    assert ceap.load(tmp_path / name) == scenario


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_stays_whole_as_a_graph(name):
    assert_whole(ceap.from_networkx(ceap.to_networkx(ceap.load(FILES / name))), document(name))


def test_a_file_may_name_its_schema(tmp_path):
    (tmp_path / "s.json").write_text(json.dumps({"$schema": "scenario.schema.json"} | document("homes.json")))
    assert_whole(ceap.load(tmp_path / "s.json"), document("homes.json"))


@pytest.mark.parametrize("name", ["street.xlsx", "street.graphml"])
def test_an_export_imports_whole_and_stays_so_when_exported_again(name, tmp_path):
    scenario = ceap.import_files(FILES / name).scenario
    assert_whole(scenario, document("street.json"))
    ceap.export(scenario, tmp_path / name)
    assert_whole(ceap.import_files(tmp_path / name).scenario, document("street.json"))


def test_a_recovery_copy_comes_back_whole_with_its_variant_and_its_file(new_user, tmp_path):  # noqa: F811
    original = tmp_path / "street.json"
    shutil.copy(FILES / "street.json", original)
    copy = (
        (FILES / "recovery.json")
        .read_bytes()
        .replace(b'"/FOLDER/street.json"', json.dumps(str(original)).encode())
    )
    folder = tmp_path / "home" / "recovery"
    folder.mkdir(parents=True)
    (folder / "0123456789abcdef0123456789abcdef.json").write_bytes(copy)
    user = new_user()
    user.click_button("Recover")
    assert user.scenario.base_name == "People" and user.document.modified
    user.press("Ctrl+S")  # no question, since the copy knows that the file is as it was
    assert_whole(ceap.load(original), document("recovery.json")["scenario"])
    assert ceap.load(original).name == "Made-up street, unsaved"
