"""Importing a pandapower grid whose buses lie far closer together than its lines are long."""

import json
import random
import tempfile
from pathlib import Path

from ceap_gui.api import files as files_api
from tests.benchmarks.timing import compare, seconds


def crowded_grid(buses, towns=5, seed=1):
    """Made up: the buses stand in a few tiny towns, and most lines run between towns."""
    chance = random.Random(seed)
    centres = [(chance.uniform(0, 1000), chance.uniform(0, 1000)) for _ in range(towns)]
    places = [[value + chance.gauss(0, 2) for value in chance.choice(centres)] for _ in range(buses)]
    tables = {
        "bus": (
            ["name", "vn_kv", "in_service", "geo"],
            [["", 20, True, json.dumps({"type": "Point", "coordinates": place})] for place in places],
        ),
        "line": (
            ["from_bus", "to_bus", "max_i_ka", "in_service"],
            [[chance.randrange(bus), bus, 0.2, True] for bus in range(1, buses)],
        ),
    }
    net = {"version": "3.0.0", "format_version": "3.0.0", "name": "made up"}
    for name, (columns, rows) in tables.items():
        frame = json.dumps({"columns": columns, "index": list(range(len(rows))), "data": rows})
        net[name] = {
            "_module": "pandas.core.frame",
            "_class": "DataFrame",
            "orient": "split",
            "_object": frame,
        }
    return json.dumps({"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": net})


def main():
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder) / "grid.json", {}
        for buses in (3_000, 12_000):
            path.write_text(crowded_grid(buses))
            times[buses] = seconds(lambda: files_api.import_files(path), 3)
    compare("12,000 crowded buses", times[12_000], "3,000", times[3_000])
