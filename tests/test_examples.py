"""Each shipped example makes the point that its caption claims."""

from ceap_gui import auction, balance, load, solve, variant, year
from ceap_gui.files.resources import EXAMPLES, example_paths
from ceap_gui.jobs.markets import usual_market
from ceap_gui.physics.check import check_result


def cleared(example, name, *claims):
    scenario = variant(load(EXAMPLES / f"{example}.json"), name)
    assert all(claim in scenario.caption for claim in claims)
    result = solve(scenario, payments="nodal")
    return result, {trade.id: trade.net for trade in result.prosumers}


def unused_solar(nets):
    return 22 + sum(net for id, net in nets.items() if id.startswith("roof"))


def test_the_gallery_lists_every_example_and_made_up_ones_say_so():
    assert sorted(example_paths()) == sorted(EXAMPLES.glob("*.json"))
    assert all(
        "made up" in (caption := load(path).caption) or "paper's" in caption for path in example_paths()
    )


def test_four_prosumers():
    result, nets = cleared("four-prosumers", "Base", "gathers 5 kWh", "relays 3 kWh", "welfare is 2")
    assert (result.welfare, nets["2"], nets["4"], result.links[2].flow) == (2, 5, 0, 3)


def test_solar_street():
    result, nets = cleared("solar-street", "Today", "carries 5", "10 go unused", "13 kWh from the grid")
    assert (result.links[1].flow, unused_solar(nets), nets["grid"]) == (-5, 10, -13)
    _, nets = cleared("solar-street", "Thicker cable", "all the solar energy", "only 3 kWh")
    assert (unused_solar(nets), nets["grid"]) == (0, -3)
    _, nets = cleared("solar-street", "Add a battery", "stores 8 of the 10")
    assert (unused_solar(nets), nets["battery"]) == (2, 8)


def test_long_solar_street():
    file = load(EXAMPLES / "long-solar-street.json")
    result, nets = cleared("long-solar-street", "Capacities only", "120 kWh", "no cable is full", "over 10 %")
    check = check_result(variant(file, "Capacities only"), result)
    assert nets["grid"] == 120 and max(link.loading for link in check.links) < 0.8
    assert check.violations[0].prosumer == "farm" and check.violations[0].value > 1.1
    result, nets = cleared("long-solar-street", "Thicker cable", "all 120 kWh", "the grid holds")
    assert nets["grid"] == 120 and check_result(variant(file, "Thicker cable"), result).holds
    within = variant(file, "Within the physics")
    result = solve(within)
    assert "the grid holds" in within.caption and check_result(within, result).holds
    held_back = [trade.id for trade in result.prosumers[2:] if trade.net > -19.999]
    assert held_back == ["barn", "farm"] and "the Barn and the Farm" in within.caption


def test_ring_main():
    assert cleared("ring-main", "Switch open", "only 2 of the 8")[1]["workshop"] == 2
    result, nets = cleared("ring-main", "Switch closed", "all 8 kWh")
    assert (nets["workshop"], result.links[3].flow) == (8, -6)


def test_block_bids():
    result, nets = cleared("block-bids", "Base", "last 2 kWh only at 12", "80 c€ short")
    assert (result.welfare, nets["store"], result.prosumers[0].price, result.make_whole) == (80, 2, 12, 80)


def test_clinic():
    assert cleared("clinic", "Today", "no solution")[0].causes[0].prosumers == ("clinic",)
    _, nets = cleared("clinic", "Repaired", "both served")
    assert (nets["clinic"], nets["shop"]) == (6, 2)


def day(example, name, *claims):
    scenario = variant(load(EXAMPLES / f"{example}.json"), name)
    assert all(claim in scenario.caption for claim in claims)
    result = auction(scenario)
    return (
        result,
        result.sequential_utility - result.alone_utility,
        result.total_utility - result.alone_utility,
    )


def test_two_players():
    result, by_slot, together = day(
        "two-players", "Base", "pay 1 c€ in all", "the buyer stores", "pay nothing"
    )
    assert (result.alone_utility, by_slot, together, result.prosumers[1].battery) == (-1, 0, 1, [0, 1, -1])


def test_battery_street():
    _, by_slot, together = day("battery-street", "With batteries", "over twice as much")
    assert together > 2 * by_slot > 0
    _, by_slot, together = day("battery-street", "No batteries", "does no better")
    assert together == by_slot


def test_derived_offers():
    trades = solve(load(EXAMPLES / "derived-offers.json")).prosumers
    assert [trade.id for trade in trades if trade.net < 0] == ["oak", "elm"]


def test_balancing_street():
    scenario = load(EXAMPLES / "balancing-street.json")
    surplus, shortage, helping = (
        {each.id: each for each in balance(variant(scenario, name)).prosumers}
        for name in ("Surplus", "Shortage", "Helping the operator")
    )
    assert surplus["bakery"].price == 0 < surplus["bakery"].flexibility and surplus["oak"].price > 0
    assert shortage["bakery"].flexibility == 0 == shortage["oak"].price
    assert not any(each.flexibility for each in helping.values())


def test_village_year():
    file = load(EXAMPLES / "village-year.json")
    claims = {
        "Today": "over a tenth of the year's solar energy is thrown away",
        "Community battery": "saves more each year than the bigger transformer, but costs more",
        "Bigger transformer": "no solar energy is thrown away",
    }
    assert all(claim in variant(file, name).caption for name, claim in claims.items())
    today, battery, bigger = (year(variant(file, name)) for name in claims)
    assert usual_market(file) == "year" and today.days == 365 and today.links[0].full_hours["auction"] > 500
    assert today.outcomes["auction"].curtailed > today.generation / 10
    assert bigger.outcomes["auction"].curtailed == 0
    assert battery.outcomes["auction"].bill < bigger.outcomes["auction"].bill < today.outcomes["auction"].bill
    assert file.variants[0].cost > file.variants[1].cost
