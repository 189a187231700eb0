import math
from datetime import datetime, timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from ceap_gui import Household, Link, Prosumer, Scenario, load
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.files.series import dated
from ceap_gui.files.series.reader import Series
from ceap_gui.model import household_edits, series
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.selection import Selection
from ceap_gui.present.spot.oddities import find_problems
from ceap_gui.samples.readings import made_up_meter
from ceap_gui.ui.dialogs.series_dialog import SeriesDialog


def three_days():
    """The home has no reading at noon on the second day."""
    readings = [None if slot == 36 else 1.0 + slot // 24 for slot in range(72)]
    home = Household((), {"price": 1.0}, 8.0, demand={"meter": 1.0})
    return Scenario(
        start="2026-06-01 00:00",
        profiles=Profiles.of({"meter": readings, "price": [30.0] * 72}),
        prosumers=(
            Prosumer("home", household=home, follows=True),
            Prosumer("roof", household=Household((-2.0,) * 24, 30.0, 8.0), follows=True),
        ),
        links=(Link("home", "roof", None),),
    )


def demand(user):
    return series.net_demand(user.scenario, user.scenario.prosumer("home").household, range(72))


def test_one_day_of_a_profile_is_edited_and_the_others_stay(user):
    user.start_from(three_days())
    user.fill(user.window.time_strip.day, "2026-06-02")
    user.document.select(Selection.of(["home"]))
    panel = user.window.side.household
    panel.show_page("Table")
    assert panel.table.editor.table.cells[12][0] == "gap"
    user.click_cell(panel.table.editor.table, 0)
    QApplication.clipboard().setText("7\n8\n")
    user.press("Ctrl+V")
    assert demand(user)[23:27] == [1, 7, 8, 2] and demand(user)[48] == 3 and math.isnan(demand(user)[36])
    assert len(user.document.file.profiles) == 2


def test_dated_values_are_only_replaced_after_asking(user):
    user.start_from(three_days())
    user.document.select(Selection.of(["home"]))
    panel, before = user.window.side.household, user.scenario
    panel.typical.setFocus()
    user.press("Down")
    user.click_button("Keep Them")
    panel.show_page("Tariff")
    user.fill(panel.tariff.fields["price"], "5")
    assert user.scenario == before
    user.click_button("Replace Them")
    assert user.scenario.prosumer("home").household.buy_price == 5
    assert "above the 5" in panel.tariff.warning.text()


def test_a_market_solves_again_only_for_what_it_uses(user):
    user.start_from(three_days())
    strip, first = user.window.time_strip, user.result()
    strip.slider.setValue(3)
    assert user.market.clearing.result is first
    user.fill(strip.day, "2026-07-01")
    assert "outside the period" in strip.complaint.text()
    user.fill(strip.day, "2026-06-03")
    assert user.result() is not first and user.scenario.clock.now == 51
    user.press("Ctrl+1")
    spot = user.result()
    strip.slider.setValue(4)
    assert user.market.clearing.result is spot and spot.prosumers[0].net == 2
    user.document.show_moment(36)
    assert user.market.clearing.result is None
    assert any("no reading" in each.message for each in find_problems(user.scenario))


def test_rules_are_edits_and_stay_with_their_file(user):
    user.start_from(three_days())
    user.click_button("Ignore the links")
    assert user.document.file.rules.ignore_links and user.document.modified
    user.start_from(load(EXAMPLES / "two-players.json"))
    assert not user.market.ignore_links.isChecked()


def test_a_grid_connection_is_offered_and_offers_follow_until_typed(user):
    user.start_from(three_days())
    user.result()
    assert "retail energy is not counted" in user.window.results.banner.text("market")
    user.click_button("Add a Grid Connection")
    assert user.scenario.prosumers[-1].grid_connection and not find_problems(user.scenario)
    user.press("Ctrl+1")
    user.document.select(Selection.of(["home"]))
    origin = user.market.offer.origin.choice
    assert origin.currentText() == "Follows the household"
    assert not user.market.offer.rows.isVisible() and not user.market.sliders.sliders["price"].isVisible()
    origin.setCurrentIndex(origin.findText("Typed"))
    origin.activated.emit(origin.currentIndex())
    user.settle()
    user.click_cell(user.market.offer.rows.table, 0, 1)
    user.type("4\n")
    assert origin.currentText() == "Typed" and user.document.file.prosumer("home").offer[0].max == 4
    user.refocus()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert origin.currentText() == "Follows the household"
    user.document.select(Selection.of([user.scenario.prosumers[-1].id]))
    user.click_button("Grid connection", user.window.side)
    assert not user.scenario.prosumers[-1].is_grid_connection


def test_a_whole_file_is_read_by_date(user, tmp_path):
    path, start = tmp_path / "meter.csv", datetime(2026, 5, 30)
    rows = [f"{start + timedelta(minutes=30 * slot):%Y-%m-%d %H:%M},{1 + slot // 48}" for slot in range(240)]
    path.write_text("\n".join(["Time,Demand (kWh)", *rows]))
    user.start_from(three_days())
    user.document.select(Selection.of(["roof"]))
    user.answering(path)
    user.click_button("From file")
    dialog = user.window.findChild(SeriesDialog)
    user.until(dialog.ok.isEnabled)
    user.click_button("Use It", dialog)
    scenario = user.scenario
    assert (scenario.start, scenario.clock.slots) == ("2026-05-30 00:00", 120)
    assert series.net_demand(scenario, scenario.prosumer("roof").household, range(23, 25)) == [2, 4]
    assert demand(user)[48] == 1


def test_an_older_meter_becomes_the_household(user):
    scenario = three_days()
    metered = Prosumer("old", meter=made_up_meter(1.0))
    user.start_from(replace(scenario, prosumers=(*scenario.prosumers, metered)))
    user.document.select(Selection.of(["old"]))
    user.click_button("Use as Its Household")
    assert user.scenario.prosumer("old").household.battery and not user.scenario.prosumer("old").meter


def test_the_start_and_the_zone_are_typed(user):
    user.start_from(three_days())
    form = user.window.side.clock
    user.fill(form.zone, "madrid")
    assert "Europe/Madrid" in form.zone.complaint.text()
    user.fill(form.zone, "Europe/Madrid")
    user.fill(form.start, "")
    assert "need a start" in form.start.complaint.text()
    user.fill(form.start, "2026-10-25")
    assert len(user.scenario.clock.today) == 25


@pytest.mark.parametrize(("zone", "expected"), [("Europe/Madrid", [1, 2, 3, 5, 6]), ("", [1, 2, 4, 6])])
def test_an_hour_that_comes_twice_keeps_later_readings_at_their_time(zone, expected):
    times = [datetime(2026, 10, 25, hour) for hour in (0, 1, 2, 2, 3)]
    readings = Series("Meter", "kWh", "", [1, 2, 3, 5, 6], times)
    scenario = Scenario(start="2026-10-25 00:00", time_zone=zone)
    assert dated.on_clock(scenario, readings, 1.0, False) == (expected, times[0])


def test_a_daily_list_edited_on_a_short_day_stays_a_whole_day():
    scenario = replace(three_days(), start="2026-03-29 00:00", time_zone="Europe/Madrid")
    edited = household_edits.with_day(scenario, 0, ["roof"], "demand", [5.0] * 23)
    assert edited.prosumer("roof").household.net_demand == (5, 5, -2, *[5] * 21)
