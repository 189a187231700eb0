import contextlib
import statistics
import subprocess
import sys
import time

import psutil

from ceap_gui.model.numbers import rounded
from tests.support import ROOT

PYPSA_PEER = ROOT / "tests" / "benchmarks" / "pypsa_peer.py"


def seconds(action, repeats=1):
    """The median."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def run_python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def duration(value):
    return f"{value:.2f} s" if value >= 1 else f"{value * 1000:.3g} ms"


def compare(what, ours, reference, theirs):
    ratio = (
        f"{rounded(theirs / ours)}× faster than" if theirs >= ours else f"{ours / theirs:.3g}× the time of"
    )
    print(f"  {what}: {duration(ours)}, {ratio} {reference} ({duration(theirs)})", flush=True)


def timed(action):
    start = time.perf_counter()
    answer = action()
    return time.perf_counter() - start, answer


def peak_memory(*arguments, check=False):
    """In MB, of a Python process together with its children."""
    peak = 0
    with psutil.Popen([sys.executable, *map(str, arguments)], cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in (process, *process.children(recursive=True)))
                )
            time.sleep(0.02)
    if check and process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return peak / 2**20
