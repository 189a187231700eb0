"""Stories with awkward numbers, full cables before a rival, and offers that follow a household."""

import pytest

from ceap_gui import explain, solve
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.present.figures import Figures
from ceap_gui.present.offer_wording import describe
from ceap_gui.present.spot import congestion
from tests.claims.checking import check_market
from tests.support import grid

IDLE = (0, 0, 0, 0)


def told(market, id):
    return " ".join(explain(market, prosumers=[id]).prosumers[0].sentences)


@pytest.mark.parametrize(
    ("typed", "numbers", "texts"),
    [
        ([], [1 / 3, -2.5, 0, 123456.7], ["0.3333", "−2.5", "0", "123\N{NO-BREAK SPACE}457"]),
        ([1000.4], [1000.4, 1000.45], ["1000.4", "1000.5"]),
        ([], [1.00001, 1.00002, 1], ["1.00001", "1.00002", "1"]),
        ([0.3], [0.3, 0.1 + 0.2], ["0.3", "0.3"]),
        ([1, 1 + 2**-52], [1, 1 + 2**-52], ["1", "1.0000000000000002"]),
        ([2 / 3, 1.23456e-9], [2 / 3, 1.23456e-9], ["0.6667", "1.23456e−9"]),
    ],
)
def test_numbers_read_as_typed_and_in_their_order(typed, numbers, texts):
    figures = Figures(typed)
    assert figures.compose(lambda: [figures(number) for number in numbers]) == texts


@pytest.mark.parametrize(("block", "cable"), [(1000.4, 1000), (12.504, 12.5), (1.0000001, 1)])
def test_a_block_just_above_its_cable(block, cable):
    market = grid({"s": [(-2000, 0, 1, 0)], "a": [IDLE, (block, block, 5, 0)]}, ("s", "a", cable))
    assert f"is {block} kWh. But at most {cable} kWh can reach it: s–a carries {cable}." in told(market, "a")
    assert f"exactly {block} kWh" in describe(market.prosumer("a").offer, market.units)
    table = congestion.table(market, explain(market).congestion)
    assert [table.columns[at].text(table.rows[0][at]) for at in (1, 4)] == [str(cable), str(block)]


def test_a_forced_trade_just_above_the_supply():
    market = grid({"s": [(-1000, 0, 1, 0)], "a": [(1000.0000001, 1000.0000001, 5, 0)]}, ("s", "a", None))
    assert "1000.0000001 kWh" in solve(market).causes[0].message


@pytest.mark.parametrize(("ask", "effect"), [(2, "gain nothing"), (3, "lose welfare")])
def test_a_full_cable_is_named_before_a_rival(ask, effect):
    offers = {"p0": [(-4, 0, ask, 0)], "p1": [(-2, 0, 2, 0)], "p2": [(0, 4, 6, 0)]}
    market = grid(offers, ("p0", "p2", 2), ("p1", "p2", None))
    assert f"but p0–p2 is full; even with room, a little more would {effect}" in told(market, "p0")
    assert "shut_in" in check_market(market)


@pytest.mark.parametrize(
    ("demand", "cable", "sentences"),
    [
        (2, 9, ["That is all that its household needs."]),
        (2, 1.5, ["needs 2 kWh, of which 0.5 kWh is not supplied.", "bid is not its tariff"]),
        (-2, 1.5, ["has 2 kWh to spare, of which 0.5 kWh is wasted.", "A household asks 0, because"]),
    ],
)
def test_an_offer_that_follows_a_household(demand, cable, sentences):
    household = Household(net_demand=(demand,), buy_price=30, sell_price=8)
    prosumers = (
        Prosumer("grid", follows=True, grid_connection=True),
        Prosumer("home", follows=True, household=household),
    )
    story = told(Scenario(prosumers=prosumers, links=(Link("grid", "home", cable),)), "home")
    assert all(sentence in story for sentence in sentences), story
