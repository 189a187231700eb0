from ceap_gui import load
from ceap_gui.ui.bidding.dialog import DeriveDialog
from tests.support import ROOT, grid


def test_a_made_up_household_gets_an_offer_in_one_undoable_step(user):
    user.start_from(grid({"a": [(0, 0, 0, 0)]}))
    before = user.scenario
    user.click("a")
    user.press("Ctrl+M")
    dialog = user.window.findChild(DeriveDialog)
    dialog.form.method.setCurrentIndex(1)
    user.until(dialog.ok.isEnabled)
    dialog.form.lines["efficiency"].setText("7")
    dialog.form.lines["efficiency"].editingFinished.emit()
    assert not dialog.ok.isEnabled() and "efficiency" in dialog.message.text()
    dialog.form.lines["efficiency"].setText("0,9")
    dialog.form.lines["efficiency"].editingFinished.emit()
    user.until(dialog.ok.isEnabled)
    user.click_button("Apply", dialog)
    derived = user.scenario.prosumer("a")
    assert (
        len(derived.offer) > 1
        and derived.meter.battery.efficiency == 0.9
        and "Made-up" in derived.meter.source
    )
    user.refocus()
    user.press("Ctrl+Z")
    assert user.scenario == before


def test_next_slot_moves_on_clears_again_and_can_be_undone(user):
    user.start_from(load(ROOT / "resources" / "examples" / "derived-offers.json"))
    before, first = user.scenario, user.result()
    user.press("Ctrl+Return")
    user.until(lambda: user.scenario != before)
    assert all(len(p.meter.settled) == 1 for p in user.scenario.prosumers if p.meter)
    assert user.result().welfare != first.welfare
    user.press("Ctrl+Z")
    assert user.scenario == before
