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
import platform
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = Path(os.environ.get("CEAP_GUI_VENV") or ROOT / ".venv").resolve()
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")

_CHECK_QT = "import sys; from ceap_gui.ui.shell import preflight; sys.exit(preflight.library_problem())"
_LINT_IMPORTS = "from importlinter.cli import lint_imports_command; lint_imports_command()"

# From the tags of the pinned wheels. docs/installing.md says which package sets each limit.
OLDEST_GLIBC = {"x86_64": "2.34", "aarch64": "2.39"}
OLDEST_MACOS = "15"


def numbers(version: str) -> "list[int]":
    return [int(part) for part in re.findall(r"\d+", version)]


def python_problem() -> "str | None":
    version = platform.python_version()
    if not [3, 11] <= numbers(version) < [3, 15] or version == "3.14.1":
        return f"This is Python {version}. The pinned packages need 3.11 to 3.14, other than 3.14.1."
    if platform.python_implementation() != "CPython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "Qt's packages need the usual build of Python: CPython, and not the free-threaded one."
    if sys.maxsize < 2**32:
        return "This Python is 32-bit. Qt and the solvers need a 64-bit one."
    return None


def system_problem() -> "str | None":
    """Why some pinned package has no build for this system, if that is so."""
    system, processor = platform.system(), platform.machine()
    if system == "Windows":
        if sysconfig.get_platform() != "win-amd64":
            return "On Windows, CBC and the power flow are built for x64 only. Use an x64 build of Python."
    elif system == "Darwin":
        version = platform.mac_ver()[0]
        # 10.16 is what every macOS from 11 on tells a Python that was built for an earlier one.
        if version != "10.16" and numbers(version) < numbers(OLDEST_MACOS):
            return f"This is macOS {version}. The CBC solver needs macOS {OLDEST_MACOS} or later."
    elif system != "Linux" or processor not in OLDEST_GLIBC:
        return f"Qt and the solvers are not built for {system} on {processor}."
    else:
        (library, version), oldest = platform.libc_ver(), OLDEST_GLIBC[processor]
        if library != "glibc":
            return f"Qt needs glibc {oldest} or later. This Linux has another C library, as Alpine has musl."
        if numbers(version) < numbers(oldest):
            return f"This Linux has glibc {version}. On {processor}, Qt needs {oldest} or later."
    return None


def why_not_installed() -> str:
    if problem := python_problem() or system_problem():
        return f"{problem}\ndocs/installing.md lists the systems that can run CEAP GUI."
    return "The lines above say why. Check the network connection and the free disk space, then try again."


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
    sources = [pins, ROOT / "pyproject.toml", *sorted((ROOT / "ceap_gui").rglob("*.[ch]pp"))]
    inputs = b"".join(path.read_bytes() for path in sources) + os.fsencode(ROOT)
    stamp, digest = ENVIRONMENT / f"{name}.installed", hashlib.sha256(inputs).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing packaging/{name}...", file=sys.stderr)
    pip = PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
    wheels = "--only-binary=:all:", "-r", pins  # compiling one would take long, and fail obscurely
    # pip takes a package that it was stopped in the middle of for a whole one.
    unfinished = ENVIRONMENT / f"{name}.unfinished"
    again = ["--ignore-installed"] if unfinished.exists() else []
    stamp.unlink(missing_ok=True)
    unfinished.touch()
    if call(*pip, *again, *wheels) or call(*pip, "--no-deps", "--no-build-isolation", "-e", ROOT):
        sys.exit(f"The packages could not be installed. {why_not_installed()}")
    unfinished.unlink()
    call(PYTHON, "-m", "compileall", "-q", ROOT / "ceap_gui")  # as pip does for every other package
    stamp.write_text(digest)


def lint() -> int:
    """Through Python, since the tools' own scripts stop working when the environment is moved."""
    checks = (
        ("-m", "ruff", "check"),
        ("-m", "ruff", "format", "--check"),
        ("-m", "mypy"),
        ("-c", _LINT_IMPORTS),
    )
    return max(call(PYTHON, *arguments, cwd=ROOT) for arguments in checks)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this script may be started by any Python)
        sys.exit(python_problem())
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
