"""The quick check of an edit refuses what the whole check does, in the same words."""

import math

import pytest

from ceap_gui import Household, Link, Prosumer, Row, ScenarioError, generate, replace
from ceap_gui.model import edits
from ceap_gui.model.base import MAX_LINKS
from ceap_gui.model.validation import check_edit, validated

FEEDER = generate(20)


@pytest.mark.parametrize(
    "edited",
    [
        edits.update_links(FEEDER, [FEEDER.link_keys[7]], capacity=-1.0),
        edits.update_links(FEEDER, [FEEDER.link_keys[7]], capacity=math.nan),
        edits.update_prosumers(FEEDER, ["9"], name="x" * 201),
        edits.update_prosumers(FEEDER, ["9"], offer=(Row(2, 1, 0),)),
        edits.update_prosumers(FEEDER, ["9"], household=Household({"absent": 1.0}, 30.0, 8.0)),
        replace(FEEDER, prosumers=(*FEEDER.prosumers, FEEDER.prosumers[3])),
        replace(FEEDER, prosumers=(*FEEDER.prosumers, Prosumer("3"))),
        replace(FEEDER, prosumers=FEEDER.prosumers[1:]),
        replace(FEEDER, links=(*FEEDER.links, Link("1", "1", 2.0))),
        replace(FEEDER, links=FEEDER.links[:1] * (MAX_LINKS + 1)),
        replace(FEEDER, slot_hours=0.0),
        replace(FEEDER, start="soon"),
    ],
    ids=lambda _: "",
)
def test_a_bad_edit_is_refused_as_a_bad_file_is(edited):
    with pytest.raises(ScenarioError) as whole:
        validated(edited)
    with pytest.raises(ScenarioError) as quick:
        check_edit(FEEDER, edited)
    assert str(quick.value) == str(whole.value)


def test_a_good_edit_converts_only_what_is_new(monkeypatch):
    converted = []
    monkeypatch.setattr("ceap_gui.model.validation.convert", lambda data, _: converted.append(data) or FEEDER)
    check_edit(FEEDER, edits.update_links(FEEDER, [FEEDER.link_keys[7]], capacity=1.0))
    assert [(len(data.get("prosumers", ())), len(data["links"])) for data in converted] == [(0, 1)]
