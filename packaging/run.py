"""Makes an environment from the pinned versions, then opens the window or runs a task in it.

python packaging/run.py [FILE]          open the window
python packaging/run.py ceap ARGS...    run the ceap command
python packaging/run.py test [ARGS...]  run the tests; no display is needed
python packaging/run.py lint            run ruff, mypy and import-linter
python packaging/run.py bench [NAME...] run the benchmarks
python packaging/run.py pictures        redraw the manual's pictures
python packaging/run.py bundle          build dist/ceap-gui, which needs no Python, and try it
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = Path(os.environ.get("CEAP_GUI_VENV") or ROOT / ".venv").resolve()
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")

_CHECK_QT = "import sys; from ceap_gui.ui.shell import preflight; sys.exit(preflight.library_problem())"


def call(*command: object, cwd: "Path | None" = None) -> int:
    return subprocess.call([str(part) for part in command], cwd=cwd)


def create_environment() -> None:
    if (ENVIRONMENT / "created").exists() and PYTHON.exists():
        return
    if ENVIRONMENT.exists() and any(ENVIRONMENT.iterdir()) and not (ENVIRONMENT / "pyvenv.cfg").exists():
        sys.exit(f"{ENVIRONMENT} holds something other than an environment. Move it, or set CEAP_GUI_VENV.")
    print(f"Making an environment in {ENVIRONMENT}. This happens once, and takes 1.3 GB.", file=sys.stderr)
    if call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit(
            "Python could not make an environment. On Debian or Ubuntu: sudo apt-get install python3-venv"
        )
    (ENVIRONMENT / "created").touch()


def install(name: str) -> None:
    """Installs one list of pinned versions and the project, unless neither has changed since last time."""
    pins = ROOT / "packaging" / name
    inputs = pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    stamp, digest = ENVIRONMENT / f"{name}.installed", hashlib.sha256(inputs).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing packaging/{name}...", file=sys.stderr)
    pip = PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
    if call(*pip, "-r", pins) or call(*pip, "--no-deps", "--no-build-isolation", "-e", ROOT):
        sys.exit("The packages could not be installed. Check the network connection, then run this again.")
    call(PYTHON, "-m", "compileall", "-q", ROOT / "ceap_gui")  # as pip does for every other package
    stamp.write_text(digest)


def lint() -> int:
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(call(SCRIPTS / tool, *arguments, cwd=ROOT) for tool, *arguments in checks)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this script may be started by any Python)
        sys.exit("CEAP GUI needs Python 3.11 or later.")
    task, rest = (arguments[0] if arguments else ""), arguments[1:]
    if task in ("-h", "--help"):
        print(__doc__)
        return 0
    create_environment()
    install("requirements.txt")
    if task == "ceap":
        return call(PYTHON, "-P", "-m", "ceap_gui.cli", *rest)
    if task == "bundle":
        install("requirements-bundle.txt")
        return call(PYTHON, ROOT / "packaging" / "bundle.py") or call(
            PYTHON, ROOT / "packaging" / "try_bundle.py"
        )
    if task == "pictures":
        os.environ["CEAP_PICTURES"] = "1"
        task, rest = "test", ["tests/ui/test_tutorial.py"]
    if task not in ("test", "lint", "bench"):
        return call(PYTHON, "-P", "-m", "ceap_gui.ui", *arguments)
    install("requirements-dev.txt")
    if task == "lint":
        return lint()
    command = ["pytest", "-n", "auto", "--maxprocesses", "4"] if task == "test" else ["tests.benchmarks"]
    return call(PYTHON, "-c", _CHECK_QT) or call(PYTHON, "-m", *command, *rest, cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
