import ast

from support import ROOT

MAY_IMPORT = {
    "model": set(),
    "formats": {"model"},
    "evolution": {"model", "_native"},
    "report": {"model", "formats"},
    "experiments": {"model", "formats", "evolution", "report"},
    "cli": {"model", "formats", "evolution", "report", "experiments"},
}


def imported(node):
    if isinstance(node, ast.ImportFrom):
        assert node.level == 0
        return [f"{node.module}.{alias.name}" for alias in node.names]
    return [alias.name for alias in node.names] if isinstance(node, ast.Import) else []


def test_imports_point_one_way():
    for layer, allowed in MAY_IMPORT.items():
        for path in (ROOT / "deap_mcgrp" / layer).rglob("*.py"):
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            modules = [name for node in nodes for name in imported(node)]
            used = {name.split(".")[1] for name in modules if name.startswith("deap_mcgrp.")}
            assert used <= allowed | {layer}, path
