import gc
from typing import NamedTuple

import pytest
from hypothesis import settings

from deap_mcgrp.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # at Python's default, a twentieth of the suite's time is spent collecting


class Reply(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """No test sees the user's instances, or writes into the checkout."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DEAP_MCGRP_INSTANCES", raising=False)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / "cache")


@pytest.fixture(autouse=True)
def _plot_only_if_marked(request, monkeypatch):
    """Drawing takes longer than most of these searches."""
    if not request.node.get_closest_marker("plots"):
        monkeypatch.setattr("deap_mcgrp.solving.run_folder.front_png", lambda *_: b"")


@pytest.fixture
def cli(capsys):
    def call(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Reply(status, *capsys.readouterr())

    return call
