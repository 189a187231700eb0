"""A year without readings."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from ceap_gui import Household, Prosumer, Roof, Scenario, ScenarioError, Units, Use, fill_year, replace
from ceap_gui.model import series


def street(*households, **settings):
    return Scenario(
        prosumers=tuple(Prosumer(f"h{n}", household=h) for n, h in enumerate(households)), **settings
    )


def home(**parts):
    return Household(buy_price=30, sell_price=8, **parts)


def values(scenario, field, number=0):
    value = getattr(scenario.prosumers[number].household, field)
    return np.array(series.values(scenario, value, range(scenario.clock.slots)))


def sun(**roof):
    return values(fill_year(street(home(roof=Roof(1, **roof))), year=2025).scenario, "generation")


@pytest.mark.parametrize("slot_hours, energy, yearly", [(1, "kWh", 9000), (0.25, "MWh", 9), (24, "Wh", 9e6)])
def test_each_type_sums_to_its_year_in_any_units(slot_hours, energy, yearly):
    uses = [Use(yearly, type, heat_pump=True, car=True) for type in ("family", "shop", "school", "farm")]
    drawn = street(*(home(use=use, roof=Roof(9)) for use in uses), slot_hours=slot_hours, units=Units(energy))
    made = fill_year(drawn, year=2024, time_zone="Europe/Berlin").scenario
    assert made.clock.slots * slot_hours == 366 * 24
    assert [values(made, "demand", n).sum() for n in range(4)] == pytest.approx([yearly] * 4)
    assert 0.9 < values(made, "generation").sum() / yearly < 1.15
    assert "made-up weather" in made.prosumers[0].household.source
    assert fill_year(made).scenario == made


@pytest.mark.parametrize(
    "latitude, low, high", [(60, 750, 1000), (52, 900, 1100), (40, 1350, 1700), (-34, 1400, 1750)]
)
def test_yields_are_plausible(latitude, low, high):
    assert low < sun(latitude=latitude).sum() < high


@pytest.mark.parametrize("latitude, pole", [(48, 0), (-40, 180)])
def test_direction_and_season(latitude, pole):
    best, east, west, worst = (sun(latitude=latitude, direction=d) for d in (None, 90, 270, pole))
    assert 0.75 < east.sum() / best.sum() < 0.88 and 0.45 < worst.sum() / best.sum() < 0.7
    assert east.reshape(-1, 24).sum(0).argmax() < 12 <= west.reshape(-1, 24).sum(0).argmax()
    assert (best[:744].sum() > best[4344:5088].sum()) == (latitude < 0)


def test_homes_differ_but_share_profiles():
    made = fill_year(Scenario(prosumers=tuple(Prosumer(str(n), kind="solar") for n in range(30)))).scenario
    assert len({values(made, "demand", n).tobytes() for n in range(30)}) == 30 and len(made.profiles) == 5


def test_readings_are_kept_and_completed():
    drawn = street(home(demand={"meter": 1}), start="2025-03-01 00:00", profiles={"meter": [2.0] * 240})
    made, notes = fill_year(drawn)
    demand = values(made, "demand")
    assert len(demand) == 8760 and (demand[:240] == 2).all() and 1.4 < demand.mean() < 2.6
    assert "97% of the period made up" in " ".join(notes)
    with pytest.raises(ScenarioError, match="fix the year"):
        fill_year(drawn, year=2020)


def test_a_pvgis_file_replaces_the_weather(tmp_path):
    hours = [datetime(2019, 1, 1) + timedelta(hours=n) for n in range(8760)]
    head = "Latitude (decimal degrees):\t48.1\nLongitude (decimal degrees):\t14.2\n\n"
    head += "Nominal power of the PV system (c-Si) (kWp):\t2.0\ntime,P,G(i),T2m,Int\n"
    rows = [f"{hour:%Y%m%d:%H}10,{1000.0 * (hour.hour == 10)},0.0,5.0,0.0" for hour in hours]
    (path := tmp_path / "pvgis.csv").write_text(head + "\n".join(rows) + "\n\nP: PV system power (W)\n")
    made = fill_year(street(home(roof=Roof(4))), year=2024, time_zone="Europe/Vienna", pvgis=path).scenario
    made_kwh = values(made, "generation")
    assert made_kwh.sum() == pytest.approx(2 * 366) and made_kwh[11] == pytest.approx(2)
    assert made.prosumers[0].household.source == "Solar: pvgis.csv" and len(made.profiles) == 1
    doubled = replace(made.prosumers[0], household=made.prosumers[0].household.with_kwp(8))
    assert values(replace(made, prosumers=(doubled,)), "generation")[11] == pytest.approx(4)
