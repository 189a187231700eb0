"""Reads long and wide made-up meter files, each in a process of its own, beside a bare pass of `csv`."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

READER = """
import csv, re, sys, time
from ceap_gui import Scenario, read_series
from ceap_gui.files.series import conversion, dated

started = time.process_time()
with open(sys.argv[1], newline="") as lines:
    sum(1 for _ in csv.reader(lines))
bare = time.process_time() - started
file = read_series(sys.argv[1])
read = time.process_time() - started - bare
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
scenario = Scenario(slot_hours=0.25, time_zone="Europe/Madrid")
for series in file.series:
    dated.placed(scenario, file, conversion.Pick(series.name))
placed = time.process_time() - started - bare - read
print(f"read in {read:.1f} s ({read / bare:.0f} x csv) and {peak:.0f} MB; on a clock in {placed:.1f} s")
"""


def write(path, rows, columns, minutes):
    times = (np.datetime64("2024-01-01T00:00:00") + np.arange(rows) * 60 * minutes).astype(str)
    texts = np.array([str(n / 1000) for n in range(3000)], object)
    values = texts[np.random.default_rng(1).integers(3000, size=(rows, columns))]
    with path.open("w") as file:
        print("Time", *(f"Home {n} (kWh)" for n in range(columns)), sep=",", file=file)
        file.writelines(f"{time},{','.join(row)}\n" for time, row in zip(times, values, strict=True))


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.csv"
        for rows, columns, minutes in ((10**6, 1, 1), (35_040, 200, 15)):
            write(path, rows, columns, minutes)
            said = subprocess.check_output([sys.executable, "-c", READER, path], text=True)
            print(f"  {rows:,} rows of {columns}: {said.strip()}")
