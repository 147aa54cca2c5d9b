import json
import os
from pathlib import Path

import pytest

from deap_mcgrp.cli import cores

from support import VILLAGE, written


@pytest.fixture(autouse=True)
def _eight_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(cores, "_GROUPS", Path("groups"))
    monkeypatch.setattr(cores, "_MOUNT", Path("mount"))


@pytest.mark.parametrize(
    ("groups", "files", "usable"),
    [
        (None, {}, 8),
        ("0::/", {"cpu.max": "max 100000\n"}, 8),
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", {"cpu.max": "33000 100000\n"}, 1),
        ("0::/", {"cpu.max": "6400000 100000\n"}, 8),
        ("0::/a/b", {"a/b/cpu.max": "max 100000\n", "a/cpu.max": "200000 100000\n"}, 2),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        (
            "3:cpuset:/x\n2:cpu,cpuacct:/docker/not-mounted",
            {"cpu,cpuacct/cpu.cfs_quota_us": "40\n", "cpu,cpuacct/cpu.cfs_period_us": "10\n"},
            4,
        ),
    ],
)
def test_a_quota_limits_the_cores(groups, files, usable):
    if groups:
        written(groups, "groups")
    for name, text in files.items():
        Path("mount", name).parent.mkdir(parents=True, exist_ok=True)
        written(text, f"mount/{name}")
    assert cores.usable_cores() == usable


def test_run_takes_them_all_unless_told_and_finds_the_same(cli):
    written("threads = 3\n", "three.toml")
    for threads, flags in {8: [], 1: ["--threads=1"], 3: ["--config=three.toml"]}.items():
        cli("run", VILLAGE, "--generations=5", f"--out={threads}", *flags)
        stored = json.loads(Path(f"{threads}/run.json").read_text())
        assert stored["parameters"]["threads"] == threads
    assert len({path.read_bytes() for path in Path().glob("*/plans.json")}) == 1


def test_the_help_says_so(cli):
    assert "search (default: the cores that it may use)" in " ".join(cli("run", "-h").out.split())
