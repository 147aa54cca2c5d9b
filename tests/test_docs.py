"""The docs' examples run, their links and flags are real, and what is generated is current."""

import re
import shlex
import shutil
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import pytest

import deap_mcgrp
from deap_mcgrp import Parameters, read, solve
from deap_mcgrp.cli import make_parser
from deap_mcgrp.experiments.sweeps.sweep import read_sweep
from deap_mcgrp.experiments.tuning.spec import read_tuning

from python_names import python_page
from refresh import BLOCK, PICTURE, follow
from support import NEARP, ROOT, town_of, written

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "runs/README.md", *sorted(DOCS.rglob("*.md"))]
TUTORIALS = sorted(DOCS.glob("tutorials/*.md"))
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return (DOCS / page).read_text("utf-8")


def commands(script):
    """Ours, each as the words that the `deap-mcgrp` script takes."""
    script = re.sub(r"^python -m deap_mcgrp[. ]", "deap-mcgrp ", script, flags=re.M)
    lines = (shlex.split(line, comments=True) for line in script.replace("\\\n", "").splitlines())
    return [words[1:] for words in lines if words[:1] == ["deap-mcgrp"]]


def blocks(page, language):
    return [code for kind, _, code, _ in BLOCK.findall(text_of(page)) if kind == language]


def links(page):
    found = re.findall(r"]\((?!http)([^)# ]*)#?([^) ]*)", text_of(page))
    return [((page.parent / to).resolve() if to else page, anchor) for to, anchor in found]


def followed(tutorial):
    """With a few generations, since its figures are not tested."""
    text = re.sub(r"(generations(?: = |=| ))\d+", r"\g<1>4", text_of(tutorial))
    done = follow(text, Path.cwd())
    assert all(Path(source).exists() for _, source in PICTURE.findall(text))
    return done


def test_the_planner_s_tutorial():
    done = followed("tutorials/planner.md")
    assert all(said in done for said in ("4 banned turns", "too much", "1 plan is correct"))
    sheets = [path.read_text("utf-8") for path in Path().rglob("route-*.html")]
    assert len(sheets) >= 4 + 5
    assert all("Old Quarry" in sheet for sheet in sheets)


def test_the_researcher_s_tutorial():
    assert "32 of 32 runs are done" in followed("tutorials/researcher.md")


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.name)
def test_a_tutorial_shows_the_output_of_all_but_installing(page):
    for language, name, code, output in BLOCK.findall(text_of(page)):
        assert name or "pip install" in code or output.count("\n") > 3, (language, code)


@pytest.mark.parametrize(
    "code",
    [code for page in PAGES if page not in TUTORIALS for code in blocks(page, "python")],
    ids=lambda code: code[-30:],
)
def test_python_examples(code):
    names = {}
    exec(code, names)
    assert names["result"].plans


@pytest.mark.parametrize("name", ["turns", "fair-routes", "compact-districts", "own-streets"])
def test_how_to_pages_that_need_no_files_of_the_reader_s(cli, name):
    page = f"how-to/{name}.md"
    shutil.copytree(ROOT / "examples", "examples")
    Path("instances").mkdir()
    shutil.copy(ROOT / "instances/village.dat", "instances/city.dat")  # smaller
    written("".join(blocks(page, "text")), "streets.csv")
    for words in commands(blocks(page, "sh")[0]):
        assert cli(*words, *["--generations", 20] * (words[0] == "run")).status == 0


@pytest.mark.parametrize("name", ["clock", "matrix", "leave-work-out", "week"])
def test_how_to_pages_that_list_a_town(cli, name):
    page = f"how-to/{name}.md"
    town_of(**{Path(name).stem: code for _, name, code, _ in BLOCK.findall(text_of(page)) if name})
    for words in commands(blocks(page, "sh")[0]):
        reply = cli(*words, *["--generations", 5] * (words[0] == "run"))
        assert (reply.status, "warning" in reply.err) == (0, False), reply.err


def test_the_how_to_for_a_changed_map(cli):
    shutil.copytree(ROOT / "examples", "examples")
    town = ElementTree.parse("examples/town.osm")
    town.getroot().remove(town.findall("way/tag[@v='residential']/..")[0])
    town.write("new.osm")
    for words in commands("".join(blocks("how-to/changed-map.md", "sh"))):
        assert cli(*words, *["--generations", 10] * (words[0] == "run")).status == 0
    assert "\ngone," in Path("town-2/updates.csv").read_text("utf-8")
    assert len(Path("week-2/changes.csv").read_text("utf-8").splitlines()) <= 1 + 0.02 * 146


def test_the_toml_examples():
    (sweep,), ranges = blocks("reference/experiments.md", "toml"), blocks("how-to/tune.md", "toml")
    for path in (Path("instances/CBMix1.dat"), Path("data/square.dat")):
        path.parent.mkdir()
        written(NEARP, path)
    assert len(read_sweep(written(sweep, "sweep.toml")).cells) == 2 * 10 * 3 * 3
    fixed = sweep.partition("[grid]")[0].replace("thesis", "plus")
    tuning = read_tuning(written(fixed + ranges[0], "tune.toml"))
    assert list(tuning.ranges) == ["temperature", "string_length"]


@every_page
def test_every_command_shown_is_a_valid_one(page):
    for script in blocks(page, "sh"):
        for words in commands(script):
            assert make_parser().parse_args(words).execute


def test_the_nearp_example_gives_the_plan_shown():
    instance, _, plans = blocks("reference/formats.md", "")
    result = solve(read(written(instance)), generations=2)
    assert f'"cost": {result.plans[0].cost}, "balance": {result.plans[0].balance}' in plans


@every_page
def test_links(page):
    for target, anchor in links(page):
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    assert {page for page, _ in links(index)} == {*DOCS.rglob("*.md")} - {index}


def test_every_parameter_is_documented():
    rows = re.findall(r"^\| ([^|]*)", text_of("reference/parameters.md"), re.M)
    flags = re.findall(r"`--(?:no-)?([a-z-]+)`", "".join(rows))
    assert {flag.replace("-", "_") for flag in flags} == {one.name for one in fields(Parameters)}


def test_the_page_of_python_names_is_current():
    page = python_page()
    assert text_of("reference/python.md") == page, "run `make docs`"
    assert {*deap_mcgrp.__all__, "Plan", "Route", "Visit"} <= {*re.findall(r"^## (.*)", page, re.M)}


def test_the_citation_has_our_version():
    assert f"\nversion: {version('deap_mcgrp')}\n" in text_of(ROOT / "CITATION.cff")
