"""Paths and small builders that tests share."""

import os
import random
import time
from pathlib import Path

import pytest

from ceap_gui import Link, Prosumer, Row, Scenario, load
from ceap_gui.bidding.forecast import predict
from ceap_gui.model.market_inputs import Forecast

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
SAMPLES = ROOT / "tests" / "samples"
DATA_SETTING = "CEAP_TEST_DATA"


def find_data(name):
    """A file in the folder of real data and large cases, or None. docs/architecture.md lists them."""
    folder = os.environ.get(DATA_SETTING)
    if folder and (Path(folder) / name).is_file():
        return (Path(folder) / name).resolve()
    return None


def lacking(name):
    return f"{DATA_SETTING} names no folder that holds {name}"


def data_file(name):
    """Skips the test if the file is not there."""
    return find_data(name) or pytest.skip(lacking(name))


def case(name):
    return load(CASES / f"{name}.json")


def grid(offers, *links):
    """grid({"a": [(min, max, slope, intercept)]}, ("a", "b", capacity))"""
    prosumers = tuple(Prosumer(id, offer=tuple(Row(*row) for row in rows)) for id, rows in offers.items())
    return Scenario(prosumers=prosumers, links=tuple(Link(*link) for link in links))


def hard_market(side=14):
    """All-or-nothing blocks on a tight mesh, which CBC cannot prove optimal in minutes."""
    rng = random.Random(1)
    offers, links = {}, []
    for index in range(side * side):
        size = rng.uniform(2, 9) * rng.choice([-1, 1])
        offers[str(index)] = [(0, 0, 0, 0), (size, size, 11 if size > 0 else 10, 0)]
        beside = [index - 1] * (index % side > 0) + [index - side] * (index >= side)
        links += [(str(other), str(index), rng.uniform(1, 3)) for other in beside]
    return grid(offers, *links)


def block_mesh(seed, count):
    """A ladder on which nine offers in ten are blocks or have a minimum, in amounts of 17 digits."""
    rng, offers = random.Random(seed), {"0": [(-50, 0, 25, 0), (0, 50, 5, 0)]}
    for index in range(1, count):
        sign, least = rng.choice([-1, 1]), rng.uniform(0.6, 6)
        price = rng.randint(1500, 4000) / 100 if sign > 0 else rng.randint(300, 2200) / 100
        ends = rng.choices([(0, least), (least, least), (least, least + rng.uniform(0.6, 3))], [1, 5, 4])[0]
        offers[str(index)] = [(0, 0, 0, 0), (*sorted(sign * end for end in ends), price, 0)]
    pairs = [(n - 2, n) for n in range(2, count)] + [(n, n + 1) for n in range(0, count - 1, 2)]
    return grid(offers, *[(str(a), str(b), rng.uniform(3, 20)) for a, b in pairs])


def forecast(meter, per_day, monitor):
    settings = Forecast(method=meter.method, scenarios=meter.scenarios, seed=meter.seed)
    return predict(list(meter.net_demand[: meter.now]), settings, per_day, monitor)


def wait_until(condition, seconds=20):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.02)
