"""A write that fails, or a kill, at each step of a run and of a sweep. Nothing finished is lost."""

import errno
import json
import os
import shutil
from contextlib import nullcontext
from itertools import count
from pathlib import Path

import pytest

from deap_mcgrp import InputError, load_sweep
from deap_mcgrp.solving.locking import locked

from support import NEARP, read_rows, written

RUN = ["run", "case.dat", "--algorithm", "thesis", "--generations", 2, "--quiet", "--out"]
SWEEP = ["sweep", "spec.toml", "--jobs", 1, "--quiet", "--out"]


class Killed(BaseException):
    pass


@pytest.fixture(autouse=True)
def _small_and_plotless(monkeypatch):
    written(NEARP)
    written('instances = ["case.dat"]\nseeds = 2\n[fixed]\ngenerations = 1\n', "spec.toml")
    monkeypatch.setattr("deap_mcgrp.experiments.sweeps.outputs.figures", lambda *_: iter(()))
    monkeypatch.setattr("deap_mcgrp.solving.resuming.loading_matplotlib", nullcontext)


def fail_at(patch, step, kill):
    calls, fsync = count(), os.fsync

    def failing(descriptor):
        if next(calls) != step:
            return fsync(descriptor)
        if kill:  # which would leave no time to tidy up
            shutil.copytree("out", "killed")
            raise Killed
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    patch.setattr(os, "fsync", failing)


def results(folder):
    files = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    same = ("plans.json", "front.csv")
    return {path.relative_to(folder): path.name in same and path.read_bytes() for path in files}


@pytest.mark.parametrize("kill", [False, True], ids=["full disk", "kill"])
@pytest.mark.parametrize(("command", "writes"), [(RUN, 9), (SWEEP, 16)], ids=["run", "sweep"])
def test_going_on_after_a_fault_at_each_write(cli, monkeypatch, command, writes, kill):
    assert cli(*command, "whole").status == 0
    for step in range(writes):
        with monkeypatch.context() as patch:
            fail_at(patch, step, kill)
            if kill:
                with pytest.raises(Killed):
                    cli(*command, "out")
                shutil.rmtree("out", ignore_errors=True)
                Path("killed").rename("out")
            else:
                reply = cli(*command, "out")
                assert (reply.status, reply.err.count("\n")) == (1, 1)
                assert "No space left" in reply.err
        has_checkpoint = Path("out/checkpoint.json").exists()
        assert cli(*(["run", "--resume"] if has_checkpoint else command), "out").status == 0
        assert results("out") == results("whole")
        shutil.rmtree("out")


@pytest.mark.parametrize("command", [RUN, SWEEP], ids=["run", "sweep"])
def test_a_folder_that_is_in_use_or_unwritable(cli, command):
    with locked(Path("out")):
        busy = cli(*command, "out")
    assert (busy.status, "another command is working here" in busy.err) == (2, True)
    blocked = cli(*command, "case.dat/out")
    assert (blocked.status, "cannot write here" in blocked.err) == (2, True)


@pytest.mark.parametrize("kept", [20, -2])
@pytest.mark.parametrize("name", ["front.csv", "history.csv", "run.json"])
def test_a_damaged_run_of_a_sweep_is_named(cli, name, kept):
    cli(*SWEEP, "out")
    damaged = Path("out", read_rows("out/results.csv")[0]["run"], name)
    damaged.write_text(damaged.read_text()[:kept])
    Path("out/results.csv").unlink()
    reply = cli(*SWEEP, "out")
    assert (reply.status, str(damaged) in reply.err, "damaged" in reply.err) == (2, True, True)


def test_a_figure_of_the_wrong_type_is_named(cli):
    cli(*SWEEP, "out")
    damaged = Path("out", read_rows("out/results.csv")[0]["run"], "run.json")
    damaged.write_text(json.dumps(json.loads(damaged.read_text()) | {"seconds": None}))
    reply = cli(*SWEEP, "out")
    assert (reply.status, f"{damaged}: damaged" in reply.err) == (2, True)


@pytest.mark.parametrize("kept", [0, 30, -9, None])
@pytest.mark.parametrize("name", ["results.csv", "runs/*/history.csv"])
def test_a_sweep_with_a_damaged_table_is_not_loaded(cli, name, kept):
    cli(*SWEEP, "out")
    damaged = next(Path("out").glob(name))
    damaged.write_text("hello\n" if kept is None else damaged.read_text()[:kept])
    with pytest.raises(InputError, match=f"{damaged.name}: damaged"):
        load_sweep("out")


def test_a_run_that_is_done_again_renews_the_tables(cli):
    cli(*SWEEP, "out")
    shutil.rmtree(Path("out", read_rows("out/results.csv")[0]["run"]))
    written("stale", "out/results.csv")
    cli(*SWEEP, "out")
    assert len(read_rows("out/results.csv")) == 2
