"""Made-up inputs from seeds, and the reference files where CEAP_TEST_DATA has them."""

import random

import numpy as np

import ceap_gui as ceap
from ceap_gui.model.market_inputs import Roof, Use
from tests.support import find_data, lacking

REAL_VILLAGE = "data/grids/village-year.json"
HOURS = np.arange(48) / 2


def reference(name):
    """The file, or None after a line that says what is skipped."""
    path = find_data(name)
    if path is None:
        print(f"  Skipped: {lacking(name)}")
    return path


def _tree(ids, rng, capacity):
    """Each hangs on one of the three before it, which makes long feeders."""
    return [
        ceap.Link(ids[rng.randrange(max(0, number - 3), number)], ids[number], capacity())
        for number in range(1, len(ids))
    ]


def _hump(hour, width):
    return np.exp(-(((HOURS - hour) / width) ** 2))


def _day(rng, solar):
    """Net demand in kWh for each half hour."""
    demand = 0.2 + 0.3 * _hump(7.5, 1.5) + 0.6 * _hump(19, 2.5)
    noise = np.array([rng.uniform(0.5, 1.5) for _ in HOURS])
    return tuple(np.round(demand * noise - solar * _hump(12.5, 3), 3).tolist())


def auction_day(homes, one_tariff, seed=1):
    rng, prosumers = random.Random(seed), []
    for number in range(homes):
        night, day, feed_in = (
            (14, 30, 6) if one_tariff else rng.choice([(14, 30, 6), (18, 26, 6), (22, 22, 8)])
        )
        household = ceap.Household(
            net_demand=_day(rng, rng.choice([0, 0, 1.5, 2.5])),
            buy_price=tuple(float(day if 7 <= hour < 22 else night) for hour in HOURS),
            sell_price=float(feed_in),
            battery=ceap.Battery(10, 1, power=3, efficiency=0.95) if rng.random() < 0.3 else None,
        )
        prosumers.append(ceap.Prosumer(f"h{number}", household=household))
    links = _tree([each.id for each in prosumers], rng, lambda: round(rng.uniform(0.5, 2), 2))
    return ceap.Scenario(prosumers=tuple(prosumers), links=tuple(links), slot_hours=0.5)


def uncertain_home(scenarios=100, seed=1):
    rng, price = random.Random(seed), 3 + 2 * _hump(18, 3) - _hump(12.5, 3)
    household = ceap.Household(
        net_demand=_day(rng, 1),
        demand_scenarios=tuple(_day(rng, rng.uniform(0.3, 1.7)) for _ in range(scenarios)),
        market_price=tuple(price.tolist()),
        buy_price=tuple((price + 1.5).tolist()),
        sell_price=tuple((price - 1.5).tolist()),
        battery=ceap.Battery(5, 2.5, final=2.5, reserve=0.5, power=3, efficiency=0.95),
    )
    return ceap.Scenario(prosumers=(ceap.Prosumer("home", household=household),), slot_hours=0.5)


def village(seed=1, slot_hours=0.25):
    """A year of 13 members, one tariff. Five have batteries; eight roofs overfill the transformer."""
    rng, prosumers = (
        random.Random(seed),
        [ceap.Prosumer("grid", grid_connection=True), ceap.Prosumer("busbar")],
    )
    for number in range(13):
        kind, yearly = ("farm", rng.uniform(15e3, 30e3)) if number % 3 else ("family", rng.uniform(3e3, 6e3))
        size = round(rng.uniform(40, 140))
        household = ceap.Household(
            buy_price=30.0,
            sell_price=8.0,
            use=Use(round(yearly), kind, seed=100 * seed + number),
            roof=Roof(round(rng.uniform(20, 70))) if number < 8 else None,
            battery=ceap.Battery(size, 0, power=size / 2, efficiency=0.95) if number % 3 == 0 else None,
        )
        prosumers.append(ceap.Prosumer(f"m{number}", household=household))
    links = [ceap.Link("grid", "busbar", 160 * slot_hours)]
    links += _tree([each.id for each in prosumers[1:]], rng, lambda: 187 * slot_hours)
    bare = ceap.Scenario(prosumers=tuple(prosumers), links=tuple(links), slot_hours=slot_hours)
    year = ceap.fill_year(bare, year=2025).scenario
    grid, _, *members = year.prosumers  # the busbar is no member, and needs no made-up demand
    return ceap.replace(year, prosumers=(grid, prosumers[1], *members))


def each_village():
    """With its title."""
    yield "Made-up village", village()
    if path := reference(REAL_VILLAGE):
        yield "SimBench village", ceap.load(path)
