"""Runs every view's job, the imports and the exports, in an empty folder with an empty environment.

python packaging/try_bundle.py [CEAP]    CEAP is an installed ceap command to try in the bundle's place
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = {name: os.environ[name] for name in ("SYSTEMROOT",) if name in os.environ}  # Windows needs it
ENVIRONMENT["PYTHONTZPATH"] = ""  # as on Windows, which has no time zone files of its own

# Each command, with something that it must print.
TRIALS = {
    "solve four-prosumers --solver cbc --payments vcg --json": '"welfare": 2',
    "generate --prosumers 300 --loops 20 -o mesh.json": "mesh.json",
    "solve mesh.json --json": '"optimal"',
    "flow solar-street --typical-cables --json": '"converged": true',
    "solve long-solar-street --physics ac --json": '"welfare"',
    "solve ring-main --physics dc --json": '"welfare"',
    "auction two-players --json": '"optimal"',
    "derive derived-offers --prosumer oak": "ARMA(",
    "balance balancing-street --json": '"optimal"',
    # These need the standard load profiles and the time zones.
    "fill solar-street --year 2025 --time-zone Europe/Madrid -o filled.json": "filled.json",
    "year filled.json --from 2025-03-29 --to 2025-03-31 --json": '"self_sufficiency"',
    "invest village-year --from 2025-06-01 --to 2025-06-02": "Community battery",
    "export battery-street --market year --members -o members.pdf": "members.pdf",
    "template -o members.xlsx": "members.xlsx",
    "import members.xlsx -o members.json": "members.json",
    "export solar-street -o report.pdf": "report.pdf",
    "export battery-street -o report.html": "report.html",
    "export balancing-street -o diagram.svg": "diagram.svg",
    "export ring-main -o grid.graphml": "grid.graphml",
}


def main(program: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        copies = Path(shutil.copytree(ROOT / "resources" / "examples", Path(folder, "examples")))
        examples = {path.stem: str(path) for path in copies.iterdir()}
        for trial, expected in TRIALS.items():
            command = [str(program), *(examples.get(word, word) for word in trial.split())]
            done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, timeout=300)
            if done.returncode or expected.encode() not in done.stdout:
                said = (done.stderr or done.stdout).decode(errors="replace")
                sys.exit(f"{program} failed at `ceap {trial}`:\n{said}")
    print(f"It ran {len(TRIALS)} commands with an empty environment.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute() if sys.argv[1:] else ROOT / "dist" / "ceap-gui" / "ceap")
