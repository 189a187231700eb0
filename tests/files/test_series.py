import random
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from ceap_gui import Prosumer, Scenario, ScenarioError, Units, read_series, with_profile
from tests.support import SAMPLES, data_file

START, HOUR = datetime(2026, 2, 13), timedelta(hours=1)
VALUES = [n * 7 % 11 + 0.25 for n in range(48)]


@pytest.fixture
def read(tmp_path):
    def read(lines, encoding="utf-8", **options):
        (tmp_path / "m.csv").write_text("\n".join(lines), encoding)
        return read_series(tmp_path / "m.csv", **options)

    return read


def rows(line, start=START, values=VALUES):
    return [line(start + n * HOUR, value) for n, value in enumerate(values)]


def days(header, line):
    return [header, *(line(START + timedelta(days=d), VALUES[24 * d : 24 * d + 24]) for d in range(2))]


def comma(value):
    return str(value).replace(".", ",")


LAYOUTS = {
    "iso": ["Time,Load", *rows(lambda t, v: f"{t.isoformat()},{v}")],
    "headless": rows(lambda t, v: f"{t:%Y/%m/%d %H:%M}\t{v}"),
    "german, newest first": [
        "Zähler 12",
        "",
        "Datum;Uhrzeit;Wert",
        *rows(lambda t, v: f"{t:%d.%m.%y;%H:%M};{comma(v)}")[::-1],
        "Summe;;9",
    ],
    "american": [
        "Date,Start Time,End Time,Usage,Units",
        *rows(lambda t, v: f"{t:%m/%d/%Y,%I:%M %p},{t + HOUR:%I:%M %p},{v},kWh"),
    ],
    "month names": ["When,Load", *rows(lambda t, v: f'"{t:%a, %b %d, %Y %H:%M}",{v}')],
    "day and month name": ["When,Load", *rows(lambda t, v: f"{t:%d-%b-%Y %H:%M:%S},{v}")],
    "ends": ["Time,Load", *rows(lambda t, v: f"{t + HOUR:%Y-%m-%d %H:%M},{v}")],
    "ranges": ["MTU,Price", *rows(lambda t, v: f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M},{v}")],
    "from and to": ["From,To,Load", *rows(lambda t, v: f"{t:%Y-%m-%d %H:%M},{t + HOUR:%Y-%m-%d %H:%M},{v}")],
    "numbered hours": ["Fecha;Hora;Consumo", *rows(lambda t, v: f"{t:%d/%m/%Y};{t.hour + 1};{comma(v)}")],
    "compact": ["Time,Load", ",kWh", *rows(lambda t, v: f"{t:%Y%m%d%H%M},{v}")],
    "wide starts": days(
        "Date," + ",".join(f"{h}:00" for h in range(24)), lambda t, v: f"{t:%Y-%m-%d},{','.join(map(str, v))}"
    ),
    "wide ends": days(
        "Date," + ",".join(f"{h + 1:02}:00" for h in range(24)) + ",Total",
        lambda t, v: f"{t:%Y%m%d},{','.join(map(str, v))},9",
    ),
    "wide numbers": days(
        "Day;" + ";".join(f"H{h + 1}" for h in range(24)),
        lambda t, v: f"{t:%d/%m/%Y};{';'.join(map(comma, v))}",
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts_read_alike(read, name):
    file = read(LAYOUTS[name], "cp1252")
    assert file.slot_hours == 1
    assert [(series.start, series.values) for series in file.series] == [(START.isoformat(), VALUES)]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Date", "Time", "Load [W]"], *rows(lambda t, v: [t.date(), t.time(), v])):
        book.active.append(row)
    book.save(tmp_path / "m.xlsx")
    (series,) = read_series(tmp_path / "m.xlsx").series
    assert (series.unit, series.start, series.values) == ("W", START.isoformat(), VALUES)


@pytest.mark.parametrize("header", ["Load (kWh)", "load_kwh", "Load K Wh", "LOAD [KW H]", "LoadKWh"])
def test_a_kilo_is_never_dropped(read, header):
    assert read([f"Time,{header}", *LAYOUTS["iso"][1:]]).series[0].unit in ("kWh", None)


def test_labels_make_series_and_offsets_are_followed(read):
    lines = [
        line for area in ("N", "S") for line in rows(lambda t, v, a=area: f"{t.isoformat()}+01:00,{a},{v}")
    ]
    file = read(["Time,Area,Price (EUR/MWh)", *lines])
    assert [(s.name[0], s.unit, s.start) for s in file.series] == [
        (a, "EUR/MWh", "2026-02-12T23:00:00+00:00") for a in "NS"
    ]


def test_clock_changes_gaps_and_repeats(read):
    def hours(day, *hours):
        return [f"2026-{day} {hour:02}:00,{n}" for n, hour in enumerate(hours)]

    assert read(hours("03-29", 0, 1, 3, 4)).series[0].values == [0, 1, 2, 3]
    assert read(hours("03-28", 0, 1, 3, 4)).series[0].values == [0, 1, None, 2, 3]
    assert read(hours("10-25", 0, 1, 2, 2, 3)).series[0].values == [0, 1, 2, 3, 4]
    with pytest.raises(ScenarioError, match="row 4: 2026-10-24 02:00 is also in row 3"):
        read(hours("10-24", 0, 1, 2, 2, 3, 4))


def test_it_asks_rather_than_guesses(read):
    one_day = rows(lambda t, v: f"{t:%d/%m/%Y %H:%M},{v}", datetime(2026, 2, 1), VALUES[:24])
    with pytest.raises(ScenarioError, match="--date-order"):
        read(one_day)
    file = read(one_day, date_order="mdy")
    assert file.series[0].start == "2026-01-02T00:00:00"
    with pytest.raises(ScenarioError, match="--unit"):
        with_profile(Scenario(prosumers=[Prosumer("a")]), ["a"], file, day=START.date())
    with pytest.raises(ScenarioError, match=r"row 3, column B.*“oops” is not a number"):
        read([*one_day[:2], one_day[2].split(",")[0] + ",oops", *one_day[3:]], date_order="dmy")


@pytest.mark.parametrize("slot_hours", [0.25, 1, 1.5, 6])
def test_resampling_conserves_energy_and_averages_prices(read, slot_hours):
    scenario, file = (
        Scenario(slot_hours=slot_hours, units=Units("kWh", "c€"), prosumers=[Prosumer("a")]),
        read(LAYOUTS["iso"]),
    )

    def day(field, unit):
        changed = with_profile(scenario, ["a"], file, field=field, unit=unit, day=date(2026, 2, 14))
        return getattr(changed.prosumers[0].household, field)

    assert sum(day("net_demand", "W")) == pytest.approx(sum(VALUES[24:]) / 1000)
    assert sum(day("buy_price", "EUR/MWh")) * slot_hours == pytest.approx(sum(VALUES[24:]) / 10)


@pytest.mark.parametrize("minutes", [15, 30, 120])
@pytest.mark.parametrize(("unit", "kwh_a_day"), [("kW", 48), ("W", 0.048), ("MW", 48_000)])
def test_a_power_counts_for_as_long_as_its_slot(read, minutes, unit, kwh_a_day):
    times = [START + timedelta(minutes=minutes * n) for n in range(2 * 1440 // minutes)]
    file = read([f"Time,Load ({unit})", *(f"{time.isoformat()},2" for time in times)])
    scenario = with_profile(Scenario(prosumers=[Prosumer("a")]), ["a"], file, day=START.date())
    assert sum(scenario.prosumers[0].household.net_demand) == pytest.approx(kwh_a_day)


def test_any_mangled_file_ends_in_a_result_or_a_clear_error(read):
    rng, outcomes = random.Random(1), set()
    bits = [*',;:-/."\n0', "9999", "24:00", "1e999", "0000", "pm", "+25:00", "\t", "31", "²"]
    for _ in range(500):
        text = "\n".join(rng.choice([*LAYOUTS.values()])[:8])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(bits) + text[at + rng.randint(0, 4) :]
        try:
            outcomes.add(bool(read([text]).series))
        except ScenarioError:
            outcomes.add(False)
    assert outcomes == {True, False}


def test_the_sample_less_its_solar():
    file = read_series(SAMPLES / "meter.csv")
    scenario = with_profile(
        Scenario(prosumers=[Prosumer("a")]),
        ["a"],
        file,
        column="used",
        minus="solar",
        minus_factor=2,
        day=date(2026, 3, 13),
    )
    assert scenario.prosumers[0].household.net_demand[12] == 1.0 - 2 * 2.5


@pytest.mark.parametrize(
    ("name", "hours", "start", "count", "sums"),
    [
        ("meters/ausgrid-customer12", 0.5, "2011-07-01T00", 17568, [11876.738, 2592.808]),
        ("meters/ausgrid-wide-3-days", 0.5, "2012-07-01T00", 144, [26.221, 50.714, 29.775]),
        ("meters/enphase-hourly", 1, "2022-10-12T00", 16296, [10254891, 10014152, 6011457, 5770718]),
        ("meters/enel-wide-15min", 0.25, "2024-09-01T00", 2880, [269.281]),
        ("prices/energinet-dk2", 1, "2024-08-28T22", 1681, [964409.01, 76.9117 * 1681]),
    ],
)
def test_real_exports(name, hours, start, count, sums):
    file = read_series(data_file(f"data/{name}.csv"))
    assert file.slot_hours == hours and all(
        s.start.startswith(start) and len(s.values) == count for s in file.series
    )
    assert [sum(series.values) for series in file.series] == pytest.approx(sums, rel=1e-6)
