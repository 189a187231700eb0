"""What the experiments and derived offers say, where a teacher would be misled or left guessing."""

from PySide6.QtWidgets import QMenu

import ceap_gui as ceap
from ceap_gui import Link, Prosumer, Row, Scenario
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.present.spot import misreports
from ceap_gui.present.spot.service import service
from ceap_gui.ui.bidding.days_dialog import DaysDialog


def test_what_a_derived_offer_does_not_sell_is_not_wasted(user):
    user.start_from(ceap.load(EXAMPLES / "derived-offers.json"))
    result = user.result()
    offered = -sum(min(row.min for row in each.offer) for each in user.scenario.prosumers if each.offer)
    assert offered > result.traded + 1
    found = service(user.scenario, result)
    assert not found.unused and not found.short


def test_rolling_a_typical_day_says_what_is_missing(user):
    user.start_from(ceap.load(EXAMPLES / "battery-street.json"))
    user.press("Ctrl+1")
    user.settle()
    assert user.window.commands["roll-days"].isEnabled()
    user.window.commands["roll-days"].trigger()
    dialog = user.window.findChild(DaysDialog)
    dialog.run.click()
    user.until(dialog.message.text)
    assert "Give it a start" in dialog.message.text()
    dialog.reject()


def test_the_best_lie_is_named_and_charted_in_euros():
    prosumers = (Prosumer("farm", offer=(Row(-400, 0, 4),)), Prosumer("mill", offer=(Row(0, 300, 20),)))
    scenario = Scenario(prosumers=prosumers, links=(Link("farm", "mill", None),))
    found = ceap.misreport(scenario, "farm")
    price = scenario.units.of_price(found.best("pay-as-bid").price)
    assert f"{price} under “Pay as bid”" in misreports.verdict(scenario, found)
    chart = misreports.gain_charts(scenario, found)[0]
    vcg = next(each for each in chart.series if each.name == "VCG")
    assert (chart.y_label, max(vcg.ys)) == ("Gain (€)", 48)


def test_no_two_entries_of_a_menu_share_a_letter(user):
    clashes = []
    for menu in user.window.menuBar().findChildren(QMenu):
        texts = [action.text() for action in menu.actions() if "&" in action.text()]
        letters = [text.split("&")[1][:1].lower() for text in texts]
        clashes += [text for text, letter in zip(texts, letters, strict=True) if letters.count(letter) > 1]
    assert user.window.menuBar().findChildren(QMenu) and not clashes
