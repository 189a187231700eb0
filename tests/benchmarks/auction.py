"""The share of the possible gain reached in 15 s, and the time to prove one tariff optimal."""

import json

from tests.benchmarks.timing import duration, peak_memory, run_python, timed
from tests.support import SHARED


def main():
    if not SHARED.is_dir():
        print("  Skipped: the large reference cases are not here.")
        return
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
