"""Runs every market, an import and the exports from the bundle, with an empty environment."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

BUNDLE = Path(__file__).resolve().parent.parent / "dist" / "ceap-gui"
ENVIRONMENT = {name: os.environ[name] for name in ("SYSTEMROOT",) if name in os.environ}  # Windows needs it

# Each command, with something that it must print.
TRIALS = {
    "solve four-prosumers --solver cbc --payments vcg --json": '"welfare": 2',
    "generate --prosumers 300 --loops 20 -o mesh.json": "mesh.json",
    "solve mesh.json --json": '"optimal"',
    "flow solar-street --typical-cables --json": '"converged": true',
    "auction two-players --json": '"optimal"',
    "derive derived-offers --prosumer oak": "ARMA(",
    "balance balancing-street --json": '"optimal"',
    "template -o members.xlsx": "members.xlsx",
    "import members.xlsx -o members.json": "members.json",
    "export solar-street -o report.pdf": "report.pdf",
    "export battery-street -o report.html": "report.html",
    "export balancing-street -o diagram.svg": "diagram.svg",
    "export ring-main -o grid.graphml": "grid.graphml",
}


def main() -> None:
    examples = {path.stem: str(path) for path in (BUNDLE / "examples").iterdir()}
    with tempfile.TemporaryDirectory() as folder:
        for trial, expected in TRIALS.items():
            command = [str(BUNDLE / "ceap"), *(examples.get(word, word) for word in trial.split())]
            done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, timeout=300)
            if done.returncode or expected.encode() not in done.stdout:
                sys.exit(f"The bundle failed at `ceap {trial}`:\n{done.stderr.decode(errors='replace')}")
    print(f"It ran {len(TRIALS)} commands with an empty environment.")


if __name__ == "__main__":
    main()
