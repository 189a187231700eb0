"""The pins are what pyproject.toml needs and no more, and the program imports only what it declares."""

import ast
import re
import sys
import tomllib
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
RUN_TIME = SETTINGS["project"]["dependencies"]
BUILDING = [*SETTINGS["build-system"]["requires"], "editables"]


def applying(lines):
    requirements = [Requirement(line) for line in lines if line and not line.startswith("#")]
    return [each for each in requirements if not each.marker or each.marker.evaluate({"extra": ""})]


def pins(name):
    lines = (ROOT / "packaging" / name).read_text("utf-8").splitlines()
    return {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in applying(lines)}


def with_what_they_need(lines):
    names, waiting = set(), applying(lines)
    while waiting:
        name = canonicalize_name(waiting.pop().name)
        if name not in names:
            names.add(name)
            waiting += applying(metadata.requires(name) or [])
    return names


def test_the_pins_are_what_is_needed():
    needed = with_what_they_need([*RUN_TIME, *BUILDING])
    assert set(pins("requirements.txt")) == needed
    for_tests = with_what_they_need(SETTINGS["dependency-groups"]["dev"]) - needed
    assert set(pins("requirements-dev.txt")) == for_tests


def test_the_pins_are_within_the_ranges():
    pinned = pins("requirements.txt")
    assert [
        each for each in applying(RUN_TIME) if pinned[canonicalize_name(each.name)] not in each.specifier
    ] == []


def test_the_program_imports_what_it_declares_and_nothing_else():
    imported = set()
    for path in (ROOT / "ceap_gui").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    declared = applying([*RUN_TIME, *SETTINGS["project"]["optional-dependencies"]["cluster"]])
    modules = {re.sub("-Essentials$", "", each.name).replace("-", "_") for each in declared}
    only_data = {"tzdata", "qtawesome"}
    assert imported - sys.stdlib_module_names - {"ceap_gui"} == modules - only_data
