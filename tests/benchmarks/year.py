"""A village's year: against perfect foresight, against PyPSA, and with ten times the members.

PYPSA_PYTHON names a Python that has PyPSA. CPU times need a Unix.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ceap_gui as ceap
from ceap_gui.model.profiles import Profiles
from tests.benchmarks import inputs
from tests.benchmarks.timing import PYPSA_PEER, compare, duration, peak_memory
from tests.support import ROOT

PERFECT_FORESIGHT = 817_327
"""The SimBench village's least possible bill in c€, from one linear program over the whole year."""
PEER_DAYS = 10


def cpu_of_children():
    times = os.times()
    return times.children_user + times.children_system


def measured(*command):
    """The CPU time with all its children, the elapsed time, and what it printed."""
    cpu, start = cpu_of_children(), time.perf_counter()
    printed = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout
    return cpu_of_children() - cpu, time.perf_counter() - start, printed


def year_of(path):
    cpu, elapsed, printed = measured(sys.executable, "-m", "ceap_gui.cli", "year", str(path), "--json")
    return cpu, elapsed, json.loads(printed)


def villages(village, count, seed=1):
    """Each behind its own transformer. No two homes or batteries are alike, even but for their size."""
    rng, root = random.Random(seed), next(p for p in village.prosumers if p.grid_connection)
    profiles, prosumers, links = {}, [root], []

    def varied(mix, days):
        """Moved by whole days. The sun is the same for all."""
        for name in mix:
            if f"{name}+{days}" not in profiles:
                values, shift = village.profiles[name][:], days * village.clock.per_day
                profiles[f"{name}+{days}"] = values[shift:] + values[:shift]
        return {f"{name}+{days}": factor * rng.uniform(0.7, 1.3) for name, factor in mix.items()}

    for copy in range(count):
        ids = {p.id: p.id if p is root else f"{copy}-{p.id}" for p in village.prosumers}
        links += [ceap.replace(k, source=ids[k.source], target=ids[k.target]) for k in village.links]
        for prosumer in village.prosumers:
            if home := prosumer.household:
                generation = home.generation and varied(home.generation, 0)
                home = ceap.replace(home, demand=varied(home.demand, copy), generation=generation)
                if battery := home.battery:
                    capacity, power = (x * rng.uniform(0.7, 1.3) for x in (battery.capacity, battery.power))
                    battery = ceap.Battery(capacity, 0, power=power, efficiency=rng.uniform(0.92, 0.97))
                    home = ceap.replace(home, battery=battery)
            if prosumer is not root:
                prosumers.append(ceap.Prosumer(ids[prosumer.id], household=home))
    return ceap.replace(village, prosumers=prosumers, links=links, profiles=Profiles.of(profiles))


def against_pypsa(path, ours, days):
    if not (python := os.environ.get("PYPSA_PYTHON")):
        print("  PyPSA: skipped, since PYPSA_PYTHON is not set")
        return
    cpu, elapsed, printed = measured(python, str(PYPSA_PEER), "days", str(path), str(PEER_DAYS))
    sampled = float(printed.split()[-1])
    # All the time outside its sample is taken to be CPU time, which errs in the peer's favour.
    compare("CPU time", ours, "PyPSA", (cpu - (elapsed - sampled)) * days / PEER_DAYS)


def measure(title, path, least_bill=None):
    cpu, elapsed, result = year_of(path)
    alone, auction = (result["outcomes"][name]["bill"] for name in ("alone", "auction"))
    print(f"  {title}: bill {auction / 100:,.2f} €, alone {alone / 100:,.2f} €")
    if least_bill is not None:
        print(f"  {(alone - auction) / (alone - least_bill):.3%} of the possible saving")
    print(f"  Whole process: {duration(cpu)} of CPU time, {duration(elapsed)} elapsed")
    against_pypsa(path, cpu, result["days"])
    with tempfile.TemporaryDirectory() as folder:
        ceap.save(villages(ceap.load(path), 10), larger := Path(folder) / "villages.json")
        start = cpu_of_children()
        memory = peak_memory("-m", "ceap_gui.cli", "year", larger, "--json", check=True)
        compare("Ten times the members, CPU time", cpu_of_children() - start, "the village", cpu)
        print(f"  Their peak memory: {memory:.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as folder:
        ceap.save(inputs.village(), path := Path(folder) / "village.json")
        measure("Made-up village", path)
    if path := inputs.reference(inputs.REAL_VILLAGE):
        measure("SimBench village", path, PERFECT_FORESIGHT)
