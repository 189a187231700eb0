"""The share of the possible gain reached in 15 s, and the time to prove one tariff optimal."""

import json

import numpy as np

from ceap_gui import load
from ceap_gui.markets.auction.layout import GridLayout
from ceap_gui.model.series import net_demand
from tests.benchmarks.timing import duration, peak_memory, run_python, timed
from tests.support import SHARED


def cut_the_villages_year():
    scenario = load(SHARED / "data" / "grids" / "village-year.json")
    layout, year = GridLayout(scenario), range(scenario.clock.slots)
    meters = np.array([net_demand(scenario, scenario.prosumers[i].household, year) for i in layout.members])
    cutting, cuts = timed(lambda: layout.network.export_cuts(meters))
    flowing, _ = timed(lambda: layout.network.flows(meters + cuts))
    print(f"  village-year: {cuts.sum():,.2f} kWh cut in {duration(cutting)}; flows in {duration(flowing)}")


def main():
    if not SHARED.is_dir():
        print("  Skipped: the large reference cases are not here.")
        return
    cut_the_villages_year()
    for name in ("auction-50x48", "auction-200x48-one-tariff"):
        command = (
            "-m",
            "ceap_gui.cli",
            "auction",
            SHARED / "cases" / f"{name}.json",
            "--time-limit",
            "15",
            "--json",
        )
        time, result = timed(lambda command=command: json.loads(run_python(*command)))
        share = (result["total_utility"] - result["alone_utility"]) / (
            result["bound"] - result["alone_utility"]
        )
        print(f"  {name}: {result['status']} in {duration(time)}, with {share:.2%} of the possible gain")
    print(f"    Peak memory: {peak_memory(*command):.0f} MB")
