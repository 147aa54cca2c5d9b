"""Takes a user's table from a DataFrame."""

import numpy as np

from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Schema, Sheet


def sheet_of_frame(frame: object, schema: Schema, source: str = "") -> Sheet:
    """Errors count its rows from 1."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"expected a path or a DataFrame, not {type(frame).__name__}")
    source = source or f"the {schema.what} DataFrame"
    schema.check_length(source, len(frame))
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = (
        ["" if gap else cell_text(value) for value, gap in zip(own.array, own.isna(), strict=True)]
        for _, own in frame.items()
    )
    rows = {line: row for line, row in enumerate(zip(*columns, strict=True), 1) if any(row)}
    header = list(map(str, frame.columns))
    return Sheet(source, schema, header, None, list(rows.values()), list(rows))


def cell_text(value: object) -> str:
    """pandas makes floats of whole numbers in a column that has gaps."""
    if isinstance(value, bytes):  # as a shape from a database is
        return value.hex()
    if isinstance(value, np.ndarray):  # as a list from GeoJSON is
        return str(value.tolist())
    if not isinstance(value, float | np.floating):
        return str(value)
    if float(value).is_integer():
        return str(int(value))
    return str(value) + "0" * numeral(str(value)).is_ambiguous  # so that 1.125 cannot be 1125
