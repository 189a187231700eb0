# Two programs over one set of libraries. packaging/bundle.py runs this, and completes the folder.
import re
import sys
import tomllib
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
sys.path.insert(0, str(root))

# A bug report reads the libraries' versions from their metadata.
needed = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
versions = [files for line in [*needed, "cbcbox"] for files in copy_metadata(re.match(r"[\w-]+", line)[0])]

analysis = Analysis(
    [str(root / "packaging" / "entry.py")],
    pathex=[str(root)],
    binaries=collect_dynamic_libs("power_grid_model"),  # loaded by path
    datas=[
        (str(root / "ceap_gui" / "samples" / "bdew*"), "ceap_gui/samples"),
        (str(root / "ceap_gui" / "drawing" / "templates"), "ceap_gui/drawing/templates"),
        (str(root / "resources"), "ceap_gui/resources"),
        (str(root / "docs"), "ceap_gui/docs"),
        (str(root / "README.md"), "ceap_gui"),
        *versions,
    ],
    # Views are imported by name, and jobs arrive in the child process as pickles.
    hiddenimports=[*collect_submodules("ceap_gui"), "cbcbox", "mip.cbc", "qtawesome", "tzdata"],
    excludes="IPython dask distributed gurobipy highsbox hypothesis matplotlib mypy numba pyarrow pytest tkinter".split(),
)
unused = ("PySide6/Qt/translations", "PySide6/translations", "cbcbox/")
# Qt's GTK theme would bring a second toolkit along.
gtk = ("libqgtk3", "libgtk", "libgdk", "libatk", "libatspi", "libcairo", "libpango", "libepoxy", "libpixman")
analysis.binaries = [entry for entry in analysis.binaries if not Path(entry[0]).name.startswith(gtk)]
for files in (analysis.datas, analysis.binaries):
    files[:] = [entry for entry in files if not Path(entry[0]).as_posix().startswith(unused)]
# Of QtAwesome's icon fonts, one is used.
analysis.datas = [
    entry
    for entry in analysis.datas
    if not Path(entry[0]).as_posix().startswith("qtawesome/fonts") or "materialdesignicons6" in entry[0]
]

archive = PYZ(analysis.pure)
icon = {"win32": "icon.ico", "darwin": "icon.icns"}.get(sys.platform)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=name == "ceap",
        icon=icon and str(root / "build" / icon),
    )
    for name in ("ceap-gui", "ceap")
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="ceap-gui")
