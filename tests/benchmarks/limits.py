"""Our parsers on the worst inputs that we can think of, at and past the limits, under a cap."""

import resource
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from tests.benchmarks.timing import duration, timed
from tests.support import ROOT, SAMPLES

GIGABYTES, SECONDS, FULL = 3, 120, 63 * 2**20
READ = """
import resource, sys, ceap_gui
from pathlib import Path
from ceap_gui.files import importing, pasted
from ceap_gui.model.numbers import parse_price
path = Path(sys.argv[1])
try:
    if path.suffix == ".price": parse_price(path.read_text())
    elif path.suffix == ".paste": pasted.read_cells(path.read_text())
    elif path.stem == "series": ceap_gui.read_series(path)
    else: ceap_gui.import_files(path)
    outcome = "read"
except ceap_gui.ScenarioError as error:
    outcome = str(error)[:90]
print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB: {outcome}")
"""


def readings(count, columns=1):
    start, values = datetime(2020, 1, 1), ",0.5" * columns
    header = "Time" + "".join(f",M{number} (kWh)" for number in range(columns))
    return "\n".join([header, *(f"{start + timedelta(minutes=15 * step)}{values}" for step in range(count))])


def inputs():
    feeder = (SAMPLES / "feeder.m").read_text()
    yield "a price of signs", "a.price", "+-" * 99 + "x"
    yield "a price past the limit", "a.price", "1x+" * 10**6
    yield "a paste of quotes", "a.paste", '"\t' * 249_000
    yield "a paste of one wide row over many short ones", "a.paste", "1\t" * 120_000 + "\n1" * 120_000
    yield "a paste past the limit", "a.paste", "1\t2\n" * 10**6
    yield "MATPOWER, open brackets", "a.m", feeder + "x = " + "[" * FULL
    yield "MATPOWER, statements", "a.m", feeder + "x=1;" * (FULL // 4)
    yield (
        "MATPOWER, a huge matrix",
        "a.m",
        feeder + "mpc.bus = [" + "1 1 1 1 1 1 1 1 1 1 1 1 1;\n" * (FULL // 27) + "];",
    )
    yield "MATPOWER, powers", "a.m", feeder + "mpc.baseMVA = " + "9^" * 400 + "9;"
    yield "a series of a million rows", "series.csv", readings(10**6)
    yield "a series of 4.9 million cells", "series.csv", readings(35_000, 139)
    yield "a series with a gap of millennia", "series.csv", readings(9) + "\n9999-01-01 00:00:00,1"
    yield "a table of separators", "series.csv", "," * FULL
    yield "a table of empty lines", "series.csv", "\n" * FULL
    yield "a file past the limit", "series.csv", "1" * (FULL + 2**21)


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (GIGABYTES * 2**30,) * 2)


def main():
    with tempfile.TemporaryDirectory() as folder:
        for title, name, text in inputs():
            path = Path(folder, name)
            path.write_text(text)
            try:
                time, done = timed(
                    lambda path=path: subprocess.run(
                        [sys.executable, "-c", READ, path],
                        cwd=ROOT,
                        capture_output=True,
                        text=True,
                        timeout=SECONDS,
                        preexec_fn=cap,
                    )
                )
                print(
                    f"  {title}: {duration(time)}, {done.stdout.strip() or 'FAILED ' + done.stderr[-80:]}",
                    flush=True,
                )
            except subprocess.TimeoutExpired:
                print(f"  {title}: FAILED, over {SECONDS} s", flush=True)
