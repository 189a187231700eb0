import ceap_gui as ceap
from ceap_gui import Battery, Household, Rules, replace
from ceap_gui.model import household_edits
from ceap_gui.model.scenario import Variant
from ceap_gui.present.year import data_notes, investments, words
from ceap_gui.present.year.reading import Reading
from tests.studies.test_year import pair, street


def test_a_saving_that_needs_no_community_is_named():
    scenario = street({"grid": None, "roof": Household([0, -4, 0, 0] * 3, 30, -5)}, [("grid", "roof", None)])
    reading = Reading(scenario, ceap.year(scenario))
    assert reading.result.paid_to_export == reading.saving("auction") == 3 * 4 * 5
    assert any("0.60" in note and "needs no community" in note for note in words.caveats(reading))
    assert words.sentence(reading).startswith("On its own, the only member")
    assert ceap.year(pair()).paid_to_export == 0


def test_one_members_part_of_the_auction_is_no_upper_estimate():
    scenario = pair(rules=Rules(community_price=25))
    reading = Reading(scenario, ceap.year(scenario))
    savings = reading.result.prosumers[1].savings
    assert savings["auction"] < savings["shared"]
    assert "upper estimate" not in words.story(reading, 1)


def test_a_payback_time_says_what_is_made_up():
    file = replace(pair(), variants=(Variant("Battery", cost=1000),))
    roof = replace(file.prosumer("roof").household, source="Made up", buy_price=31)
    file = household_edits.with_households(file, 0, {"roof": roof})
    file = household_edits.with_households(file, 1, {"roof": replace(roof, battery=Battery(5, 0))})
    said = " ".join(investments.variants_notes(file, ceap.investments(file)))
    assert "The data of roof is made up" in said
    assert "The tariff of 1 member is the made-up one" in said


def test_a_bare_battery_repeats_no_day():
    store = Household((), 25, 8, demand=0.0, battery=Battery(5, 0))
    scenario = street({"flat": Household([1] * 12, 25, 8), "store": store}, [("flat", "store", None)])
    assert data_notes.on_the_data(scenario, 3) + data_notes.on_the_tariff(scenario) == []
