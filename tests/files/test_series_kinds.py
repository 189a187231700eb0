"""Each kind of export: a sample file, and the same kind as another country or vendor writes it."""

import json
import shlex
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest

from ceap_gui import Prosumer, Scenario, ScenarioError, Units, load, read_series, save, with_profile
from ceap_gui.cli.main import main
from ceap_gui.files.series import conversion, dated
from ceap_gui.files.series.conversion import Pick
from ceap_gui.files.series.series_file import listed_values
from ceap_gui.files.series.sniffing import looks_like_series
from tests.support import SAMPLES

FILES = SAMPLES / "series"
RIGHT = json.loads((FILES / "right.json").read_text())
START, HOUR, QUARTER = datetime(2026, 2, 13), timedelta(hours=1), timedelta(minutes=15)
DAY = [n * 7 % 11 + 0.25 for n in range(24)]
TOTALS = np.cumsum([0, *DAY]).tolist()


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        (tmp_path / "m.csv").write_text("\n".join(lines), "utf-8")
        return read_series(tmp_path / "m.csv", **options)

    return read


def rows(line, values=DAY, start=START, step=HOUR):
    return [line(start + n * step, value) for n, value in enumerate(values)]


def iso(title, values, **where):
    return [f"Time,{title}", *rows(lambda t, v: f"{t},{'' if v is None else v}", values, **where)]


def comma(value):
    return str(value).replace(".", ",")


def used(file, column=None):
    return listed_values(conversion.amounts(conversion.named(file, column), file.slot_hours)[0])


@pytest.mark.parametrize("name", RIGHT)
def test_samples(name, tmp_path):
    right, file = RIGHT[name], read_series(FILES / name)
    series = next((each for each in file.series if each.parts), file.series[0])
    assert used(file, series.name) == pytest.approx(right["values"])
    assert file.slot_hours == pytest.approx(right["slot_hours"])
    assert (series.start, series.unit) == (right.get("start", series.start), right.get("unit", "kWh"))
    assert len({each.name for each in file.series}) == right.get("series_count", len(file.series))
    assert series.running_total == name.startswith("running")
    assert looks_like_series(FILES / name)
    if "profile_flags" in right:
        path = str(tmp_path / "s.json")
        save(Scenario(units=Units("kWh", "c€"), prosumers=[Prosumer("a")]), path)
        flags = shlex.split(right["profile_flags"])
        assert main(["profile", path, str(FILES / name), "--prosumer", "a", "-o", path, *flags]) == 0
        home = load(path).prosumers[0].household
        assert (home.buy_price if "buy_price" in flags else home.net_demand) == pytest.approx(
            right["profile_values"]
        )


def test_24_00_in_a_workbook(tmp_path):
    assert read_series(FILES / "meter_2400.xlsx").series == read_series(FILES / "meter_2400.csv").series
    book = openpyxl.Workbook()
    for row in (["Dag", "Tijd", "kWh"], *([START, (n + 1) * HOUR, v] for n, v in enumerate(DAY))):
        book.active.append(row)
    book.active.cell(1_048_576, 9).number_format = "0.00"
    book.save(tmp_path / "m.xlsx")
    (series,) = read_series(tmp_path / "m.xlsx").series
    assert (series.start, series.values) == (START.isoformat(), DAY)


def block(caption, values):
    return [caption, "Start,Usage (kWh)", *rows(lambda t, v: f"{t:%m/%d/%Y %I:%M %p},{v}", values), ""]


DRESSES = {
    "register": [
        "Zeit;Zählerstand 1.8.0 [kWh]",
        *rows(lambda t, v: f"{t:%d.%m.%Y %H:%M};{comma(v + 48000)}", TOTALS),
    ],
    "register from 0": iso("Opwek kWh", TOTALS),
    "hour ranges": ["Data;Ora;kWh", *rows(lambda t, v: f"{t:%d/%m/%Y};{t.hour}-{t.hour + 1};{comma(v)}")],
    "french hours": ["Date;Conso (kWh)", *rows(lambda t, v: f"{t:%d/%m/%Y %H}h-{t + HOUR:%H}h;{comma(v)}")],
    "range like an offset": ["Tid,kWh", *rows(lambda t, v: f"{t:%Y-%m-%d %H:%M}-{t + HOUR:%H:%M},{v}")],
    "ids": ["MPAN,Konto,Time,kWh", *rows(lambda t, v: f"1200023305967,88123456,{t},{v}")],
    "row numbers": [",Time,kWh", *rows(lambda t, v: f"{t.hour},{t},{v}")],
    "tariff columns": [
        "Zeit;Bezug HT (kWh);Bezug NT (kWh)",
        *rows(lambda t, v: f"{t};{v};" if t.hour > 6 else f"{t};;{v}"),
    ],
    "tariff registers": [
        "time,Import T1 kWh,Import T2 kWh",
        *rows(lambda t, v: f"{t},{900 + min(v, TOTALS[7])},{700 + max(v, TOTALS[7])}", TOTALS),
    ],
    "units row": [
        "Anlage 7",
        "Datum;Ertrag",
        "[dd.MM.yyyy];[kWh]",
        *rows(lambda t, v: f"{t:%d.%m.%Y %H:%M};{comma(v)}"),
    ],
    "totals": ["Datum;kWh", *rows(lambda t, v: f"{t};{v}"), f"Totaal;{sum(DAY)}", "Gemiddelde;5"],
    "unit above": [
        "Potencia contratada;4,6 kW",
        "Unidad;kWh",
        "Desde;13/02/2026",
        "Fecha;Valor",
        *rows(lambda t, v: f"{t};{v}"),
    ],
    "units in cells": [
        "Time;Used",
        *rows(lambda t, v: f"{t};{v * 1000:.0f} Wh" if v < 1 else f"{t};{comma(v)} kWh"),
    ],
    "serials": ["Datum;kWh", *rows(lambda t, v: f"{comma(round(46066 + t.hour / 24, 5))};{comma(v)}")],
    "serials apart": ["Date,Time,kWh", *rows(lambda t, v: f"46066,{t.hour / 24},{v}")],
    "midnight closes the day": ["Data;Hora;kWh", *rows(lambda t, v: f"{t:%Y/%m/%d};{t + HOUR:%H:%M};{v}")],
    "ends in dutch": ["Tot;kWh", *rows(lambda t, v: f"{t + HOUR};{v}")],
    "finer later": [
        *iso("kWh", DAY[:12]),
        *rows(lambda t, v: f"{t},{v}", np.repeat(DAY[12:], 4) / 4, START + 12 * HOUR, QUARTER),
    ],
    "coarser later, by ends": [
        "End,kWh",
        *rows(lambda t, v: f"{t + QUARTER},{v}", np.repeat(DAY[:12], 4) / 4, START, QUARTER),
        *rows(lambda t, v: f"{t + HOUR},{v}", DAY[12:], START + 12 * HOUR),
    ],
    "unit in a label": ["Value,Type,End Time", *rows(lambda t, v: f"{v},Active Import (kW),{t + HOUR}")],
    "one zone name": ["MTU,kWh", *rows(lambda t, v: f"{t}{' (CET)' * (t.hour == 3)},{v}")],
    "nem12": [
        "200,6001,E1,E1,E1,N1,77,kWh,30,",
        f"300,20260213,{','.join(map(str, np.repeat(DAY, 2) / 2))},A,,,20260214010203,",
    ],
}


@pytest.mark.parametrize("name", DRESSES)
def test_second_dresses(read, name):
    file = read(DRESSES[name])
    scenario = with_profile(Scenario(prosumers=[Prosumer("a")]), ["a"], file, day=START.date())
    assert scenario.prosumers[0].household.net_demand == pytest.approx(DAY)


def test_blocks_are_told_apart_by_their_captions(read):
    file = read(block("Delivered", DAY) + block("Received", DAY[::-1]))
    assert (used(file, "Delivered"), used(file, "Received")) == (DAY, DAY[::-1])


@pytest.mark.parametrize(
    "top", [["Time,Price EUR/MWh"], ["Prices in EUR/MWh", "Time,SE1"], ["Prices (EUR/MWh)"]]
)
def test_a_price_keeps_its_currency(read, top):
    assert read([*top, *iso("", DAY)[1:]]).series[0].unit == "EUR/MWh"


def test_merged_headers(read):
    file = read(
        [",Oak,,Elm,", "Time,In,Out,In,Out", ",kWh,kWh,kWh,kWh", *rows(lambda t, v: f"{t},1,2,{v},4")]
    )
    assert used(file, "Elm In") == DAY


def test_nem12_with_void_readings_and_a_new_meter(read):
    lines = ["100,NEM12,202602150900,A,B", "200,6001,E1,E1,E1,N1,77,WH,30,", f"300,20260213,{'6,' * 48}V,,,,"]
    lines += ["400,1,2,N,,", "200,6001,E1,E1,E1,N1,78,WH,5,", f"300,20260214,{'1,' * 288}A,,,,", "900"]
    assert used(read(lines)) == [None, None, *[6] * 94]


def test_a_typical_year(read):
    def line(t, v):
        return f"{2007 + t.month * 5 % 11}{t:%m%d:%H%M},{v}"

    file = read(
        [
            "month,year",
            "1,2012",
            "time(UTC),G(h)",
            *rows(line, DAY * 365, datetime(2019, 1, 1)),
            "",
            "G(h): Sun (W/m2)",
        ]
    )
    assert (used(file), file.series[0].unit) == (DAY * 365, None)


@pytest.mark.parametrize(
    ("title", "values", "expected"),
    [
        ("kWh", [5120.4, 5121.2, 5121.7], True),
        ("Yield today (kWh)", TOTALS[:24] * 3, True),
        ("Price (EUR/MWh)", TOTALS, False),
        ("Prijs", TOTALS, False),
        ("Power (kW)", TOTALS, False),
        ("Solar (kWh)", [0, 0, 0, 0, 0, 0, 0.1, 0.4, 0.9, 1.5, 1.9, 2.1], False),
        ("Reading (kWh)", [0] * 9 + [7, 7, 7] + [0] * 12, False),
        ("Reading (kWh)", DAY, False),
    ],
)
def test_what_is_a_running_total(read, title, values, expected):
    assert read(iso(title, values)).series[0].running_total == expected


def test_registers_that_drop_out_or_are_exchanged(read):
    readings = [9000 + total for total in TOTALS]
    assert sum(used(read(iso("kWh", [*readings[:5], 0, None, *readings[7:]])))) == pytest.approx(sum(DAY))
    for change in (-8990, -3000, 50_000):
        exchanged = readings[:10] + [reading + change for reading in readings[10:]]
        assert used(read(iso("kWh", exchanged))) == [*DAY[:9], None, *DAY[10:]]


def test_every_guess_can_be_corrected(read):
    morning = iso("kWh", [0, 0.5, 1.5, 3])
    assert "--running-total yes" in " ".join(read(morning).notes)
    assert used(read(morning, running_total=True)) == [0.5, 1, 1.5]
    assert used(read(iso("kWh", TOTALS), running_total=False)) == TOTALS
    assert read(morning, stamps="end").series[0].start == "2026-02-12T23:00:00"
    assert read(morning, time_zone="Asia/Tokyo").series[0].start == "2026-02-12T15:00:00+00:00"
    unitless = ["Time,Load", *DRESSES["finer later"][1:]]
    with pytest.raises(ScenarioError, match="--unit"):
        read(unitless)
    assert used(read(unitless, unit="kW"))[12:] == [value / 4 for value in DAY[12:]]
    with pytest.raises(ScenarioError, match="row 4: the clocks of Europe/Rome skip"):
        read(iso("kWh", DAY, start=datetime(2026, 3, 29)), time_zone="Europe/Rome")


def test_a_reading_without_a_date_is_not_taken_for_a_total(read):
    with pytest.raises(ScenarioError, match=r"row 26.*not a date"):
        read([*iso("kWh", DAY), ",3"])


@pytest.mark.parametrize("zone", ["Europe/Paris", "Europe/Lisbon", "America/Denver", "Australia/Sydney"])
@pytest.mark.parametrize("dress", ["start", "end", "end by the old clock", "name", "offset"])
def test_a_year_of_clock_changes(read, zone, dress):
    def line(moment, value):
        start, end = (each.astimezone(ZoneInfo(zone)) for each in (moment, moment + HOUR))
        stamp = {"end": end, "end by the old clock": start + HOUR}.get(dress, start)
        suffix = {"name": " %Z", "offset": "%z"}.get(dress, "")
        return f"{stamp:%Y-%m-%d %H:%M{suffix}},{value}"

    first = datetime(2026, 1, 1, tzinfo=ZoneInfo(zone)).astimezone(UTC)
    file = read(["Time,kWh", *rows(line, DAY * 365, first)])
    placed = dated.placed(Scenario(time_zone=zone), file, Pick())
    assert used(file) == DAY * 365
    assert (placed.values.tolist(), placed.start) == (DAY * 365, datetime(2026, 1, 1))


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 29), 23), (date(2026, 10, 25), 25)])
def test_hours_numbered_through_a_clock_change(read, day, hours):
    lines = [f"{day};{n + 1};{n % 3}" for n in range(hours)] + [f"{day + timedelta(1)};1;9"]
    assert used(read(["Fecha;Hora;kWh", *lines])) == [n % 3 for n in range(hours)] + [9]


def test_placing_converts_bridges_and_tells(read):
    values = [1000, None, 3000, None, None, None, 500, 400]
    file = read(iso("W", values, start=START.replace(tzinfo=UTC)))
    placed = dated.placed(Scenario(slot_hours=0.5, time_zone="Europe/Oslo"), file, Pick())
    assert placed.start == START + HOUR
    assert listed_values(placed.values)[::2] == pytest.approx(
        [0.5, 0.5 + 1 / 3, 1.5, None, None, None, 0.25, 0.2]
    )
    assert "bridged: 2 slots" in placed.notes[1] and "6 slots" in placed.notes[2]


def test_the_command_questions_an_implausible_total(capsys):
    assert main(["series", str(FILES / "running-total.csv"), "--running-total", "no"]) == 0
    assert "kWh a day; a home uses" in capsys.readouterr().out
    assert main(["series", str(FILES / "running-total.csv"), "--json"]) == 0
    series = json.loads(capsys.readouterr().out)["series"][0]
    assert (series["running_total"], series["values"][0]) == (True, 5120.4)


def test_a_list_of_members_is_no_series(tmp_path):
    (tmp_path / "m.csv").write_text(
        "Id,Name,Joined\n" + "".join(f"{n},A,2026-01-0{n}\n" for n in range(1, 6))
    )
    assert not looks_like_series(tmp_path / "m.csv") and not looks_like_series(tmp_path / "none.csv")
