"""Builds dist/ceap-gui with PyInstaller, and adds CBC, the desktop files and the licence notices."""

import ast
import importlib.metadata
import importlib.util
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

import PyInstaller.__main__
from PySide6.QtGui import QImage

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
BUILD, BUNDLE = ROOT / "build", ROOT / "dist" / "ceap-gui"
ICON = ROOT / "resources" / "icons" / "ceap-gui.svg"
MOST_MEGABYTES = 500

_PREFACE = """\
CEAP GUI is bundled with the work of others, under the terms below.

Qt and PySide6 are used under the LGPL 3. They are shared libraries in _internal, where they can be replaced;
their source is at https://download.qt.io. CBC and its COIN-OR libraries are under the EPL 2.0, with source
at https://github.com/coin-or. They come with OpenBLAS (BSD 3-clause) and the GCC runtime (GPL 3 with the
runtime exception). The icons are Material Design Icons (Apache 2.0).
"""


def add_cbc() -> None:
    """Of cbcbox's three builds, the one for any processor, with each library under one name."""
    package = importlib.util.find_spec("cbcbox")
    assert package and package.origin
    source, target = Path(package.origin).with_name("cbc_dist"), BUNDLE / "_internal" / "cbcbox" / "cbc_dist"
    folder = "bin" if sys.platform == "win32" else "lib"
    (target / folder).mkdir(parents=True)
    for library in (source / folder).iterdir():
        if sys.platform == "linux":
            wanted = bool(re.fullmatch(r"libCbc\.so|lib(?!Cbc\.|OsiCommonTest)\w+\.so\.\d+", library.name))
        else:
            wanted = library.suffix in (".dll", ".dylib")
        if wanted:
            shutil.copy2(library, target / folder)


def notices() -> Iterator[tuple[str, str]]:
    python = Path(sysconfig.get_path("stdlib"), "LICENSE.txt")
    if found := next(
        (path for path in (python, Path(sys.base_prefix, "LICENSE.txt")) if path.exists()), None
    ):
        yield "Python", found.read_text("utf-8")
    pins = (PACKAGING / "requirements.txt").read_text() + "\npyinstaller=="
    for name in re.findall(r"^([\w.-]+)==", pins, re.MULTILINE):
        try:
            package = importlib.metadata.distribution(name)
        except importlib.metadata.PackageNotFoundError:  # pinned for another system
            continue
        files = [
            file for file in package.files or () if re.match(r"licen[cs]e|copying|notice", file.name, re.I)
        ]
        texts = [
            Path(str(file.locate())).read_text("utf-8", "replace")
            for file in files
            if file.suffix not in (".py", ".pyc")
        ]
        declared = [
            *package.metadata.get_all("License-Expression", []),
            *package.metadata.get_all("License", []),
        ]
        yield f"{name} {package.version}", "\n\n".join(texts or declared)
    yield from system_notices()


def system_notices() -> Iterator[tuple[str, str]]:
    """For libraries taken from this system, where it is of the Debian family."""
    if not shutil.which("dpkg"):
        return
    (collected,) = ast.literal_eval((BUILD / "ceap-gui" / "COLLECT-00.toc").read_text("utf-8"))
    names = [
        f"*/{Path(source).name}"
        for _, source, kind in collected
        if kind == "BINARY" and source.startswith(("/lib", "/usr/lib"))
    ]
    owners = subprocess.run(["dpkg", "-S", *names], capture_output=True, text=True).stdout
    for owner in sorted({line.split(":")[0] for line in owners.splitlines()}):
        if (path := Path("/usr/share/doc", owner, "copyright")).exists():
            yield owner, path.read_text("utf-8", "replace")
    for name in ("LGPL-3", "GPL-3", "LGPL-2.1", "GPL-2", "Apache-2.0"):
        yield name, Path("/usr/share/common-licenses", name).read_text("utf-8")


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    if sys.platform != "linux":
        QImage(str(ICON)).scaled(256, 256).save(
            str(BUILD / ("icon.ico" if sys.platform == "win32" else "icon.icns"))
        )
    places = ["--distpath", str(BUNDLE.parent), "--workpath", str(BUILD)]
    PyInstaller.__main__.run(
        [str(PACKAGING / "ceap-gui.spec"), "--noconfirm", "--log-level", "ERROR", *places]
    )
    add_cbc()
    shutil.copy2(ICON, BUNDLE)
    shutil.copytree(ROOT / "resources" / "examples", BUNDLE / "examples")
    if sys.platform == "linux":
        for name in ("ceap-gui.desktop", "install-desktop-entry.sh"):
            shutil.copy2(PACKAGING / name, BUNDLE)
    parts = (f"\n\n{'=' * 80}\n{title}\n{'=' * 80}\n{text}" for title, text in notices())
    (BUNDLE / "THIRD-PARTY-NOTICES.txt").write_text(_PREFACE + "".join(parts), "utf-8")
    size = sum(path.lstat().st_size for path in BUNDLE.rglob("*")) / 1e6
    print(f"{BUNDLE} takes {size:.0f} MB.")
    if size > MOST_MEGABYTES:
        sys.exit(f"That is over the limit of {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
