"""The figures that the thesis prints."""

from functools import cache
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.text.table import read_table

_FOLDER = Path(__file__).parents[2] / "data" / "thesis"


@cache
def evolution_tables() -> dict[int, str]:
    """The instance of each of Tables 27 and 37 to 58."""
    return {int(row["table"]): row["instance"] for row in read_table(_FOLDER / "evolution.csv")}


@cache
def published_rows(table: int) -> list[dict[str, Any]]:
    """As text, so that each figure keeps its printed digits."""
    if table in evolution_tables():
        return [row for row in read_table(_FOLDER / "evolution.csv") if row["table"] == str(table)]
    return read_table(_FOLDER / f"table{table}.csv")
