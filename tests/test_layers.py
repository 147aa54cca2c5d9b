"""Imports point one way, between the layers and within each."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

from support import ROOT

MAY_IMPORT = {
    "model": {"_native"},  # for shortest paths
    "formats": {"model"},
    "maps": {"model", "formats"},
    "datasets": {"model", "formats", "maps"},
    "evolution": {"model", "_native"},
    "report": {"model", "formats"},
    "solving": {"model", "formats", "evolution", "report"},
    "experiments": {"model", "formats", "datasets", "evolution", "report", "solving"},
    "cli": {
        "model",
        "formats",
        "maps",
        "datasets",
        "evolution",
        "report",
        "solving",
        "experiments",
    },
}
MAY_CIMPORT = {
    "common": set(),
    "thesis": {"common"},
    "pricing": {"common"},
    "padding": {"common", "pricing"},
    "plus": {"common", "pricing", "padding"},
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "deap_mcgrp").rglob("*.py")
}


def imports_of(module):
    """Those inside functions and those for type checking count too."""
    names = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in MODULES else node.module for name in inner}
    return {name for name in names if name.partition(".")[0] == "deap_mcgrp"}


def layer(module):
    return module.partition(".")[2].partition(".")[0]


def test_every_folder_is_a_known_layer():
    folders = {path.parent.name for path in (ROOT / "deap_mcgrp").glob("*/__init__.py")}
    assert folders == {*MAY_IMPORT, "_native"}


def test_layers_import_one_way():
    for module in (module for module in MODULES if layer(module) in MAY_IMPORT):
        used = set(map(layer, imports_of(module)))
        assert used <= MAY_IMPORT[layer(module)] | {layer(module)}, module


def test_the_audit_and_the_exports_reach_nothing_of_the_search():
    todo = [module for module in MODULES if ".model.audit" in module or layer(module) == "report"]
    reached = set(todo)
    while todo:
        found = imports_of(todo.pop()) - reached
        assert not [name for name in found if re.search(r"\._native|\.model\.distances", name)]
        reached |= found
        todo += found


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: imports_of(module) for module in MODULES}).static_order()
    assert set(MODULES) <= set(order)  # a circle raises CycleError, which names it


def test_kernels_cimport_one_way_and_in_no_circle():
    graph = {}  # by file. A module's .pyx may use what builds on its own .pxd
    for path in (ROOT / "cext").glob("*/*"):
        folder = path.parent.name
        found = re.findall(r"^from \.(?:\.(\w+)\.)?(\w+) cimport", path.read_text("utf-8"), re.M)
        assert {other for other, _ in found if other} <= MAY_CIMPORT[folder], path
        graph[path.name] = {f"{name}.pxd" for _, name in found}
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_no_two_modules_offer_a_class_of_one_name():
    texts = (path.read_text("utf-8") for path in MODULES.values())
    names = Counter(name for text in texts for name in re.findall(r"^class ([A-Z]\w*)", text, re.M))
    assert not [name for name, count in names.items() if count > 1]
