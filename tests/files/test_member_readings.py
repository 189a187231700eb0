import json
from datetime import datetime, timedelta

import pytest

from ceap_gui import Battery, Link, Prosumer, Scenario, fill_year, load, readings, replace, save, year
from ceap_gui.cli.main import main
from ceap_gui.files.member_names import Directory
from ceap_gui.files.member_tables import are_of_several
from ceap_gui.files.series.units import unit_of
from ceap_gui.model import series, variants
from ceap_gui.model.scenario import ProsumerChange, Variant
from tests.support import ROOT

STREET = Scenario(
    prosumers=(Prosumer("1", "Oak House"), Prosumer("2", "Café Müller"), Prosumer("elm", "Solar Farm")),
    links=(Link("1", "2", 8), Link("2", "elm", 8)),
)


def table(path, columns, days=14, first=0, minutes=30):
    """Each column is a function of the time."""
    start = datetime(2024, 5, 6) + timedelta(days=first)
    times = [start + timedelta(minutes=minutes * n) for n in range(days * 1440 // minutes)]
    rows = [",".join([f"{t:%Y-%m-%d %H:%M}", *(str(f(t)) for f in columns.values())]) for t in times]
    path.write_text("\n".join([",".join(["Time", *columns]), *rows]), "utf-8")
    return path


def net(scenario, id):
    return series.net_demand(scenario, scenario.prosumer(id).household, range(scenario.clock.slots))


@pytest.mark.parametrize(
    "name, id, role",
    [
        ("OAK HOUSE solar (kWh)", "1", "generation"),
        ("oakhouse_export", "1", "export"),
        ("Oak House 2", None, None),
        ("cafe muller", "2", None),
        ("Verbrauch Cafe Mueller", "2", "demand"),
        ("Solar farm [kWh]", "elm", None),
        ("ELM 2024", "elm", None),
        ("Helm", None, None),
    ],
)
def test_names(name, id, role):
    assert Directory(STREET.prosumers).read(name) == (id, role)


def test_one_table_from_the_command(tmp_path, capsys):
    columns = {
        "oak house (kWh)": lambda t: "" if t.day == 8 else t.weekday() + 1 + t.hour % 2,
        "Oak House solar (kWh)": lambda t: 0.5,
        "Cafe Muller import (kWh)": lambda t: 2,
        "Cafe Muller export (kWh)": lambda t: 0.25,
        "Stranger (kWh)": lambda t: 1,
    }
    save(STREET, tmp_path / "in.json")
    words = [
        tmp_path / "in.json",
        table(tmp_path / "all.csv", columns),
        "-o",
        tmp_path / "out.json",
        "--json",
    ]
    assert main(["readings", *map(str, words)]) == 0
    said, made = json.loads(capsys.readouterr().out), load(tmp_path / "out.json")
    assert said["unmatched"] == ["Stranger (kWh)"] and "24 h without readings (7.1%)" in str(said["notes"])
    assert (made.start, made.now, made.slot_hours, made.links[0].capacity) == (
        "2024-05-06 00:00",
        None,
        0.5,
        4,
    )
    assert net(made, "1")[96:144] == [2.5, 2.5, 3.5, 3.5] * 12 and set(net(made, "2")) == {1.75}
    assert year(made).days == 14


def test_files_of_unequal_periods_and_steps_beside_a_made_up_year(tmp_path):
    drawn = Scenario(prosumers=(*STREET.prosumers, Prosumer("new", kind="solar")))
    oak = table(tmp_path / "Oak_House.csv", {"kWh": lambda t: 1}, first=3)
    other = table(tmp_path / "m7.csv", {"Power (kW)": lambda t: 3}, minutes=15)
    done = readings(fill_year(drawn, year=2021).scenario, oak, other, match={"m7.csv": "elm:generation"})
    made = done.scenario
    assert made.start == "2024-05-06 00:00" and "fill" in done.notes[-1]
    assert (net(made, "1")[: 17 * 24], net(made, "elm")[: 17 * 24]) == ([2] * 408, [-3] * 408)
    assert sum(series.values(made, made.prosumer("new").household.demand, range(8760))) == pytest.approx(3500)


def test_one_meter_s_file_is_not_taken_for_several_members():
    paths = list((ROOT / "tests/samples/series").glob("*.csv"))
    assert paths and [path.name for path in paths if are_of_several(STREET, [path])] == []


def test_new_readings_reach_a_variant_that_only_added_a_battery(tmp_path):
    file = readings(STREET, table(tmp_path / "old.csv", {"Oak House kWh": lambda t: 1})).scenario
    stored = replace(file.prosumer("1").household, battery=Battery(5, 0))
    file = replace(file, variants=(Variant("Battery", prosumers=(ProsumerChange("1", household=stored),)),))
    file = readings(file, table(tmp_path / "new.csv", {"Oak House kWh": lambda t: 2}, first=30)).scenario
    assert variants.resolve(file, 1).prosumer("1").household == replace(
        file.prosumer("1").household, battery=Battery(5, 0)
    )
    assert year(file).days == 14


@pytest.mark.parametrize("title", ["Total kWh", "Sum (kWh)", "Verbrauch gesamt kWh", "Total PV kWh"])
def test_a_total_is_not_added_as_a_member(tmp_path, title):
    columns = {"Oak kWh": lambda t: 1, "Elm total kWh": lambda t: 2, title: lambda t: 3}
    filled = readings(Scenario(), table(tmp_path / "street.csv", columns, days=2), add=True)
    assert [each.name for each in filled.scenario.prosumers if each.household] == ["Oak", "Elm"]
    assert f"Left out as a total of the members: {title}." in filled.notes


def test_a_member_with_few_readings_says_so_in_its_source(tmp_path):
    columns = {"Oak House kWh": lambda t: 1, "elm kWh": lambda t: 2 if t.day < 9 else ""}
    filled = readings(STREET, table(tmp_path / "street.csv", columns)).scenario
    assert ["made up" in filled.prosumer(id).household.source for id in ("1", "elm")] == [False, True]


def test_a_variant_without_the_roof_stays_without_and_is_named(tmp_path):
    def path(name, amount):
        return table(tmp_path / name, {"elm kWh": lambda t: amount, "elm PV kWh": lambda t: 3 * amount})

    file = readings(STREET, path("old.csv", 1)).scenario
    bare = replace(file.prosumer("elm").household, generation=None)
    file = replace(file, variants=(Variant("No roof", prosumers=(ProsumerChange("elm", household=bare),)),))
    filled = readings(file, path("new.csv", 2))
    assert set(net(filled.scenario, "elm")) == {-4}
    assert set(net(variants.resolve(filled.scenario, 1), "elm")) == {2}
    assert any("“No roof” keeps its own" in note for note in filled.notes)


@pytest.mark.parametrize(
    ("text", "several"),
    [
        ("Fra;Til;Forbruk;Kvalitet\n13.01.2025 00:00;13.01.2025 01:00;0,2;Avlest\n", False),
        ("Contador;Data;Hora;Consumo;Estado\n123456;2025/01/13;00:15;0,2;Real\n", False),
        ("Giorno," + ",".join(f"HE{n}" for n in range(1, 25)) + "\n2025-01-13" + ",0.2" * 24, False),
        ("Time,Oak,Elm\n2025-01-13 00:00,0.2,0\n2025-01-13 01:00,0.3,0\n", True),
    ],
)
def test_one_meters_columns_are_not_taken_for_members(text, several, tmp_path):
    (tmp_path / "table.csv").write_text(text)
    assert are_of_several(Scenario(), [tmp_path / "table.csv"]) == several


def test_a_unit_with_a_multiplier_is_asked_for():
    assert [unit_of(text) for text in ("Use (x1000 kWh)", "Use (kWh x 1000)", "Use (mW)", "Use (MW)")] == [
        None
    ] * 3 + ["MW"]


@pytest.mark.parametrize("sign", [1, -1])
def test_generation_counts_the_same_with_either_sign(tmp_path, sign):
    columns = {
        "Oak House demand (kWh)": lambda t: 1,
        "Oak House solar (kWh)": lambda t: sign * 3 * (t.hour == 12),
    }
    scenario = readings(STREET, table(tmp_path / "m.csv", columns, days=2, minutes=60)).scenario
    assert net(scenario, "1")[11:14] == [1, -2, 1]
