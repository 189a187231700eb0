"""Built from the declarations, so that a new field is tested without a line here."""

import pickle
from typing import Literal, get_args, get_origin

import msgspec
import pytest
from msgspec import Struct
from msgspec.structs import replace

import ceap_gui
from ceap_gui.files import scenario_json
from ceap_gui.jobs import parcels
from ceap_gui.model import edits, variants
from ceap_gui.model.base import Frozen, ScenarioError
from ceap_gui.model.fields import dimension_of, fields_of, parts_of, shared_fields, structs_in
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.pasting import fitted
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.scenario import Link, Prosumer, Scenario, Variant
from ceap_gui.model.selection import Selection
from ceap_gui.model.validation import validated


def kinds_within(kind, seen):
    if kind not in seen:
        seen.append(kind)
        for field in fields_of(kind):
            for inner in structs_in(field):
                kinds_within(inner, seen)
    return seen


KINDS = kinds_within(Scenario, [])
# Where any value would not do.
GIVEN = {
    "Scenario": {
        "start": "2026-03-01 00:00",
        "time_zone": "Europe/Madrid",
        "profiles": Profiles.of({"p": [0.1, None, 1 / 3, 4]}),
        "prosumers": (),
        "links": (),
        "variants": (),
    },
    "Variant": {"prosumers": (), "links": (), "add_prosumers": (), "add_links": ()},
    "Units": {"energy": "MWh", "money": "EUR"},
    "Household": {"net_demand": (), "demand": {"p": 2.0}},
    "Meter": {"mirrors": "", "start": "2026-03-01 00:00", "history": 1},
    "Rules": {
        "voltage_band": (0.95, 1.05),
        "first_day": "2026-03-01",
        "last_day": "2026-03-02",
        "rolling_first_day": "2026-03-01",
        "rolling_last_day": "2026-03-02",
    },
    "Forecast": {"risk": 0.25},
    "Prosumer": {"follows": False},
}


def unusual(annotation, default):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return next(each for each in arguments if each != default)
    if origin is tuple:
        return tuple(unusual(each, None) for each in arguments if each is not ...)
    if origin is dict:
        return {"key": unusual(arguments[1], None)}
    if arguments:  # annotated, or a union
        return unusual(arguments[0], default)
    if issubclass(annotation, Struct):
        return filled(annotation)
    return {bool: default is not True, int: 3, float: 0.75, str: "é <x>"}[annotation]


def filled(kind, **given):
    given = GIVEN.get(kind.__name__, {}) | given
    rest = {f.name: unusual(f.type, f.default) for f in fields_of(kind) if f.name not in given}
    return kind(**given, **rest)


def grid():
    following = filled(Prosumer, id="b", name="B", offer=(), follows=True)
    net = replace(filled(Household), net_demand=(1.0, 2.0), demand=None, generation=None)
    prosumers = (filled(Prosumer, id="a"), following, Prosumer("c", household=net, position=(1.0, 2.0)))
    links = (Link("b", "a", None), filled(Link, source="a", target="b"), filled(Link, source="b", target="a"))
    return validated(filled(Scenario, prosumers=prosumers, links=links))


def everything():
    file = replace(grid(), variants=(filled(Variant, name="V"),))
    shown = variants.resolve(file, 1)
    changed = edits.add(
        edits.update_links(shown, shown.link_keys[:1], capacity=2.0), filled(Prosumer, id="d")
    )
    return validated(variants.fold(file, 1, changed))


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_number_has_a_dimension(kind):
    numeric = [f for f in fields_of(kind) if any(part in (int, float) for part in parts_of(f.type))]
    assert [field.name for field in numeric if dimension_of(field) is None] == []


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".graphml"])
def test_every_field_survives_a_file(suffix, tmp_path):
    from ceap_gui.files.graphs import graphml_bytes, read_graphml
    from ceap_gui.files.tables.scenario_sheets import scenario_tables
    from ceap_gui.files.tables.writing import xlsx_bytes

    scenario = everything()
    if suffix == ".xlsx":
        (tmp_path / "a.xlsx").write_bytes(xlsx_bytes(scenario_tables(scenario)))
        again = validated(ceap_gui.import_files(tmp_path / "a.xlsx").scenario)
    elif suffix == ".graphml":
        again = read_graphml(graphml_bytes(scenario))
    else:
        again = scenario_json.loads(scenario_json.dumps(scenario))
    assert again == scenario


def test_every_field_survives_networkx_and_a_process():
    scenario = everything()
    assert validated(ceap_gui.from_networkx(ceap_gui.to_networkx(scenario))) == scenario
    assert pickle.loads(parcels.pack(scenario, lambda profile: False)) == scenario


def test_every_field_survives_a_variant():
    full = replace(grid(), base_name="V")
    bare = Scenario(
        prosumers=tuple(Prosumer(each.id) for each in full.prosumers),
        links=tuple(Link(each.source, each.target, None) for each in full.links),
        variants=(filled(Variant, name="V"),),
    )
    file = scenario_json.loads(scenario_json.dumps(variants.fold(bare, 1, full)))
    assert variants.resolve(file, 1) == full
    for field in fields_of(Prosumer)[1:]:
        source = full if field.name in shared_fields(Prosumer) else bare
        assert getattr(file.prosumers[0], field.name) == getattr(source.prosumers[0], field.name)
    own = {field.name for field in fields_of(Variant)} - {field.name for field in fields_of(Scenario)}
    assert all(getattr(file.variants[0], name) == getattr(bare.variants[0], name) for name in own)


def test_every_field_survives_the_clipboard():
    source = grid()
    copied = scenario_json.loads(scenario_json.dumps(edits.extract(source, Selection.of(source.index_of))))
    target = Scenario(
        units=source.units, slot_hours=source.slot_hours, start=source.start, time_zone=source.time_zone
    )
    pasted, _ = edits.paste(*fitted(target, copied), 0, 0)
    assert (pasted.prosumers, pasted.links, pasted.profiles) == (
        source.prosumers,
        source.links,
        source.profiles,
    )


def test_a_default_that_was_pickled_does_not_make_a_file_version_2():
    from ceap_gui.files.format_versions import drop_restated_defaults

    class Cable(Frozen, frozen=True):
        capacity: float
        ohms: float = 0.5

    cable = Cable(1.0, pickle.loads(pickle.dumps(0.5)))
    plain = msgspec.to_builtins(cable)
    drop_restated_defaults(cable, plain, "links")
    assert plain == {"capacity": 1.0}


def test_too_many_readings_for_a_workbook_are_refused(tmp_path):
    from ceap_gui.files.graphs import graphml_bytes

    year = Profiles.of({"p": [1.0] * 35_040})["p"]
    scenario = Scenario(profiles=Profiles({str(number): year for number in range(60)}))
    with pytest.raises(ScenarioError, match=r"2,102,400 values.*as JSON"):
        graphml_bytes(scenario)
    assert ceap_gui.from_networkx(ceap_gui.to_networkx(scenario)) == scenario
