import pytest

from ceap_gui import explain, solve
from ceap_gui.markets.spot.analysis import reinforcing
from ceap_gui.markets.spot.analysis.diagnosis import diagnose
from ceap_gui.markets.spot.clearing import clear
from ceap_gui.model import edits
from ceap_gui.model.results import Repair
from ceap_gui.model.valuation import must_trade
from ceap_gui.present.spot import fault_wording
from ceap_gui.present.spot.merit_order import curves_chart
from ceap_gui.present.spot.stories import Storyteller
from tests.reference import best_welfare, random_market
from tests.support import case, grid

NEEDS_6, IDLE = [(6, 8, 30, 0)], (0, 0, 0, 0)


def test_the_clinic():
    result = solve(case("infeasible-clinic"))
    message = "clinic must buy at least 6 kWh, but cabinet–clinic carries 4: 2 kWh short."
    assert result.to_dict()["causes"] == [{"message": message, "prosumers": ["clinic"], "links": [1]}]
    assert [r.title for r in result.repairs] == ["Raise cabinet–clinic to 6 kWh", "Let clinic trade nothing"]


@pytest.mark.parametrize(
    ("market", "message", "prosumers", "links", "repair"),
    [
        (
            grid({"s": [(-5, 0, 1, 0)], "b": NEEDS_6}, ("s", "b", 9)),
            "s can sell only 5: 1 kWh short",
            "b",
            (),
            "Let b",
        ),
        (grid({"s": [(-9, 0, 1, 0)], "b": NEEDS_6}), "no seller is linked to it", "b", (), "Let b"),
        (
            grid({"s": [(-9, 0, 1, 0)], "b": NEEDS_6}, ("s", "b", 9, True)),
            "s–b is open",
            "b",
            (0,),
            "Close s–b",
        ),
        (
            grid({"s": [(-9, -7, 1, 0)], "b": [(0, 9, 2, 0)]}, ("s", "b", 3)),
            "4 kWh too much",
            "s",
            (0,),
            "Raise s–b to 7",
        ),
        (
            grid(
                {"s": [IDLE, (-7, -7, 1, 0)], "b": [(5, 5, 9, 0)], "c": [(0, 1, 1, 0)]},
                ("s", "b", 9),
                ("b", "c", 9),
            ),
            "b must buy exactly 5 kWh and s can only sell exactly 7 kWh, and no mix of the offers adds up. "
            "b can come no nearer than buying 6 kWh, which is 1 off.",
            "sb",
            (),
            "Let b",
        ),
    ],
)
def test_each_kind_of_infeasibility(market, message, prosumers, links, repair):
    result = diagnose(market, clear(market), fault_wording)
    (cause,) = result.causes
    assert message in cause.message and (cause.prosumers, cause.links) == (tuple(prosumers), links)
    assert result.repairs[0].title.startswith(repair)


def test_every_cause_is_enough_on_its_own_and_every_repair_works():
    infeasible = [m for m in map(random_market, range(400)) if clear(m).status == "infeasible"]
    assert len(infeasible) > 25
    for market in infeasible:
        result = diagnose(market, clear(market), fault_wording)
        assert result.repairs and "Time ran out" not in result.causes[0].message
        assert all(best_welfare(edits.repair(market, repair)) is not None for repair in result.repairs)
        for cause in result.causes:
            others = tuple(
                p.id for p in market.prosumers if must_trade(p.offer) and p.id not in cause.prosumers
            )
            assert best_welfare(edits.repair(market, Repair("", optional=others))) is None


def told(market, id):
    return " ".join(Storyteller(market, clear(market)).story(market.index_of[id]).sentences)


def test_stories():
    offers = {"sun": [(-9, 0, 5, 0)], "mill": [(0, 9, 20, 0)], "shed": [(0, 2, 3, 0)]}
    offers |= {"kiln": [IDLE, (7, 7, 40, 0)], "lamp": [(0, 1, 30, 0)]}
    market = grid(offers, ("sun", "mill", 4), ("sun", "shed", 9), ("sun", "kiln", 5), ("sun", "lamp", 9))
    assert "at 20 c€/kWh or less, and sun asks 5, but sun–mill is full." in told(market, "mill")
    assert "is priced out: for a little more over working links, at best sun asks 5." in told(market, "shed")
    assert "can buy is 7 kWh. But at most 5 kWh can reach it: sun–kiln carries 5." in told(market, "kiln")
    assert told(market, "lamp") == (
        "lamp buys 1 kWh from sun. That is all that it offered to buy. "
        "Its nodal price is 5 c€/kWh, set by the ask of sun."
    )
    assert told(market, "sun").startswith("sun sells 5 kWh to mill (4 kWh) and lamp (1 kWh).")


@pytest.mark.parametrize("seed", range(60))
def test_traces_add_up_and_a_blamed_link_is_full(seed):
    market = random_market(seed, size=12)
    result = clear(market)
    teller = Storyteller(market, result) if result.cleared else None
    stories = [teller.story(index) for index in range(len(result.prosumers))]
    for index, (trade, story) in enumerate(zip(result.prosumers, stories, strict=True)):
        assert sum(story.partners.values()) == pytest.approx(abs(trade.net))
        assert all(stories[other].partners[index] == pytest.approx(x) for other, x in story.partners.items())
        for number, (link, cleared) in enumerate(zip(market.links, result.links, strict=True)):
            if f"but {market.link_label(number)} is full" in " ".join(story.sentences):
                assert abs(cleared.flow) == link.limit


def test_congestion_is_measured_by_solving_again():
    offers = {"s": [(-10, 0, 1, 0)], "a": [(0, 6, 4, 0)], "b": [(0, 3, 2, 0)]}
    found = explain(grid(offers, ("s", "b", 2), ("s", "a", 2))).congestion
    assert found == reinforcing.Congestion(
        13, (reinforcing.LinkWorth(1, 1, 3, 12, 6, True), reinforcing.LinkWorth(0, 1, 1, 1, 3, True)), True
    )


def test_supply_and_demand_are_in_merit_order():
    market = grid(
        {"a": [(-2, 0, 5, 0)], "b": [IDLE, (-3, -3, 1, 0)], "c": [(0, 4, 9, 0)]}, ("a", "c", 9), ("b", "c", 9)
    )
    supply, demand, volume = curves_chart(market, clear(market)).series
    assert (supply.xs, supply.ys, demand.ys, volume.x) == ([0, 3, 3, 5], [1, 1, 5, 5], [9, 9], 4)
