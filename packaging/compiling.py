"""Hatchling's hook, which adds the compiled curve to a wheel if there is a compiler."""

import os
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension

FOLDER = "ceap_gui/markets/curves"


def compile_into(folder: Path, root: Path) -> Path | None:
    """One build serves every Python from 3.11 on."""
    extension = Extension(
        "_compiled",
        [str(root / FOLDER / "compiled.cpp")],
        define_macros=[("Py_LIMITED_API", "0x030B0000")],
        py_limited_api=True,
        extra_compile_args=["/std:c++17"] if os.name == "nt" else ["-std=c++17", "-O3", "-g0"],
    )
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    try:
        command.ensure_finalized()
        command.run()
    except Exception as error:  # each system has its own ways to lack a compiler
        print(f"The curves stay in plain Python, which is slower on large grids: {error}", file=sys.stderr)
        return None
    return Path(command.get_ext_fullpath(extension.name))


class Compiling(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root, built = Path(self.root), None
        self._scratch = tempfile.TemporaryDirectory()
        if os.environ.get("CEAP_WITHOUT_COMPILED") != "1":
            built = compile_into(Path(self._scratch.name), root)
        if version == "editable":
            _replace_in_checkout(root / FOLDER, built)
        elif built:
            build_data["force_include"][str(built)] = f"{FOLDER}/{built.name}"
            build_data["pure_python"] = False
            system = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data["tag"] = f"cp311-abi3-{system}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _replace_in_checkout(folder: Path, built: Path | None) -> None:
    """The old file goes first, since writing into it would crash a running program that has it loaded."""
    for old in folder.glob("_compiled.*"):
        old.unlink()
    if built:
        (folder / built.name).write_bytes(built.read_bytes())
