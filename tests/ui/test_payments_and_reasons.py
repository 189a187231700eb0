from ceap_gui.model.scenario import LinkKey
from tests.support import case, grid
from tests.ui.user import texts


def test_the_rules_stand_side_by_side_and_follow_edits(user):
    tab = user.open_tab("Payments")
    user.until(lambda: texts(tab.table)[-1:] and texts(tab.table)[-1][2:] == ["2.00", "−3.25", "−2.25"])
    assert [series.name for series in tab.chart.view.chart.series][2:] == ["VCG", "VCG, links kept"]
    user.click("3")
    user.press("Del")
    assert tab.vcg.result is None or tab.vcg.result["vcg"].welfare == 1  # never the old answer
    tab.rule.setCurrentIndex(3)
    user.until(lambda: "deficit of 1 c€" in tab.sentences[1].text())


def test_nodal_prices_show_the_zones(user):
    user.start_from(grid({"s": [(-9, 0, 5, 0)], "b": [(0, 9, 20, 0)]}, ("s", "b", 4)))
    user.result()
    user.press("Ctrl+P")
    nodes = user.canvas.diagram.overlay.nodes
    assert (nodes["s"].shade, nodes["b"].shade, nodes["b"].caption) == (
        0,
        1,
        "buys 4 kWh\n5 kWh short\n20 c€/kWh",
    )


def test_the_clinic_is_explained_highlighted_and_repaired_in_one_undoable_click(user):
    user.start_from(case("infeasible-clinic"))
    user.result()
    assert "clinic must buy at least 6 kWh" in user.window.results.banner.text("market")
    assert user.canvas.diagram.overlay.spotlight.items == {"clinic", LinkKey("cabinet", "clinic")}
    user.click_button("Raise")
    assert user.result().welfare == 180
    user.press("Ctrl+Z")
    assert user.result().status == "infeasible"


def test_a_prosumer_has_a_story_and_a_trace_and_a_link_a_worth(user):
    story = user.market.story.text
    user.click("3")
    assert story.text().startswith(
        "Prosumer 3 sells 3 kWh to prosumer 2. That is all that it offered to sell."
    )
    assert user.canvas.diagram.overlay.spotlight.items == {"2", LinkKey("3", "4"), LinkKey("2", "4")}
    user.click(("1", "2"))
    user.until(lambda: "1 kWh more capacity would add 0.5 c€" in story.text())
    tab = user.open_tab("Congestion")
    user.until(lambda: "Congestion costs 0.5 c€" in tab.summary.text())
    assert texts(tab.table)[0][0] == "1–2"


def test_an_open_switch_is_named_in_the_story_on_the_link_and_in_the_study(user):
    user.start_from(case("explain-open-switch"))
    user.result()
    story = user.market.story.text
    user.click("home")
    assert "is priced out" in story.text() and "Its nodal price is 55" in story.text()
    user.until(lambda: "switch on pv–home would let it buy 9 kWh and add 4.05\xa0€" in story.text())
    user.click("diesel")
    assert story.text().startswith("diesel") and "Closing" not in story.text()
    user.click(("pv", "home"))
    user.until(
        lambda: story.text().endswith(
            "Closing the switch on pv–home would add 4.05\N{NO-BREAK SPACE}€ of welfare."
        )
    )
    tab = user.open_tab("Congestion")
    user.until(lambda: "pv–home would add 4.05" in tab.summary.text())
