"""The largest input that is taken. Past these, a refusal is quick and a search would not be."""

from pathlib import Path

from deap_mcgrp.model.errors import InputError

MOST = {"tasks": 20_000, "streets": 200_000, "nodes": 200_000, "runs": 200_000}
MOST_MODES = 64  # ways to serve one task, as its mark can tell them apart
MOST_FURTHER_LOADS = 8
MOST_PROFILES = 16  # sets of closed streets. Each has a table of distances
MOST_KINDS = 255  # vehicle types, and facilities, likewise


def check_size(what: str, count: int, path: str | Path = "", line: int | None = None) -> None:
    if count > MOST[what]:
        cause = f"{count} {what} are more than the limit of {MOST[what]}"
        if what == "tasks":
            cause += "; plan one district at a time, as `convert --area` cuts them from a map"
        raise InputError.at(path, line, cause) if path else InputError(cause)
