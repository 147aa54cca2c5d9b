"""The docs' examples run, and their links and flags are real."""

import re
import shlex
import shutil
from dataclasses import fields
from pathlib import Path

import pytest

from deap_mcgrp import Parameters, read, solve
from deap_mcgrp.cli import make_parser

from support import ROOT, written

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [code for kind, code in found if kind == language]


@pytest.mark.parametrize(
    "code", [code for page in PAGES for code in blocks(page, "python")], ids=lambda code: code[-30:]
)
def test_python_examples(code):
    names = {}
    exec(code, names)
    assert names["result"].plans


def test_the_planner_s_commands_in_the_readme(cli):
    (script,) = (code for code in blocks(PAGES[0], "sh") if "examples/streets.csv" in code)
    shutil.copytree(ROOT / "examples", "examples")
    _, run, export = map(shlex.split, script.replace("\\\n", "").splitlines())
    assert cli("run", *run[3:], "--generations", 6).status == cli(*export[3:]).status == 0
    assert len(list(Path().rglob("*.gpx"))) == 5


@every_page
def test_every_command_shown_is_a_valid_one(page):
    for script in blocks(page, "sh"):
        for words in map(shlex.split, script.replace("\\\n", "").splitlines()):
            if words[:2] == ["python", "-m"] and words[2].startswith("deap_mcgrp"):
                assert make_parser().parse_args(words[2].split(".")[1:] + words[3:]).execute


def test_the_nearp_example_gives_the_plan_shown():
    instance, _, plans = blocks(ROOT / "docs/formats.md", "")
    result = solve(read(written(instance)), generations=2)
    assert f'"cost": {result.plans[0].cost}, "balance": {result.plans[0].balance}' in plans


@every_page
def test_links(page):
    for target, anchor in re.findall(r"]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_parameter_is_documented():
    text = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    for field in fields(Parameters):
        assert re.search(rf"\| `--(no-)?{field.name.replace('_', '-')}`", text)
