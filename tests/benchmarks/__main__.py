"""python packaging/run.py bench [NAME...]: prints each figure beside its reference from the same run."""

import importlib
import os
import sys
import tempfile

NAMES = [
    "window",
    "feeders",
    "large_grids",
    "canvas",
    "auction",
    "household",
    "balancing",
    "soak",
    "limits",
    "series",
    "profiles",
    "year",
    "year_check",
    "importing",
    "hard_markets",
    "block_meshes",
]

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
sys.stdout = os.fdopen(os.dup(1), "w", buffering=1)
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints even when told not to
with tempfile.TemporaryDirectory() as home:
    os.environ["CEAP_GUI_HOME"] = home
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"Choose from: {', '.join(NAMES)}")
        print(f"\n{name}")
        importlib.import_module(f"tests.benchmarks.{name}").main()
