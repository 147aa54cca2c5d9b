"""The row of sums that people put under a table."""

import math
import re
from collections.abc import Container, Sequence

from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Sheet, folded, plain_text

_LABEL = re.compile(r"(grand|gesamt|sub)?(totals?|totale|totaal|sum|summe|gesamt|ergebnis)")
_ROUNDING = 1e-3


def drop_sums_row(sheet: Sheet, nodes: Container[str] = ()) -> None:
    """It shows two of three signs: a label, no place, and true sums. None is at one of `nodes`."""
    if not sheet.rows:
        return
    *above, last = sheet.rows
    filled = {at: cell.strip() for at, cell in enumerate(last) if cell.strip()}
    place = [sheet.position(name) for name in list(sheet.schema.required)[:2]]
    if all(plain_text(filled.get(at, "")) in nodes for at in place):
        return
    sums = {at: cell for at, cell in filled.items() if not is_label(cell)}
    is_labelled, is_nowhere = len(sums) < len(filled), sums.keys().isdisjoint(place)
    if not (is_labelled or is_nowhere):
        return
    adds_up = all(
        _is_sum(cell, [row[at] for row in above if at < len(row)]) for at, cell in sums.items()
    )
    if adds_up or (is_labelled and is_nowhere):
        if not (adds_up and is_nowhere):
            sheet.warn(-1, "this row is taken for the sums of the others, and left out")
        sheet.drop_last_row()


def is_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(folded(cell)))


def _is_sum(cell: str, column: Sequence[str]) -> bool:
    terms = [numeral(term.strip()) for term in column]
    return any(
        (total := numeral(cell).value(mark)) is not None
        and math.isclose(total, sum(float(t.value(mark) or 0) for t in terms), rel_tol=_ROUNDING)
        for mark in ".,"
    )
