"""The reference page of the Python names, made from their docstrings.

It has what `deap_mcgrp` exports, and each class of ours that their annotations lead to. A method or
property is shown only if it has a docstring. A field's text is the string below it, or its comment.
"""

import ast
import inspect
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import deap_mcgrp

HEAD = """\
# Python

<!-- Made from the docstrings by `make docs`. Do not edit it. -->

The names that `deap_mcgrp` exports keep working in later releases, and its subpackages may change.
The other classes here are what they hand out. [The tutorial](../tutorials/researcher.md) uses them.
"""


class Member(NamedTuple):
    name: str
    text: str
    leads_to: list[type]


def is_ours(kind: object) -> bool:
    return isinstance(kind, type) and kind.__module__.startswith("deap_mcgrp.")


def definition(thing: Any) -> ast.ClassDef | ast.FunctionDef:
    (tree,) = ast.parse(inspect.getsource(thing)).body
    assert isinstance(tree, ast.ClassDef | ast.FunctionDef)
    return tree


def classes_in(annotation: ast.expr | None, owner: Any) -> list[type]:
    scope = vars(sys.modules[owner.__module__])
    words = re.findall(r"\w+", ast.unparse(annotation) if annotation else "")
    return [scope[word] for word in words if is_ours(scope.get(word))]


def call(function: Any) -> str:
    """Its name and signature, without the types."""
    given = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in given if one.name != "self"]
    return f"{function.__name__}{inspect.Signature(bare)}"


def members(kind: type) -> Iterator[Member]:
    lines = inspect.getsource(kind).splitlines()
    for node, after in pairwise([*definition(kind).body, ast.Pass()]):
        if isinstance(node, ast.AnnAssign):
            comment = re.search(r"  # (?!noqa|type:)(.*)", lines[node.lineno - 1])
            text = comment[1] if comment else ""
            if isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant):
                text = str(after.value.value)
            yield Member(ast.unparse(node.target), text, classes_in(node.annotation, kind))
        elif isinstance(node, ast.FunctionDef) and (text := ast.get_docstring(node) or ""):
            member = getattr(kind, node.name)
            # Only we build the classes that are not exported, so their class methods are ours.
            if not inspect.ismethod(member) or kind.__name__ in deap_mcgrp.__all__:
                name = call(member) if callable(member) else node.name
                yield Member(name, text, classes_in(node.returns, kind))


def section(thing: Any) -> tuple[str, list[type]]:
    """Its text, and the classes of ours that it hands out."""
    tree = definition(thing)
    is_called = isinstance(tree, ast.FunctionDef) or thing is deap_mcgrp.Kit
    signature = f"`{call(thing)}`" if is_called else ""
    parts = [f"## {thing.__name__}", signature, ast.get_docstring(tree)]
    reached = []
    if isinstance(tree, ast.FunctionDef):
        reached = classes_in(tree.returns, thing)
    elif thing is deap_mcgrp.Parameters:
        parts.append("Its fields are the [parameters](parameters.md).")
    else:
        bases = filter(is_ours, reversed(thing.__mro__))
        public = [one for base in bases for one in members(base) if one.name[0] != "_"]
        bare = ", ".join(f"`{one.name}`" for one in public if not one.text)
        rows = [f"- `{one.name}`: {' '.join(one.text.split())}" for one in public if one.text]
        parts += [bare and f"Fields: {bare}.", "\n".join(rows)]
        reached = [kind for one in public for kind in one.leads_to]
    return "".join(f"\n{part}\n" for part in parts if part), reached


def python_page() -> str:
    """Functions come first and errors last. A name is followed by the classes that it leads to."""
    todo: list[Any] = [deap_mcgrp.read, deap_mcgrp.solve]
    todo += sorted(
        (getattr(deap_mcgrp, name) for name in deap_mcgrp.__all__),
        key=lambda one: (inspect.isclass(one), inspect.isclass(one) and issubclass(one, Exception)),
    )
    sections = {}
    while todo:
        if (thing := todo.pop(0)) not in sections:
            sections[thing], reached = section(thing)
            todo[:0] = reached
    return HEAD + "".join(sections.values())
