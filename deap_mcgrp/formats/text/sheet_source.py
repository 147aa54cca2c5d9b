"""A user's table from wherever it is: a CSV file, a workbook or a DataFrame."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from deap_mcgrp.formats.text.decoding import decode, read_bytes
from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.formats.text.sheet_csv import sheet_of_text
from deap_mcgrp.formats.text.sheet_frame import sheet_of_frame
from deap_mcgrp.formats.text.sheet_xlsx import Workbook, is_workbook

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | pd.DataFrame"


def read_sheet(source: Source, schema: Schema, encoding: str | None = None) -> Sheet:
    if not isinstance(source, str | PathLike):
        return sheet_of_frame(source, schema)
    return sheet_of_bytes(path := Path(source), read_bytes(path), schema, encoding)


def sheet_of_bytes(path: Path, data: bytes, schema: Schema, encoding: str | None) -> Sheet:
    if is_workbook(data):
        return Workbook(path, data).sheet(schema)
    return sheet_of_text(path, decode(path, data, encoding), schema)
