"""The docs' examples run, and their links and flags are real."""

import re
import shlex
import shutil
from dataclasses import fields
from pathlib import Path

import pytest

from deap_mcgrp import Parameters, read, solve
from deap_mcgrp.cli import make_parser
from deap_mcgrp.experiments.sweeps.sweep import read_sweep
from deap_mcgrp.experiments.tuning.spec import read_tuning

from support import NEARP, ROOT, written

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def commands(script):
    """Ours, each as the words that the `deap-mcgrp` script takes."""
    lines = map(shlex.split, script.replace("\\\n", "").splitlines())
    return [
        words[2].split(".")[1:] + words[3:]
        for words in lines
        if words[:2] == ["python", "-m"] and words[2].startswith("deap_mcgrp")
    ]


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
    (script,) = (code for code in blocks(PAGES[0], "sh") if "examples/town.osm" in code)
    shutil.copytree(ROOT / "examples", "examples")
    convert, run, export = commands(script)
    assert "4 banned turns" in cli(*convert).out
    assert cli(*run, "--generations", 4).status == cli(*export).status == 0
    sheets = [path.read_text("utf-8") for path in Path().rglob("route-*.html")]
    assert len(sheets) == 4
    assert all("Old Quarry" in sheet for sheet in sheets)


def test_the_researcher_s_commands_in_the_readme(cli):
    (script,) = (code for code in blocks(PAGES[0], "sh") if "fetch" in code)
    for folder in ("examples", "instances"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("MCGRP", "CARP"))
    written(NEARP, "instances/CBMix19.dat")  # in place of the download
    shorter = {"run": ["--generations", 2], "sweep": ["--dry-run"], "check": []}
    fetch, *others = commands(script)
    assert fetch == ["fetch", "CBMix"]
    assert [cli(*words, *shorter[words[0]]).status for words in others] == [0, 0, 0, 0]


def test_the_toml_examples():
    sweep, ranges = blocks(ROOT / "docs/experiments.md", "toml")
    for path in (Path("instances/CBMix1.dat"), Path("data/square.dat")):
        path.parent.mkdir()
        written(NEARP, path)
    assert len(read_sweep(written(sweep, "sweep.toml")).cells) == 2 * 10 * 3 * 3
    tuning = read_tuning(written(sweep.partition("[grid]")[0] + ranges, "tune.toml"))
    assert list(tuning.ranges) == ["population", "crossovers"]


@every_page
def test_every_command_shown_is_a_valid_one(page):
    for script in blocks(page, "sh"):
        for words in commands(script):
            assert make_parser().parse_args(words).execute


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
