"""Rules of the package's layout that import-linter's contracts do not cover."""

import ast
import importlib
from collections import defaultdict
from pathlib import Path

import grimp
import networkx as nx
import pytest

import ceap_gui
from ceap_gui.jobs.markets import MARKETS


def test_no_modules_import_each_other():
    """Imports inside functions, and those for type checking, count too."""
    imports = grimp.build_graph("ceap_gui", cache_dir=None)
    # The package's front door hands out names from below, and is asked only for the version.
    modules = imports.modules - {"ceap_gui"}
    graph = nx.DiGraph({name: imports.find_modules_directly_imported_by(name) for name in modules})
    assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []


def test_no_class_name_is_used_twice():
    homes = defaultdict(list)
    for path in Path(ceap_gui.__file__).parent.rglob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


@pytest.mark.parametrize("market", MARKETS.values(), ids=MARKETS)
def test_a_market_names_a_view_and_commands_that_exist(market):
    module, view = market.view.split(":")
    assert hasattr(importlib.import_module(f"ceap_gui.ui.{module}"), view)
    for command in market.commands:
        assert hasattr(importlib.import_module(f"ceap_gui.cli.{command}"), "register")
