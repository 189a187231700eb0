from ceap_gui import solve
from tests.files.test_grid_limits import simbench_file
from tests.ui.test_importing import dialog_for


def test_a_simbench_grid_comes_with_its_own_slot_and_a_tariff(user, tmp_path):
    dialog = dialog_for(user, simbench_file(tmp_path))
    assert list(dialog.fields) == ["supply", "feed_in", "slot"] and dialog.fields["slot"].line.text() == "0.5"
    user.click_button("Import", dialog)
    assert user.scenario.slot_hours == 0.5 and user.scenario.prosumer("1").household.buy_price == 30
    assert user.result().status == "optimal" and solve(user.scenario).traded == 1
