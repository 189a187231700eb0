"""Made-up exports whose dates, times or numbers come in an unusual dress."""

from datetime import datetime, timedelta

import pytest

from ceap_gui import Scenario, ScenarioError, read_series
from ceap_gui.files.member_tables import are_of_several
from ceap_gui.files.series.sniffing import looks_like_series

START, HOUR = datetime(2025, 1, 13), timedelta(hours=1)
VALUES = [n * 7 % 11 + 0.25 for n in range(48)]


@pytest.fixture
def written(tmp_path):
    def written(header, line, values=VALUES, step=HOUR, again=0):
        lines = [line(START + n * step, value) for n, value in enumerate(values)]
        (tmp_path / "m.csv").write_text("\n".join([header, *lines, *lines[len(lines) - again :]]), "utf-8")
        return tmp_path / "m.csv"

    return written


def closing(t):
    return f"{t:%d.%m.%Y} {t.hour + 1:02}:00"


DRESSES = {
    "split date": ("Year,Month,Day,Hour,kWh", lambda t, v: f"{t:%Y,%m,%d,%H},{v}"),
    "split, from 1": ("Dzień;Miesiąc;Rok;Godzina;kWh", lambda t, v: f"{t:%d;%m;%y};{t.hour + 1};{v}"),
    "split, with times": ("Jahr;Monat;Tag;Zeit;kWh", lambda t, v: f"{t:%Y;Januar;%d;%H:%M};{v}"),
    "split, mid-hour": ("Year,Month,Day,Hour,Minute,kW", lambda t, v: f"{t:%Y,%m,%d,%H},30,{v}"),
    "split, no year": ("Place,Denver\nMonth,Day,Hour,AC (W)", lambda t, v: f"{t:%m,%d,%H},{v}"),
    "split and whole": ("Time,Year,Month,Day,kWh", lambda t, v: f"{t},{t:%Y,%m,%d},{v}"),
    "date once": ("Datum;Zeit;kWh", lambda t, v: f"{'' if t.hour else t.date()};{t:%H:%M};{v}"),
    "daily totals": (
        "Datum;Zeit;kWh",
        lambda t, v: f"{t:%d.%m.%Y;%H:%M};{v}" + (f"\n{t:%d.%m.%Y};Summe;99.5" if t.hour == 23 else ""),
    ),
    "local time": ("time,local_time,kW", lambda t, v: f"{t - HOUR},{t},{v}"),
    "short year first": ("Date,kWh", lambda t, v: f"{t:%y-%m-%d %H:%M},{v}"),
    "short year last": ("Date,kWh", lambda t, v: f"{t:%d-%m-%y %H:%M},{v}"),
    "AM and PM apart": ("Date,Time,AM/PM,kWh", lambda t, v: f"{t:%m/%d/%Y,%I:%M,%p},{v}"),
    "last minutes": ("Time,kWh", lambda t, v: f"{t:%Y-%m-%d %H}:59,{v}"),
    "no colon": ("Date,Time,kWh", lambda t, v: f"{t:%Y-%m-%d,%H%M},{v}"),
    "no colon, ends": ("Date,Hour,kWh", lambda t, v: f"{t:%Y-%m-%d},{t.hour + 1}00,{v}"),
    "time first": ("Time,kWh", lambda t, v: f"{t:%H:%M %d/%m/%Y},{v}"),
    "de enero": ("Fecha;kWh", lambda t, v: f"{t:%d de enero de %Y %H:%M};{v}"),
    "name above": ("Name,Oak\nDate,Start,kWh", lambda t, v: f"{t:%Y-%m-%d,%H:%M},{v}"),
    "comma in the date": ("Start date;kWh", lambda t, v: f"{t:%b %d, %Y %I:%M %p};{v}"),
    "klo": ("Aika;kWh", lambda t, v: f"ma {t:%d.%m.%Y klo %H.%M};{v}"),
    "compact hour": ("Datum;kWh", lambda t, v: f"{t:%Y%m%d%H};{v}"),
    "browser": ("Date,kWh", lambda t, v: f"{t:%a %b %d %Y %X} GMT+0100 (Central European Standard Time),{v}"),
    "id as text": ("ESIID,Time,kWh", lambda t, v: f"'1044372000,{t},{v}"),
    "dollars": ("Time,Price ($/MWh)", lambda t, v: f"{t},${v}"),
    "euros": ("Zeit;Preis", lambda t, v: f"{t};{v} €".replace(".", ",")),
}


@pytest.mark.parametrize("dress", DRESSES)
def test_a_dress_reads_like_a_plain_file(dress, written):
    path = written(*DRESSES[dress])
    (series,) = read_series(path).series
    assert (series.values, series.times[0], series.times[-1]) == (VALUES, START, START + 47 * HOUR)
    assert looks_like_series(path)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Jahr;Monat;Tag;Stunde;Minute;kWh", lambda t, v: f"{t:%Y;%m;%d;%H;%M};{v}"),
        ("Date,Hour,Minute,kWh", lambda t, v: f"{t:%Y-%m-%d,%H,%M},{v}"),
        ("Date,Hour,Interval,Price", lambda t, v: f"{t.date()},{t.hour + 1},{t.minute // 15 + 1},{v}"),
    ],
)
def test_parts_of_an_hour(header, line, written):
    file = read_series(written(header, line, step=HOUR / 4))
    assert file.series[0].times[0] == START
    assert (file.slot_hours, [each.values for each in file.series]) == (0.25, [VALUES])


def test_a_split_date_that_does_not_exist_is_refused(written):
    with pytest.raises(ScenarioError, match="row 2: there is no such day"):
        read_series(written("Year,Month,Day,Hour,kWh", lambda t, v: f"2025,2,{t.day + 17},{t.hour},{v}"))


def test_the_parts_of_a_date_are_not_taken_for_members(written):
    path = written("Jahr;Monat;Tag;Stunde;Verbrauch kWh", lambda t, v: f"{t:%Y;%m;%d;%H};{v}")
    assert not are_of_several(Scenario(), [path])


def test_omie(written):
    file = read_series(written("MARGINALPDBC;", lambda t, v: f"{t:%Y;%m;%d};{t.hour + 1};1.5;{v};"))
    assert file.series[1][:4] == ("Spain (EUR/MWh)", "EUR/MWh", START.isoformat(), VALUES)


def test_a_day_given_twice_adds_no_slot(written):
    assert read_series(written("Time,kWh", lambda t, v: f"{t},{v}", again=24)).series[0].values == VALUES


def test_equal_date_columns_are_not_start_and_end(written):
    file = read_series(
        written("Datum;+A [kW];Datum;-A [kW]", lambda t, v: f"{closing(t)};{v};{closing(t)};0")
    )
    assert (file.series[0].times[0], file.series[0].values) == (START, VALUES)


def test_tables_side_by_side_with_other_times_are_refused(written):
    with pytest.raises(ScenarioError, match=r"column C.*side by side"):
        read_series(written("Time,A kWh,Time,B kWh", lambda t, v: f"{t},{v},{t + 72 * HOUR},{v}"))


@pytest.mark.parametrize(
    ("title", "others", "code", "right"),
    [
        ("kW", 2, -9999, None),
        ("kW", 2, 65535, None),
        ("Net (W)", -800, -999, -999),
        ("W", 5000, 9999, 9999),
        ("Price ($/MWh)", 2, -999.99, -999.99),
        ("Price ($/MWh)", "$2", "($5.50)", -5.5),
    ],
)
def test_an_odd_value(title, others, code, right, written):
    file = read_series(written(f"Time,{title}", lambda t, v: f"{t},{v}", [others, others, code, others]))
    assert file.series[0].values[2] == right
