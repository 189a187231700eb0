"""The share of the possible gain reached in 15 s, and the time to prove one tariff optimal."""

import json
import tempfile
from pathlib import Path

import numpy as np

from ceap_gui import auction, save
from ceap_gui.markets.auction.layout import GridLayout
from ceap_gui.model.series import net_demand
from tests.benchmarks.inputs import auction_day, each_village, reference
from tests.benchmarks.timing import compare, duration, peak_memory, run_python, seconds, timed

CASES = {"auction-50x48": (50, False), "auction-200x48-one-tariff": (200, True)}


def cut_the_year(title, scenario):
    layout, year = GridLayout(scenario), range(scenario.clock.slots)
    meters = np.array([net_demand(scenario, scenario.prosumers[i].household, year) for i in layout.members])
    cutting, cuts = timed(lambda: layout.network.export_cuts(meters))
    flowing, _ = timed(lambda: layout.network.flows(meters + cuts))
    print(f"  {title}: {cuts.sum():,.2f} kWh cut in {duration(cutting)}; flows in {duration(flowing)}")


def clear_the_day(title, path, with_memory):
    command = "-m", "ceap_gui.cli", "auction", path, "--time-limit", "15", "--json"
    time, result = timed(lambda: json.loads(run_python(*command)))
    share = (result["total_utility"] - result["alone_utility"]) / (result["bound"] - result["alone_utility"])
    print(f"  {title}: {result['status']} in {duration(time)}, with {share:.2%} of the possible gain")
    if with_memory:
        print(f"    Peak memory: {peak_memory(*command):.0f} MB")


def first_plan():
    """A limit that is over before any plan is, so the time is that of the first one."""
    times = []
    for homes in 150, 1500:
        day = auction_day(homes, one_tariff=False)
        times.append(seconds(lambda day=day: auction(day, time_limit=0.1)))
    compare("A first plan for 1,500 homes", times[1], "one for 150", times[0])


def main():
    for title, scenario in each_village():
        cut_the_year(title, scenario)
    with tempfile.TemporaryDirectory() as folder:
        for name, (homes, one_tariff) in CASES.items():
            save(auction_day(homes, one_tariff), path := Path(folder) / f"{name}.json")
            clear_the_day(f"Made-up {name}", path, with_memory=one_tariff)
            if path := reference(f"cases/{name}.json"):
                clear_the_day(name, path, with_memory=one_tariff)
    first_plan()
