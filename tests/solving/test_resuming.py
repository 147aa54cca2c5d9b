import json
from pathlib import Path

import pytest

from support import NEARP, VILLAGE, interrupt_at, read_rows, written

SAME = ("front.csv", "plans.json", "past_fronts.csv", "front.png")


@pytest.mark.parametrize(
    ("algorithm", "generation", "kill"),
    [
        ("thesis", 0, False),
        ("thesis", 7, False),
        ("thesis", 7, True),
        ("xnsga2", 11, False),
        ("plus", 2, False),
        ("plus", 9, False),
        ("plus", 9, True),
    ],
)
@pytest.mark.plots
def test_a_resumed_run_ends_with_the_same_bytes(cli, monkeypatch, algorithm, generation, kill):
    flags = [VILLAGE, "--algorithm", algorithm, "--generations", 14]
    cli("run", *flags, "--out", "whole")
    with monkeypatch.context() as patch:
        patch.setattr("deap_mcgrp.solving.resuming.CHECKPOINT_SECONDS", 0)
        patch.setattr("deap_mcgrp.solving.resuming._MOST_TIME_ON_CHECKPOINTS", 1e9)
        interrupt_at(patch, generation, kill)
        assert cli("run", *flags, "--out", "first").status == 130
    snapshot = json.loads(Path("first/checkpoint.json").read_text())["body"]["snapshot"]
    assert (snapshot["usage"][0] if snapshot else -1) == generation - 1

    moved = Path("first").rename("moved")
    assert cli("run", "--resume", moved, "--threads", 2).status == 0
    for name in SAME:
        assert (moved / name).read_bytes() == Path("whole", name).read_bytes()
    histories = [read_rows(f"{folder}/history.csv") for folder in (moved, "whole")]
    assert len({str([row | {"cpu_seconds": 0} for row in rows]) for rows in histories}) == 1
    assert not (moved / "checkpoint.json").exists()
    assert "finished already" in cli("run", "--resume", moved).out


@pytest.fixture
def unfinished(cli, monkeypatch):
    with monkeypatch.context() as patch:
        interrupt_at(patch, 3)
        cli("run", VILLAGE, "--algorithm", "thesis", "--generations", 5, "--out", "out")
    return Path("out/checkpoint.json")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--resume out --seed 2", "this run has seed = 1"),
        ("--resume out case.dat", "made for another instance"),
        ("--resume out --out other", "stays in its folder"),
        ("--resume nowhere", "no run to resume"),
        ("--out out", "go on with --resume out"),
    ],
)
def test_what_cannot_be_resumed(cli, unfinished, flags, message):
    written(NEARP)
    reply = cli("run", *flags.split())
    assert (reply.status, message in reply.err, unfinished.exists()) == (2, True, True)


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-50], lambda text: text.replace('"cost": ', '"cost": 1', 1)]
)
def test_a_damaged_checkpoint_is_named_and_the_front_kept(cli, unfinished, damage):
    unfinished.write_text(damage(unfinished.read_text()))
    reply = cli("run", "--resume", "out")
    assert (reply.status, "damaged" in reply.err) == (2, True)
    assert cli("check", VILLAGE, "out").status == 0
