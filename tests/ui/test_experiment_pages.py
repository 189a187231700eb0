"""The pages of the papers' experiments follow what is typed, selected and edited."""

from ceap_gui import load
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model import edits
from ceap_gui.model.valuation import Row


def opened(new_user, example, title):
    user = new_user()
    user.start_from(load(EXAMPLES / f"{example}.json"))
    user.result()
    return user, user.open_tab(title)


def test_lying_and_whole_units(new_user):
    user, page = opened(new_user, "lying-and-units", "Lying")
    user.until(lambda: "pays Roof" in page.sentence.text())
    user.fill(page.fields["volume"].line, "2")
    user.until(lambda: "it would sell 2 kWh" in page.sentence.text())
    assert page.study.result.stated.gains["nodal"] == 32
    user.click("home")
    user.until(lambda: page.study.result and page.study.result.prosumer == "home")
    assert page.study.result.stated == page.study.result.truth

    page = user.open_tab("Whole units")
    user.until(lambda: "add 8" in page.sentence.text())
    user.fill(page.unit.line, "0")
    assert "must be" in page.unit.complaint.text()
    user.fill(page.unit.line, "0.5")
    user.until(lambda: "add nothing" in page.sentence.text())
    user.window.document.edit("Edit", edits.set_offers(user.scenario, {"roof": (Row(-3.75, 0, 4),)}))
    assert page.study.result is None
    user.until(lambda: "add 1.5" in page.sentence.text())


def test_the_range_of_payments(new_user):
    user, page = opened(new_user, "two-players", "Payment range")
    user.settle()
    model = page.table.model()
    assert [float(model.index(1, column).data()) for column in (1, 2, 3)] == [1, 1.5, 2]


def test_gains_under_one_price(new_user):
    user, page = opened(new_user, "balancing-street", "Gains")
    user.until(lambda: "2.707 c€ against 3.889 c€" in page.sentence.text())
