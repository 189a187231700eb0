import random

import pytest

from ceap_gui import Link, Prosumer, ScenarioError, replace, variant
from ceap_gui.files.scenario_json import dumps, loads
from ceap_gui.model import edits, variants
from ceap_gui.model.scenario import LinkChange, LinkKey, ProsumerChange, Variant
from ceap_gui.model.selection import Selection, all_items
from ceap_gui.model.validation import validated
from tests.reference import random_market, random_offer
from tests.support import case, grid


def edited(scenario, rng, reserved):
    some = Selection.of(rng.sample(all_items(scenario), min(2, len(scenario.prosumers))))
    new = Prosumer(next(edits.fresh_ids(scenario, reserved)))
    return rng.choice(
        [
            edits.delete(scenario, some),
            edits.update_links(
                scenario, some.links, capacity=rng.choice([None, 7.0]), open=rng.random() < 0.3
            ),
            edits.set_offers(scenario, {id: random_offer(rng) for id in sorted(some.prosumers)}),
            edits.add(scenario, new, *(Link(id, new.id, 1.0) for id in sorted(some.prosumers))),
            edits.add(scenario, *scenario.links[:1]),
        ]
    )


@pytest.mark.parametrize("seed", range(30))
def test_any_edit_of_any_variant_is_kept_and_leaves_a_valid_file(seed):
    rng = random.Random(seed)
    file = replace(random_market(seed), variants=(Variant("A"), Variant("B")))
    for _ in range(25):
        number, base = rng.randrange(3), variants.resolve(file, 0)
        wanted = edited(variants.resolve(file, number), rng, variants.all_ids(file))
        file = validated(variants.fold(file, number, wanted))
        got = variants.resolve(file, number)
        assert got.prosumers == wanted.prosumers
        assert dict(zip(got.link_keys, got.links, strict=True)) == dict(
            zip(wanted.link_keys, wanted.links, strict=True)
        )
        assert number == 0 or variants.resolve(file, 0) == base
    assert loads(dumps(file)) == file


def test_a_change_follows_its_link_when_a_parallel_one_is_deleted():
    base = grid({"a": [], "b": []}, ("a", "b", 1), ("a", "b", 2))
    file = replace(base, variants=(Variant("V", links=(LinkChange("a", "b", 1, open=True),)),))
    file = variants.fold(file, 0, edits.delete(base, Selection.of([LinkKey("a", "b", 0)])))
    assert variant(file, "v").links == (Link("a", "b", 2, open=True),)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (Variant("base"), "already taken"),
        (Variant("V", prosumers=(ProsumerChange("9"),)), 'Variant 1, prosumer 1 "9".*no such prosumer'),
        (Variant("V", add_prosumers=(Prosumer("1"),)), 'variant "V".*duplicate id'),
    ],
)
def test_bad_variants_are_refused(bad, message):
    with pytest.raises(ScenarioError, match=message):
        validated(replace(case("four-prosumers"), variants=(bad,)))
