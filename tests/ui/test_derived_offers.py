from ceap_gui import load
from ceap_gui.model.following import origin_of
from ceap_gui.ui.bidding.days_dialog import DaysDialog
from ceap_gui.ui.bidding.dialog import DeriveDialog
from tests.support import ROOT, grid


def test_a_made_up_household_gets_an_offer_in_one_undoable_step(user):
    user.start_from(grid({"a": [(0, 0, 0, 0)]}))
    before = user.scenario
    user.click("a")
    user.press("Ctrl+R")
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


def type_in(field, text):
    field.line.setText(text)
    field.line.setModified(True)
    return field.commit_typing()


def test_a_small_offer_says_why_and_a_risk_is_kept(user):
    user.start_from(load(ROOT / "resources" / "examples" / "derived-offers.json"))
    user.click("shop")
    user.press("Ctrl+R")
    dialog = user.window.findChild(DeriveDialog)
    user.until(lambda: "The strict rule" in dialog.message.text())
    assert type_in(dialog.bidding.risk, "80") and not type_in(dialog.bidding.risk, "30 %")
    dialog.times.setChecked(True)
    user.until(dialog.ok.isEnabled)
    assert len(dialog.task.answer.times) == 4 and "The strict rule" not in dialog.message.text()
    user.click_button("Apply", dialog)
    shop = user.scenario.prosumer("shop")
    assert shop.household.forecast.risk == 0.3 and origin_of(user.scenario, shop) == "forecast"


def test_rolling_over_days_can_be_cancelled_and_is_never_stale(user):
    file = load(ROOT / "resources" / "examples" / "derived-offers.json")
    user.start_from(file)
    user.click_button("Roll over Days", user.window)
    dialog = user.window.findChild(DaysDialog)
    assert type_in(dialog.first, "2030-01-01") and not type_in(dialog.first, "2026-06-02")
    assert user.scenario.rules.rolling_first_day == "2026-06-02"
    user.click_button("Run", dialog)
    dialog.task.cancel()
    user.click_button("Run", dialog)
    user.until(lambda: "On 2026-06-02 the rolling market trades" in dialog.message.text())
    assert not type_in(dialog.risk, "20")
    assert dialog.task.answer is None and not dialog.message.text()
    dialog.reject()
