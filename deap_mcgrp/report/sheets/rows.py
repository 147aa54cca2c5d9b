"""How tall the directions are in print, and how one that is too tall for a page goes on."""

import re
from collections.abc import Iterator
from dataclasses import replace

from deap_mcgrp.report.directions.instructions import Instruction, Point, Words
from deap_mcgrp.report.directions.landmarks import Landmark
from deap_mcgrp.report.sheets.lettering import ems

_LINE, _PADDING = 43, 13  # dots, as sheet.css sets a page
_EMS_A_LINE = 42
_LINES_A_PIECE = 20  # of a note
_WORD = re.compile(r"\S{1,40}\s*")  # a longer one is broken


def opening_height(first: Instruction) -> int:
    return _PADDING + _LINE * len(_wrapped(first.position.words))


def row_height(instruction: Instruction) -> int:
    note = instruction.words.note
    texts = [instruction.sentence, *[f"Note: {note}"] * bool(note)]
    texts += (f"[ ] {point.text}{' Note:' * bool(point.note)}" for point in instruction.points)
    return _PADDING + _LINE * sum(len(_wrapped(text)) for text in texts)


def in_rows(instruction: Instruction, room: int) -> Iterator[Instruction]:
    """Itself, or its beginning and then rows of the same number with the rest of its text."""

    def fits(row: Instruction) -> bool:
        return opening_height(row) + row_height(row) <= room

    if fits(instruction):
        yield instruction
        return
    words, legs = instruction.words, instruction.legs
    items = [
        item._replace(note=piece) if at == 0 else Point("", "", piece)
        for item in [Point("", "", words.note)] * bool(words.note) + instruction.points
        for at, piece in enumerate(_pieces(item.note))
    ]
    row = replace(instruction, words=words._replace(note=""), points=[])
    rest = Words(words.action, f"Step {instruction.number}, continued", "")
    node = legs[-1].end if legs else instruction.node
    for item in items:
        if row.points and not fits(replace(row, points=[*row.points, item])):
            yield row
            row = replace(
                row, words=rest, node=node, position=Landmark(), legs=[], points=[], metres=None
            )
        row = replace(row, points=[*row.points, item])
    yield row


def _pieces(note: str) -> list[str]:
    lines = _wrapped(note) or [""]
    starts = range(0, len(lines), _LINES_A_PIECE)
    return ["".join(lines[start : start + _LINES_A_PIECE]).strip() for start in starts]


def _wrapped(text: str) -> list[str]:
    lines, width = list[str](), float(_EMS_A_LINE)
    for word in _WORD.findall(text):
        if width + ems(word.rstrip()) > _EMS_A_LINE:
            lines.append("")
            width = 0
        lines[-1] += word
        width += ems(word)
    return lines
