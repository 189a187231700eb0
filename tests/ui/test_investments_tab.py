from PySide6.QtCore import Qt

from ceap_gui import Battery
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from ceap_gui.ui.widgets.basic import WhenVisible
from tests.studies.test_investments import street, with_variant
from tests.ui.user import texts


def opened(user, scenario):
    user.start_from(scenario)
    user.press("Ctrl+4")
    user.result()
    return user.open_tab("Investments")


def test_costs_and_the_rate_change_the_table_at_once_and_an_edit_withdraws_it(user):
    tab = opened(user, with_variant(street(), battery=Battery(6, 0)))
    page = tab.variants
    user.until(page.runs)
    runs = page.runs()
    user.fill(page.fields["cost"].line, "2,000 €")
    user.fill(page.rate.line, "0 %")
    user.settle()
    assert (user.document.file.variants[0].cost, user.document.file.discount_rate) == (200_000, 0)
    assert texts(page.view.table) == [["V", "2,000", "438", "4.6", "6,766", "Yes"]]
    assert page.runs().base is runs.base and user.market.clearing.result
    user.fill(page.fields["lifetime"].line, "0")
    assert "above 0" in page.fields["lifetime"].complaint.text()
    user.press("Esc")
    user.document.history.undo()
    assert user.document.file.discount_rate == 0.04
    user.document.edit("Narrow", edits.update_links(user.scenario, user.scenario.link_keys[:1], capacity=3))
    assert page.runs() is None
    page.findChild(WhenVisible, options=Qt.FindChildOption.FindDirectChildrenOnly).flush()
    page.task.cancel()
    user.settle()
    assert page.view.message.text() == "Cancelled." and not page.view.table.isVisible()
    user.click_button("Compare", page)
    user.until(page.runs)
    assert page.runs().base.outcomes["alone"].curtailed == 6


def test_a_sweep_reaches_the_report_and_makes_a_variant(user):
    tab = opened(user, street())
    tab.page.setCurrentIndex(1)
    page = tab.sizes
    user.document.select(Selection.of(["roof"]))
    user.settle()
    for name, text in (("To", "12"), ("Sizes", "3"), ("Cost", "200 €/kWh")):
        user.fill(page.fields[name].line, text)
    user.click_button("Sweep", page)
    user.until(page.result)
    user.document.select(Selection.of(["flat"]))
    user.settle()
    assert [row[-1] for row in texts(page.view.table)] == ["No change", "Yes, best", "Yes"]
    assert "Sizes" in [table.title for table in user.market.reporter()(False, Monitor()).data]
    user.click_button("Make It a Variant", page)
    assert user.scenario.prosumer("roof").household.battery.capacity == 6
    assert user.document.file.variants[0].cost == 120_000 and page.result() is None
    user.until(tab.variants.runs)
    user.document.history.undo()
    assert not user.document.file.variants
