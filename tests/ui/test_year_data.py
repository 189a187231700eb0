from datetime import datetime

import pytest

from ceap_gui import Link, Prosumer, Scenario
from ceap_gui.model import series
from ceap_gui.model.selection import Selection
from ceap_gui.ui.dialogs.readings_dialog import ReadingsDialog
from ceap_gui.ui.dialogs.series_dialog import SeriesDialog
from ceap_gui.ui.dialogs.year_dialog import YearDialog
from tests.files.test_member_readings import net, table

STREET = Scenario(
    prosumers=(
        Prosumer("oak", kind="solar", position=(0, 0)),
        Prosumer("elm", kind="household", position=(200, 0)),
    ),
    links=(Link("oak", "elm", 5),),
)


def give_a_year(user):
    user.start_from(STREET)
    user.window.markets.show("year")
    user.click_button("Give Everyone a Year")
    dialog = user.window.findChild(YearDialog)
    dialog.zone.setText("Australia/Sydney")
    dialog.year.setText("2024")
    assert dialog.latitude.text() == "-33.9"
    dialog.ok.click()
    user.until(lambda: user.scenario.start)
    user.refocus()
    user.document.select(Selection.of(["oak", "elm"]))
    return user.window.side.household


def total(user, id, field):
    return sum(
        series.values(user.scenario, getattr(user.scenario.prosumer(id).household, field), range(8784))
    )


def test_a_street_gets_a_year_and_is_described(user):
    panel = give_a_year(user)
    assert (
        user.document.history.count() == 1 and user.scenario.prosumer("oak").household.roof.latitude == -33.9
    )
    panel.show_page("Year")
    before, fields = total(user, "oak", "generation"), panel.year.fields
    user.fill(fields["yearly"], "8000")
    user.click_button("Heat pump", panel)
    user.fill(fields["kwp"], "10")
    assert (
        total(user, "elm", "demand") == pytest.approx(8000)
        and user.scenario.prosumer("elm").household.use.heat_pump
    )
    assert [total(user, id, "generation") for id in ("oak", "elm")] == pytest.approx([2 * before] * 2)
    user.fill(fields["direction"], "South-West")
    assert total(user, "oak", "generation") < 1.6 * before
    user.fill(fields["tilt"], "100")
    assert "0 to 90" in fields["tilt"].complaint.text()
    user.press("Esc")
    user.document.history.setIndex(0)
    assert not user.document.file.profiles and not user.scenario.start


def test_three_kinds_of_tariff_for_many_over_a_year(user, tmp_path):
    panel = give_a_year(user)
    panel.show_page("Tariff")

    def buying(*moment):
        slot = user.scenario.clock.slot_at(datetime(2024, *moment))
        return {
            series.tariff(user.scenario, p.household, range(slot, slot + 1))[0][0]
            for p in user.scenario.prosumers
        }

    user.fill(panel.tariff.fields["price"], "20")
    assert buying(12, 31, 23) == {20}
    for name, text in (("peak_price", "35"), ("peak_from", "7"), ("peak_to", "22")):
        user.fill(panel.tariff.fields[name], text)
    assert [buying(month, 9, hour) for month in (1, 7) for hour in (6, 7)] == [{20}, {35}] * 2
    path = table(tmp_path / "spot.csv", {"Price (EUR/MWh)": lambda t: 10 * t.month}, 366, -126, 60)
    dialog = SeriesDialog(user.window, user.document, path, "prices")
    dialog.open()
    user.until(dialog.ok.isEnabled)
    dialog.ok.click()
    user.refocus()
    user.fill(panel.tariff.fields["buy_margin"], "15")
    assert (buying(1, 1, 0), buying(12, 31, 23)) == ({16}, {27})


def test_an_empty_window_and_a_dropped_table_suffice(user, tmp_path):
    user.start_from(Scenario())
    columns = {
        "Oak (kWh)": lambda t: 1,
        "Oak PV (kWh)": lambda t: 3,
        "Elm (kWh)": lambda t: 2,
        "Spare (kWh)": lambda t: 9,
    }
    user.window.sources.open_or_import([table(tmp_path / "members.csv", columns)])
    dialog = user.window.findChild(ReadingsDialog)
    user.until(dialog.ok.isEnabled)
    dialog.members[3].setCurrentIndex(0)
    dialog.members[3].activated.emit(0)
    user.until(dialog.ok.isEnabled)
    assert "Matched nobody: Spare" in dialog.summary.toPlainText()
    dialog.ok.click()
    nets = {p.name: set(net(user.scenario, p.id)) for p in user.scenario.prosumers if p.household}
    assert nets == {"Oak": {-2}, "Elm": {2}} and len(user.scenario.links) == 2
    assert user.document.history.count() == 1
