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


def test_imports_point_one_way():
    for layer, allowed in MAY_IMPORT.items():
        for path in (ROOT / "deap_mcgrp" / layer).rglob("*.py"):
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            used = {name.split(".")[1] for name in modules if name.startswith("deap_mcgrp.")}
            assert used <= allowed | {layer}, path
