"""A user's script for version 0.1.0. Each step runs beside the files, and returns plain data."""

from datetime import date, datetime
from pathlib import Path

import networkx
import pytest

import ceap_gui as ceap
from tests.released.fields import attribute, read

SOLVER = {"solver": "cbc", "time_limit": 60, "scheduler": None}
STEPS = {}


def step(function):
    STEPS[function.__name__] = function
    return function


def street(variant="Today"):
    return ceap.variant(scenario=ceap.load(path="street.json"), name=variant)


def readings():
    return ceap.read_series(path="readings.csv", date_order="dmy", decimal=",")


def answer(result):
    """Its JSON, with each key read as an attribute."""
    data = result.to_dict()
    assert _by_attributes(result, data) == data
    return data


def _by_attributes(item, data):
    if isinstance(data, list):
        return [_by_attributes(*pair) for pair in zip(item, data, strict=True)]
    if isinstance(item, dict):
        return {key: _by_attributes(item[key], data[key]) for key in data}
    if isinstance(data, dict):
        return {key: _by_attributes(getattr(item, attribute(key)), data[key]) for key in data}
    return item


@step
def solve():
    assert isinstance(ceap.solve(scenario=street()), ceap.Result)
    return [answer(ceap.solve(street(name))) for name in ("Today", "Cables", "People", "Stripped")]


@step
def solve_with_payments():
    rules = ("nodal", "pay-as-bid", "vcg", "vcg-keep-links")
    return [answer(ceap.solve(street("People"), payments=rule, **SOLVER)) for rule in rules]


@step
def solve_without_trade():
    return [answer(ceap.solve(ceap.load(name))) for name in ("homes.json", "infeasible.json")]


@step
def explain():
    return answer(ceap.explain(scenario=street(), prosumers=["oak", "7"], **SOLVER))


@step
def sweep():
    return [
        answer(ceap.sweep(scenario=street(), what="capacity", subject=0, values=[0.3, 3.1], **SOLVER)),
        answer(ceap.sweep(street(), "price", "oak", [2, 25])),
        answer(ceap.sweep(street(), "volume", "elm", [1.1, 9])),
    ]


@step
def auction():
    homes = ceap.load("homes.json")
    return [
        answer(ceap.auction(street())),
        answer(ceap.auction(homes)),
        answer(
            ceap.auction(
                scenario=homes, objective="welfare", sharing="equal", ignore_links=True, time_limit=60
            )
        ),
    ]


@step
def auction_by_other_rules():
    """Only the totals: the shares by energy and the bills for the greatest traded value are not unique."""
    homes = ceap.load("homes.json")
    return [
        ceap.auction(homes, sharing="energy").total_utility,
        ceap.auction(homes, objective="traded-value").traded_value,
    ]


@step
def balance():
    return [answer(ceap.balance(scenario=street(name))) for name in ("Today", "People")]


@step
def derive_from_meters():
    clocks = ceap.load("two-clocks.json")
    return [
        answer(ceap.derive(scenario=street(), prosumer="oak", prices=[6, 9.5, 12], spread=True)),
        answer(ceap.derive(street(), "elm")),
        answer(ceap.derive(ceap.load("settled.json"), "oak", prices=[6, 12])),
        *(answer(ceap.derive(clocks, id, prices=[100, 200])) for id in ("spring", "autumn")),
    ]


@step
def derive_with_arma():
    return answer(ceap.derive(street("People"), "elm", prices=[6, 12]))


@step
def derive_from_households():
    scenario = street()
    without_meters = ceap.replace(
        scenario, prosumers=[ceap.replace(p, meter=None) for p in scenario.prosumers]
    )
    return [answer(ceap.derive(without_meters, id, prices=[9, 14, 20])) for id in ("oak", "elm", "ash")]


@step
def roll():
    later = [ceap.roll(street()), ceap.roll(scenario=ceap.load("settled.json"), slots=2)]
    return [read(scenario.prosumers[:2], "Prosumer") for scenario in later]


@step
def with_profile():
    scenario = ceap.with_profile(
        scenario=street(),
        prosumers=["ash"],
        series=readings(),
        field="net_demand",
        day=date(2026, 3, 4),
        column="Used",
        minus="Solar",
        minus_factor=2,
        unit="kWh",
    )
    for field in ("buy_price", "sell_price", "market_price"):
        scenario = ceap.with_profile(
            scenario,
            ["elm"],
            ceap.read_series("prices.csv"),
            field=field,
            day=date(2026, 3, 13),
            column="Spot",
            unit="EUR/MWh",
        )
    return [answer(readings()), read(scenario.prosumers[1:3], "Prosumer")]


@step
def with_meter():
    scenario = ceap.with_meter(
        scenario=ceap.Scenario(slot_hours=6, prosumers=[ceap.Prosumer("home")]),
        prosumer="home",
        readings=readings(),
        column="Used",
        minus="Solar",
        minus_factor=2,
        unit="kWh",
        at=datetime(2026, 3, 10, 12),
        history_days=8,
        prices=ceap.read_series("prices.csv"),
        price_column="Spot",
        price_unit="EUR/MWh",
        price_day=date(2026, 3, 13),
        source="By script",
        margin=3,
        buy_price=30,
        sell_price=5,
        import_fee=1,
        battery=ceap.Battery(4, 2),
        method="past-days",
        scenarios=7,
        seed=3,
    )
    return [read(scenario), answer(ceap.derive(scenario, "home", prices=[8, 16]))]


@step
def replace_parts():
    scenario = street()
    oak, elm, *others = scenario.prosumers
    household = ceap.replace(
        oak.household, net_demand=[1, -2.5, -3, 2], battery=ceap.replace(oak.household.battery, capacity=5)
    )
    meter = ceap.replace(oak.meter, margin=2, net_demand=[2 * each for each in oak.meter.net_demand])
    flexibility = ceap.replace(oak.flexibility, device=ceap.replace(oak.flexibility.device, power=0.7))
    changed = ceap.replace(
        scenario,
        prosumers=[
            ceap.replace(oak, household=household, meter=meter, flexibility=flexibility),
            ceap.replace(elm, meter=oak.meter, offer=[ceap.replace(elm.offer[0], slope=30)]),
            *others,
        ],
        links=[ceap.replace(scenario.links[0], source="box", target="oak"), *scenario.links[1:]],
        balancing=ceap.replace(scenario.balancing, price=70),
        units=ceap.replace(scenario.units, money="ct"),
    )
    ceap.save(scenario=changed, path=Path("changed.json"))
    assert read(ceap.load("changed.json")) == read(changed) and scenario == street()
    return [
        read(changed),
        ceap.solve(changed).welfare,
        ceap.auction(changed).total_utility,
        ceap.balance(changed).cost,
        answer(ceap.derive(changed, "elm", prices=[9])),
    ]


@step
def export():
    spot = [
        ceap.export(street(), f"out.{extension}")
        for extension in ("png", "svg", "pdf", "html", "xlsx", "csv", "lp", "graphml")
    ]
    others = [
        ceap.export(scenario=street(), path=Path(f"out-{market}.csv"), market=market, **SOLVER)
        for market in ("spot", "auction", "balancing")
    ]
    return [spot, others, sorted(path.name for path in Path().glob("out*") if path.stat().st_size)]


@step
def generate():
    return [
        read(ceap.generate(4)),
        read(ceap.generate(prosumers=6, seed=7, loops=1, concave=True)),
        read(ceap.generate_portfolio(prosumers=3, seed=7)),
    ]


@step
def import_files():
    prices = {"load": 350, "generator": 50, "supply": 280, "feed_in": 70}
    grid = ceap.import_files("feeder.m", prices=prices, slot_hours=0.5)
    tables = ceap.import_files("members.csv", Path("links.csv"), columns={"Name": "ignore"}, decimal=".")
    return [
        {"scenario": read(each.scenario)}
        | {key: list(getattr(each, key)) for key in ("read", "assumed", "left_out", "warnings")}
        for each in (grid, tables)
    ]


@step
def graphs():
    graph = ceap.to_networkx(scenario=street())
    drawn = networkx.Graph()
    drawn.add_node("a", name="A", kind="solar", pos=(1, 2), offer=[{"min": -3, "max": 0, "slope": 2}])
    drawn.add_edge("a", "b", capacity=2, open=True)
    assert isinstance(graph.graph["ceap"], str)
    return [
        dict(graph.nodes(data=True)),
        [list(edge) for edge in graph.edges(data=True)],
        read(ceap.from_networkx(graph=drawn)),
    ]


@step
def errors():
    with pytest.raises(ceap.ScenarioError):
        ceap.load("absent.json")
    with pytest.raises(ceap.ScenarioError):
        ceap.solve(ceap.Scenario(links=[ceap.Link("a", "b", 1)]))
    return [issubclass(ceap.ScenarioError, ValueError), issubclass(ceap.SolverError, RuntimeError)]
