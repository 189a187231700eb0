from ceap_gui import load
from ceap_gui.model.following import origin_of
from ceap_gui.ui.bidding.dialog import DeriveDialog
from tests.support import ROOT, grid


def test_a_made_up_household_gets_an_offer_in_one_undoable_step(user):
    user.start_from(grid({"a": [(0, 0, 0, 0)]}))
    before = user.scenario
    user.click("a")
    user.press("Ctrl+M")
    dialog = user.window.findChild(DeriveDialog)
    dialog.forecast.change(method="past-days")
    dialog.household.show_page("Battery")
    efficiency = dialog.household.battery.fields["efficiency"]
    for text, complaint in (("7", True), ("0,9", False)):
        efficiency.line.setText(text)
        efficiency.line.setModified(True)
        assert bool(efficiency.commit_typing()) == complaint
    user.until(dialog.ok.isEnabled)
    assert user.scenario == before
    user.click_button("Apply", dialog)
    derived = user.scenario.prosumer("a")
    assert len(derived.offer) > 1 and origin_of(user.scenario, derived) == "forecast" and not derived.meter
    assert derived.household.battery.efficiency == 0.9 and "Made-up" in derived.household.source
    user.refocus()
    user.press("Ctrl+Z")
    assert user.scenario == before


def test_next_slot_moves_on_clears_again_and_can_be_undone(user):
    user.start_from(load(ROOT / "resources" / "examples" / "derived-offers.json"))
    before, first = user.scenario, user.result()
    user.press("Ctrl+Return")
    user.until(lambda: user.scenario != before)
    assert {len(p.household.forecast.settled) for p in user.scenario.prosumers if p.household} == {1}
    assert user.window.time_strip.time.text() == "13:00–14:00"
    assert user.result().welfare != first.welfare
    user.press("Ctrl+Z")
    assert user.scenario == before
