"""Our solvers against the paper's literal MIP, each as a whole process."""

import json
import random
import statistics
import tempfile
from pathlib import Path

from ceap_gui import generate, load, save
from ceap_gui.markets.spot.clearing import clear
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from tests.benchmarks.timing import compare, duration, peak_memory, run_python, seconds, timed
from tests.support import SHARED

CASES = {
    "radial-2000": {"prosumers": 2000},
    "meshed-2000": {"prosumers": 2000, "loops": 100},
    "concave-2000": {"prosumers": 2000, "loops": 100, "concave": True},
    "radial-500": {"prosumers": 500},
}


def generated(folder, name, **recipe):
    save(generate(**recipe), folder / f"{name}.json")
    return folder / f"{name}.json"


def ours(path, *flags):
    return json.loads(run_python("-m", "ceap_gui.cli", "solve", path, "--json", *flags))


def literal(solver, path):
    return float(run_python("-m", "tests.benchmarks.literal", solver, path).split()[-1])


def against_literal(name, path):
    time, welfare = seconds(lambda: ours(path), 3), ours(path)["welfare"]
    for solver, title in (("cbc", "CBC"), ("highs", "HiGHS")):
        their_time, their_welfare = timed(lambda solver=solver: literal(solver, path))
        compare(name, time, f"the literal MIP in {title}", their_time)
        if abs(welfare - their_welfare) > 1e-3:
            print(f"    The welfare differs: {welfare} against {their_welfare}")


def all_vcg_payments(path, folder):
    scenario, sample = load(path), []
    for prosumer in random.Random(1).sample(scenario.prosumers, 3):
        save(edits.delete(scenario, Selection.of([prosumer.id])), folder / "without.json")
        sample.append(seconds(lambda: literal("cbc", folder / "without.json")))
    time = seconds(lambda: ours(path, "--payments", "vcg"), 3)
    compare(
        "All VCG payments on radial-500", time, "501 literal solves, from 3", 501 * statistics.mean(sample)
    )


def one_edit(path):
    scenario, rng, times = load(path), random.Random(1), []
    first = seconds(lambda: clear(scenario))
    for _ in range(21):
        scenario = edits.update_links(
            scenario, [rng.choice(scenario.link_keys)], capacity=rng.randint(15, 60) / 10
        )
        times.append(seconds(lambda edited=scenario: clear(edited)))
    compare(
        "One edit of radial-2000, in process, median of 21",
        statistics.median(times),
        "its first solve",
        first,
    )
    print(f"    Slowest: {duration(max(times))}")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = {name: generated(folder, name, **recipe) for name, recipe in CASES.items()}
        for name in list(CASES)[:3]:
            against_literal(f"Generated {name}", paths[name])
        small, large = paths["radial-2000"], generated(folder, "large", prosumers=20_000)
        compare("20,000 generated", seconds(lambda: ours(large)), "2,000", seconds(lambda: ours(small), 3))
        print(f"    Peak memory: {peak_memory('-m', 'ceap_gui.cli', 'solve', large, '--json'):.0f} MB")
        if SHARED.is_dir():
            paths = {name: SHARED / "cases" / f"{name}.json" for name in CASES}
            for name in list(CASES)[:3]:
                against_literal(name, paths[name])
        all_vcg_payments(paths["radial-500"], folder)
        one_edit(paths["radial-2000"])
