import json

import pytest

import ceap_gui as ceap
from ceap_gui import Battery, Household, Link, Prosumer, Rules, Scenario, ScenarioError, Units, replace
from ceap_gui.cli.main import main
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import edits, variants
from ceap_gui.model.market_inputs import Roof
from ceap_gui.model.scenario import Variant
from ceap_gui.model.sums import TypedMoney
from ceap_gui.model.validation import validated
from ceap_gui.present.year import investments as present
from ceap_gui.studies.investments import sizing
from ceap_gui.studies.investments.appraisal import annuity, compare
from ceap_gui.studies.investments.assets import asset_of
from ceap_gui.studies.investments.runs import run_variants, years_in

YEAR = 365.25


def street(days=2, capacity=None):
    """Each day the roof has 6 kWh over at noon, and needs 4 kWh in the evening; the flat needs 2 then."""
    roof = Household((), 30, 10, demand=[0, 0, 0, 4] * days, generation=[0, 6, 0, 0] * days)
    prosumers = [
        Prosumer("grid", grid_connection=True),
        Prosumer("roof", household=roof),
        Prosumer("flat", household=Household((), 30, 10, demand=[0, 0, 0, 2] * days)),
        Prosumer("hall"),
    ]
    links = [Link("grid", "hall", capacity), Link("hall", "roof", None), Link("hall", "flat", None)]
    return validated(Scenario(prosumers=prosumers, links=links, start="2026-06-01 00:00", slot_hours=6))


def with_variant(file, name="V", id="roof", terms=None, **changes):
    file = replace(file, variants=(*file.variants, Variant(name, **terms or {})))
    grid = variants.resolve(file, len(file.variants))
    grid = edits.update_prosumers(grid, [id], household=replace(grid.prosumer(id).household, **changes))
    return validated(variants.fold(file, len(file.variants), grid))


def compared(file, outcome="auction"):
    base, *others = variants.grids(file)
    comparison = compare(file, run_variants(base, others, None, None, Monitor()), outcome)
    return comparison.variants[0].appraisal, " ".join(present.variants_notes(file, comparison))


def swept(scenario, what, subject, sizes, quote, kwp=None, outcome="auction"):
    asset = asset_of(scenario, what, subject, kwp)
    runs = sizing.run_sizes(scenario, asset, sizes, None, Monitor())
    result = sizing.priced(scenario, runs, quote, outcome)
    return runs, result, " ".join(present.sizes_notes(scenario, result, asset))


def test_a_battery_saves_the_spread_on_what_it_shifts():
    terms = {"cost": 200_000, "lifetime": 10, "upkeep": 1000}
    file = with_variant(street(), terms=terms, battery=Battery(6, 0))
    each, notes = compared(file)
    net = 6 * 20 * YEAR - 1000
    assert each.saving == pytest.approx(6 * 20 * YEAR) == sum(each.savings.values())
    assert each.payback_years == pytest.approx(200_000 / net)
    assert each.net_present_value == pytest.approx(sum(net / 1.04**n for n in range(1, 11)) - 200_000)
    assert each.verdict == "pays"
    assert "seasons" in notes and "Bills fall for roof" in notes and "4.7 years" in notes
    # Alone, it shifts 4 kWh on each of two days, and ends with 2 kWh unsold.
    assert compared(file, "alone")[0].saving == pytest.approx((2 * 4 * 20 - 2 * 10) / 2 * YEAR)


@pytest.mark.parametrize(
    "terms, verdict, said",
    [
        ({"cost": 400_000, "lifetime": 10}, "not-at-this-rate", "earns less than 4 %"),
        ({"cost": 500_000, "lifetime": 10}, "not-within-lifetime", "lasts only 10 years"),
        ({"cost": 1, "upkeep": 50_000}, "never", "never pays back"),
        ({}, "no-cost", "Give it a cost"),
        ({"cost": 0}, "pays", "at once"),
    ],
)
def test_each_verdict_is_said(terms, verdict, said):
    each, notes = compared(with_variant(street(), terms=terms, battery=Battery(6, 0)))
    assert each.verdict == verdict and said in notes


def test_whole_years_are_not_scaled_and_no_rate_is_no_discount():
    assert [years_in(days) for days in (365, 366, 730, 731)] == [1, 1, 2, 2]
    assert years_in(364) < 1 < years_in(367)
    assert annuity(0, 7) == 7 == pytest.approx(annuity(1e-15, 7))


def test_more_demand_free_charge_and_overloads_are_said():
    each, notes = compared(with_variant(street(capacity=7), id="flat", demand=(0, 0, 0, 5) * 2))
    assert each.added_demand == pytest.approx(3 * YEAR) and each.overloaded_hours == pytest.approx(6 * YEAR)
    assert "more than the base" in notes and "up from 0" in notes and "Bills rise for flat" in notes
    assert "start with 5 kWh more" in compared(with_variant(street(), battery=Battery(6, 5)))[1]


def test_a_variant_with_another_period_is_compared_on_the_common_days():
    file = with_variant(street(3), battery=Battery(6, 0))
    shorter = replace(file.variants[0], rules=Rules(first_day="2026-06-02"))
    each, notes = compared(replace(file, variants=(shorter,)))
    assert (each.days, each.saving) == (2, pytest.approx(6 * 20 * YEAR)) and "only 2 days" in notes
    each, notes = compared(replace(file, variants=(shorter,), rules=Rules(last_day="2026-06-01")))
    assert each is None and "no day in common" in notes


def test_the_best_battery_holds_the_surplus_and_becomes_a_variant_that_agrees():
    quote = sizing.Quote(20_000, 5000, 12, 0.01)
    runs, result, notes = swept(street(), "battery", "hall", [3, 5.7, 9], quote)
    assert (result.best_size, result.best_at_end) == (5.7, None) and "commonest tariff" in notes
    best = result.points[2].appraisal
    assert best.saving == pytest.approx((6 * 0.95**2 * 30 - 60) * YEAR)
    file = validated(sizing.with_variant(street(), 0, runs, 5.7, quote))
    assert compared(file)[0] == best
    assert variants.names(sizing.with_variant(file, 0, runs, 5.7, quote))[2].endswith("hall (2)")


def test_the_end_of_the_range_and_no_size_paying_are_said():
    assert "a larger one may" in swept(street(), "battery", "roof", [1, 2], sizing.Quote(100))[2]
    _, result, notes = swept(street(), "battery", "roof", [1, 2], sizing.Quote(1e7))
    assert result.best_size is None and "No size tried" in notes


def test_a_sweep_from_below_the_present_size_gives_no_free_energy():
    grid = variants.resolve(with_variant(street(), battery=Battery(20, 20)), 1)
    _, result, notes = swept(grid, "battery", "roof", [0, 6, 20], sizing.Quote(100))
    assert [p.appraisal.saving for p in result.points] == pytest.approx([0, 120 * YEAR, 120 * YEAR])
    assert "still to be bought" in notes


def test_a_roof_is_scaled_from_its_rating_stated_given_estimated_or_borrowed():
    def saving(scenario, id, size, kwp=None):
        _, result, notes = swept(scenario, "roof", id, [size], sizing.Quote(1), kwp)
        return result.points[-1].appraisal.saving / YEAR, notes

    assert saving(street(), "roof", 4, kwp=2)[0] == pytest.approx(60)
    amount, notes = saving(street(), "roof", 2.4)
    assert amount == pytest.approx(60) and "estimated at 1.2 kWp" in notes
    described = variants.resolve(with_variant(street(), roof=Roof(3)), 1)
    amount, notes = saving(described, "flat", 1)
    assert amount == pytest.approx(20) and "that of roof is scaled" in notes


def test_a_link_pays_by_the_solar_that_it_lets_out():
    _, result, _ = swept(street(capacity=3), "link", 0, [0.75, 1, 2], sizing.Quote(1000))
    assert (result.present_size, result.best_size) == (0.5, 1)
    assert result.points[2].appraisal.saving == pytest.approx(30 * YEAR)
    with pytest.raises(ScenarioError, match="unlimited"):
        swept(street(), "link", 0, [1], sizing.Quote(1))


@pytest.mark.parametrize(
    "text", ["8000", "8,000 €", "€8,000", "8 000 EUR", "8k", "8 k€", "800000 c€", "8.000,00"]
)
def test_money_is_typed_in_whole_currency(text):
    assert TypedMoney(Units()).parse(text) == 800_000 and TypedMoney(Units(money="EUR")).parse(text) == 8000


@pytest.mark.parametrize("text", ["8.000", "-5", "8000 $", "much", "1e30", "€5€", "9" * 300, "1,2,3"])
def test_doubtful_money_is_refused(text):
    with pytest.raises(ScenarioError):
        TypedMoney(Units()).parse(text)


def test_the_commands_and_the_exports(tmp_path, capsys):
    import openpyxl

    file, path = (
        with_variant(street(), terms={"cost": 200_000}, battery=Battery(6, 0)),
        str(tmp_path / "a.json"),
    )
    ceap.save(file, path)
    assert main(["invest", path, "--rate", "0", "--to", "2026-06-01", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["days"] == 1
    assert printed["variants"][0]["appraisal"]["net_present_value"] == pytest.approx(2400 * YEAR - 200_000)
    size = ["size", path, "--battery", "roof", "--largest", "12", "--points", "3", "--unit-cost", "200€"]
    assert main([*size, "--rate", "7"]) == 0
    printed = capsys.readouterr().out
    assert "6 kWh pays best" in printed and "at 7 %" in printed and "1,200" in printed
    assert main([*size, "--lifetime", "0"]) == 2
    ceap.export(file, tmp_path / "a.xlsx", market="year")
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Investments"].values)
    assert rows[1][:3] == ("V", 2000, pytest.approx(1.2 * YEAR))
    assert ceap.import_files(tmp_path / "a.xlsx").scenario.variants[0].cost == 200_000
    ceap.export(file, tmp_path / "a.html", market="year")
    assert "It pays back in 4.6 years" in (tmp_path / "a.html").read_text("utf-8")


def test_only_what_is_added_to_a_battery_is_paid_for():
    owner = variants.resolve(with_variant(street(), battery=Battery(2, 0)), 1)
    _, result, _ = swept(owner, "battery", "roof", [2, 5], sizing.Quote(1000, 300, 10, 0))
    assert [each.appraisal.cost for each in result.points] == [0, 300 + 3 * 1000]
