"""Variants, baselines, sweeps and inputs in the exports of every market."""

import csv

import pytest
from msgspec.structs import replace

import ceap_gui as ceap
from ceap_gui.cli.main import main
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.scenario import Variant
from ceap_gui.model.what_ifs import MarketOutcome, MemberOutcome, SavedSweep
from ceap_gui.present.comparing import VariantBrief, baseline_remark, verdict
from ceap_gui.present.outcomes import Change, outcome_of


def example(name):
    return ceap.load(EXAMPLES / f"{name}.json")


def rows(path, table):
    with path.open(encoding="utf-8-sig") as file:
        return [row for row in csv.DictReader(file) if row["Table"] == table]


def test_the_spot_variants_agree_with_solving_each(tmp_path):
    street, path = example("solar-street"), tmp_path / "out.csv"
    name = street.variants[0].name
    assert main(["export", str(EXAMPLES / "solar-street.json"), "--variant", name, "-o", str(path)]) == 0
    compared = rows(path, "Variants compared")
    assert len(compared) == len(street.variants) + 1
    for row in compared:
        welfare = ceap.solve(ceap.variant(street, row["Variant"])).welfare
        assert float(row["Welfare (€)"]) == pytest.approx(welfare / 100)
    assert rows(path, "Totals")[0]["Welfare (c€)"] == "790"


@pytest.mark.parametrize("market", ["auction", "year"])
def test_bills_are_compared_and_a_kept_sweep_is_run(market, tmp_path):
    street, path = replace(example("battery-street"), variants=(Variant("Same"),)), tmp_path / "out.csv"
    home = next(each for each in street.prosumers if each.household)
    result = getattr(ceap, market)(street)
    bill = -result.total_utility if market == "auction" else result.outcomes["auction"].bill
    sweeps = (
        SavedSweep(market, "battery", 20, 30, 2, home.id, unit_cost=100),
        SavedSweep(market, "battery", 0, 1, 2, "gone"),
    )
    ceap.export(replace(street, sweeps=sweeps, baselines=(outcome_of(street, result),)), path, market=market)
    assert float(rows(path, "Variants compared")[1]["Total bill (€)"]) == pytest.approx(bill / 100)
    assert {row["Wins or loses (€)"] for row in rows(path, "Against the baseline")} == {"0"}
    assert len(rows(path, "Sweep 1")) >= 2 and rows(path, "Tariffs and batteries")[0]["Member"] == home.label
    notes = " ".join(row["Note"] for row in rows(path, "Notes on the report"))
    assert "No variant improves" in notes and "the battery of gone" in notes


def test_a_variant_that_cannot_be_solved_says_why(tmp_path):
    street = replace(example("balancing-street"), variants=(Variant("No terms", balancing=None),))
    ceap.export(street, tmp_path / "out.html", market="balancing")
    assert "It has no result." in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_balancing_sweep_agrees_with_one_clearing():
    street = example("balancing-street")
    swept = ceap.sweep(street, "imbalance", None, [street.balancing.imbalance], market="balancing")
    assert swept.points[0].welfare == -ceap.balance(street).cost


def test_baselines_and_sweeps_follow_a_change_of_units():
    street = example("solar-street")
    sweeps = SavedSweep("spot", "price", 0, 50, 3, "school"), SavedSweep("spot", "volume", 1, 8, 3, "school")
    kept = replace(street, sweeps=sweeps, baselines=(outcome_of(street, ceap.solve(street)),))
    converted = ceap.convert(kept, money="€", slot_hours=0.5)
    assert [each.stop for each in converted.sweeps] == [0.5, 4]
    assert converted.baselines[0].total == 5.36


def test_another_period_is_no_saving_and_nor_is_a_member_who_left():
    day = MarketOutcome("year", "Base", 24, -500, 0, members=(MemberOutcome("a", "A", -500, 0),))
    assert "cannot be compared" in baseline_remark(ceap.Scenario(), Change(day, replace(day, hours=48)))
    assert baseline_remark(ceap.Scenario(), Change(day, replace(day, members=()))).startswith("0 win, 0 lose")


def test_the_verdict_names_the_lowest_bill_and_says_that_it_falls():
    cases = [
        VariantBrief(ceap.Scenario(base_name=name), MarketOutcome("year", name, 24, -bill, 0))
        for name, bill in (("Base", 50_000), ("Dearer", 60_000), ("Best", 20_000), ("Better", 40_000))
    ]
    assert verdict(cases).startswith(
        "“Best” has the lowest total bill. Against “Base”, the total bill falls by 300"
    )
    assert "With “Dearer”, the total bill rises by 100" in verdict(cases[:2])
