"""Our solvers against the paper's literal MIP, each as a whole process."""

import json
import os
import random
import statistics
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

from ceap_gui import Link, generate, load, replace, save
from ceap_gui.markets.spot.clearing import clear
from ceap_gui.markets.spot.solvers import memory
from ceap_gui.model import edits
from ceap_gui.model.selection import Selection
from tests.benchmarks.inputs import reference
from tests.benchmarks.timing import PYPSA_PEER, compare, duration, peak_memory, run_python, seconds, timed

CASES = {
    "radial-2000": {"prosumers": 2000},
    "meshed-2000": {"prosumers": 2000, "loops": 100},
    "concave-2000": {"prosumers": 2000, "loops": 100, "concave": True},
    "radial-500": {"prosumers": 500},
}


def generated(folder, name, **recipe):
    save(generate(**recipe), folder / f"{name}.json")
    return folder / f"{name}.json"


def shuffled(folder, path, seed):
    """The same grid and grid connection, with the other offers dealt out anew."""
    scenario = load(path)
    connection, *others = scenario.prosumers
    offers = [each.offer for each in others]
    random.Random(seed).shuffle(offers)
    dealt = [replace(each, offer=offer) for each, offer in zip(others, offers, strict=True)]
    save(replace(scenario, prosumers=(connection, *dealt)), folder / "shuffled.json")
    return folder / "shuffled.json"


def ours(path, *flags):
    return json.loads(run_python("-m", "ceap_gui.cli", "solve", path, "--json", *flags))


def literal(solver, path):
    return float(run_python("-m", "tests.benchmarks.literal", solver, path).split()[-1])


def against_literal(name, path, rivals=(("cbc", "CBC", 3), ("highs", "HiGHS", 1))):
    """They take turns, since the machine's speed drifts."""
    welfare = ours(path)["welfare"]
    for solver, title, turns in rivals:
        our_times, their_times = [], []
        for _ in range(turns):
            our_times += [seconds(lambda: ours(path)) for _ in range(3)]
            their_time, their_welfare = timed(lambda solver=solver: literal(solver, path))
            their_times.append(their_time)
        compare(
            name, statistics.median(our_times), f"the literal MIP in {title}", statistics.median(their_times)
        )
        if abs(welfare - their_welfare) > 1e-3:
            print(f"    The welfare differs: {welfare} against {their_welfare}")


def without_compiled(path):
    compiled, plain = [], []
    for _ in range(9):
        compiled.append(seconds(lambda: ours(path)))
        with mock.patch.dict(os.environ, CEAP_WITHOUT_COMPILED="1"):
            plain.append(seconds(lambda: ours(path)))
    compare(
        "radial-2000 with plain curves", statistics.median(plain), "as installed", statistics.median(compiled)
    )


def all_vcg_payments(path, folder):
    scenario, sample = load(path), []
    for prosumer in random.Random(1).sample(scenario.prosumers, 3):
        save(edits.delete(scenario, Selection.of([prosumer.id])), folder / "without.json")
        sample.append(seconds(lambda: literal("cbc", folder / "without.json")))
    took = seconds(lambda: ours(path, "--payments", "vcg"), 3)
    compare(
        "All VCG payments on radial-500", took, "501 literal solves, from 3", 501 * statistics.mean(sample)
    )


def new_capacity(scenario, rng):
    return edits.update_links(scenario, [rng.choice(scenario.link_keys)], capacity=rng.randint(15, 60) / 10)


def new_offer(scenario, rng):
    """One prosumer takes on the offer of another."""
    prosumers = list(scenario.prosumers)
    edited, model = rng.sample(range(1, len(prosumers)), 2)
    prosumers[edited] = replace(prosumers[edited], offer=prosumers[model].offer)
    return replace(scenario, prosumers=tuple(prosumers))


def one_edit(name, path):
    """In this process."""
    scenario, rng = load(path), random.Random(1)
    memory.forget()
    first = seconds(lambda: clear(scenario))
    for what, edit in ("capacity", new_capacity), ("offer", new_offer):
        times = []
        for _ in range(21):
            scenario = edit(scenario, rng)
            times.append(seconds(lambda edited=scenario: clear(edited)))
        compare(f"One {what} of {name}, median of 21", statistics.median(times), "its first solve", first)
        print(f"    Slowest: {duration(max(times))}")


def one_explanation(path):
    words = "-m", "ceap_gui.cli", "explain", path, "--prosumer", load(path).prosumers[500].id
    compare(
        "Explaining one of meshed-2000",
        seconds(lambda: run_python(*words), 3),
        "a solve",
        seconds(lambda: ours(path), 3),
    )


def against_pypsa(path):
    if not (python := os.environ.get("PYPSA_PYTHON")):
        print("  PyPSA: skipped, since PYPSA_PYTHON is not set")
        return
    command = [python, PYPSA_PEER, "spot", path]
    theirs, printed = timed(
        lambda: subprocess.run(command, check=True, capture_output=True, text=True).stdout
    )
    compare("concave-2000", seconds(lambda: ours(path), 3), "PyPSA, whole process", theirs)
    print(f"    Welfare {ours(path)['welfare']}; PyPSA: {printed.splitlines()[-1]}")


def stars(folder, offers_from):
    """The leaves draw their offers from a case, so many reach past their cable."""
    times, rng, offers = [], random.Random(1), [each.offer for each in load(offers_from).prosumers[1:]]
    for leaves in (500, 5000):
        feeder = generate(leaves + 1)
        hub, *others = feeder.prosumers
        others = [replace(leaf, offer=rng.choice(offers)) for leaf in others]
        links = [
            Link(hub.id, leaf.id, link.capacity) for leaf, link in zip(others, feeder.links, strict=True)
        ]
        star = replace(feeder, prosumers=(hub, *others), links=tuple(links))
        times.append(seconds(lambda star=star: clear(star)))
    compare("A star of 5,000 leaves, in process", times[1], "one of 500", times[0])
    save(star, folder / "star.json")
    print(f"    With a limit of 4 s: {ours(folder / 'star.json', '--time-limit', '4')['status']}")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = {name: generated(folder, name, **recipe) for name, recipe in CASES.items()}
        for name in list(CASES)[:3]:
            against_literal(f"Generated {name}", paths[name])
        small, large = paths["radial-2000"], generated(folder, "large", prosumers=20_000)
        compare("20,000 generated", seconds(lambda: ours(large)), "2,000", seconds(lambda: ours(small), 3))
        print(f"    Peak memory: {peak_memory('-m', 'ceap_gui.cli', 'solve', large, '--json'):.0f} MB")
        references = {name: reference(f"cases/{name}.json") for name in CASES}
        if all(references.values()):
            print("  From here on, the reference cases take the place of the generated ones.")
            paths = references
            for name in list(CASES)[:3]:
                against_literal(name, paths[name])
                for seed in 1, 2:
                    other = shuffled(folder, paths[name], seed)
                    against_literal(f"{name}, shuffled by seed {seed}", other, [("cbc", "CBC", 1)])
        without_compiled(paths["radial-2000"])
        all_vcg_payments(paths["radial-500"], folder)
        for name in ("radial-2000", "concave-2000"):
            one_edit(name, paths[name])
            for seed in 1, 2:
                one_edit(f"{name}, shuffled by seed {seed}", shuffled(folder, paths[name], seed))
        one_explanation(paths["meshed-2000"])
        against_pypsa(paths["concave-2000"])
        stars(folder, paths["radial-2000"])
