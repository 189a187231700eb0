from ceap_gui import load
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.ui.balancing.terms import TermsStrip
from ceap_gui.ui.dialogs.form_dialog import FormDialog
from tests.support import case, grid


def test_a_slider_clears_again_and_is_undone(user):
    user.start_from(case("balancing-two"))
    assert user.window.markets.name == "balancing" and user.result().cost == 268
    user.window.findChild(TermsStrip).sliders["price"].slider.setFocus()
    user.press("End")
    assert user.result().cost == 8 * 12 + 20 * 18
    assert user.window.canvas.diagram.overlay.hub.partner[1] == "covers 18 kWh at 20 c€/kWh"
    user.press("Ctrl+Z")
    assert user.result().cost == 268


def test_a_drawn_prosumer_gets_a_heat_pump_that_keeps_to_its_rating(user):
    user.start_from(grid({"a": [(0, 1, 5, 0)]}))
    user.press("Ctrl+3")
    user.click("a")
    panel = user.window.side.household.device
    panel.preset.setFocus()
    user.press("Down")
    assert user.result().prosumers[0].flexibility > 0
    user.fill(panel.fields["power"], "3")
    assert "above its rating of 1.1" in panel.fields["power"].complaint.text()
    user.fill(panel.fields["power"], "1,1")
    assert user.result().prosumers[0].flexibility == 0


def test_a_portfolio_is_generated_and_cleared(user):
    user.window.commands["portfolio"].trigger()
    dialog = user.window.findChild(FormDialog)
    dialog.rows["Prosumers"].setText("200")
    user.click_button("OK", dialog)
    user.until(lambda: user.window.markets.name == "balancing")
    assert len(user.result().prosumers) == 200


def test_a_drawn_street_carries_over_to_the_other_markets(user):
    user.start_from(load(EXAMPLES / "solar-street.json"))
    user.press("Ctrl+2")
    user.click_button("Give Everyone")
    assert user.result().total_utility > user.result().alone_utility
    user.press("Ctrl+3")
    assert user.scenario.balancing.from_households
    assert sum(each.flexibility > 0 for each in user.result().prosumers) == 4
    frame = user.canvas.frame
    assert not any(box.intersects(label.box) for box in frame.hub for label in frame.labels)
