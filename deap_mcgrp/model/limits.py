"""The largest input that is taken. Past these, a refusal is quick and a search would not be."""

from deap_mcgrp.model.errors import InputError

MOST = {"tasks": 20_000, "streets": 200_000, "nodes": 200_000, "runs": 200_000}


def check_size(what: str, count: int) -> None:
    if count > MOST[what]:
        raise InputError(f"{count} {what} are more than the limit of {MOST[what]}")
