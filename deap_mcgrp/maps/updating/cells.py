"""A town's tables cell by cell, so that those of a planner and of `convert` can be compared."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, Self

from deap_mcgrp.formats.instances import town_units
from deap_mcgrp.formats.instances.directions import Direction, directions
from deap_mcgrp.formats.instances.edge_list import STREETS as STREETS_SCHEMA
from deap_mcgrp.formats.instances.load_columns import load_columns
from deap_mcgrp.formats.instances.nodes import NODES as NODES_SCHEMA
from deap_mcgrp.formats.instances.sites import MARKS
from deap_mcgrp.formats.instances.time_columns import LENGTHS
from deap_mcgrp.formats.instances.town import NO_TOWN, table_in
from deap_mcgrp.formats.instances.turns import TURNS as TURNS_SCHEMA
from deap_mcgrp.formats.text import wkt
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.formats.text.sheet_csv import sheet_of_text
from deap_mcgrp.formats.text.sheet_source import read_sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.formats.text.table import render_table, unescaped
from deap_mcgrp.maps.passed_on import WINDOW, is_load
from deap_mcgrp.maps.town_tables import NODES, STREETS, TURNS, Row
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.streets import Place

_SCHEMAS = {STREETS: STREETS_SCHEMA, NODES: NODES_SCHEMA, TURNS: TURNS_SCHEMA}
_NEGATIVE = re.compile(r"-[1-9][0-9]*(\.[0-9]+)?|-0\.[0-9]+")
_RESPELT = re.compile(r"-?[1-9]\d*(\W\d+)+")
_ONEWAY = {Direction.BOTH: "no", Direction.FORWARD: "yes"}


class Cells(NamedTuple):
    headings: dict[str, str]  # of each column, by our name for it if it has one
    rows: list[Row]  # a blank cell is ""

    @classmethod
    def of(cls, sheet: Sheet) -> Self:
        names = *sheet.schema.names, *load_columns(sheet, "demand").values()
        ours = {sheet.position(name): name for name in names if name in sheet}
        headings, columns = dict[str, str](), []
        for at, heading in enumerate(map(str.strip, sheet.header)):
            cells = [unescaped(row[at].strip()) if at < len(row) else "" for row in sheet.rows]
            if heading or any(cells):
                name = ours.get(at) or heading
                headings[name if name and name not in headings else f"column {at + 1}"] = heading
                columns.append(_values(sheet, name, cells) if at in ours else cells)
        return cls(
            headings, [dict(zip(headings, row, strict=True)) for row in zip(*columns, strict=True)]
        )

    def with_rows(self, rows: Iterable[Row], fresh: "Cells") -> "Cells":
        """Under its own headings, and after those the others that `convert` writes."""
        headings = self.headings | fresh.headings | self.headings
        return Cells(headings, [dict.fromkeys(headings, "") | row for row in rows])

    def first(self, column: str) -> str:
        return next(filter(None, (row.get(column) for row in self.rows)), "")

    def ends(self) -> list[str]:
        return list(dict.fromkeys(row[end] for row in self.rows for end in ("from", "to")))

    def render(self) -> str:
        def cell(value: object) -> object:  # as text, it would be guarded like a formula
            return (
                Decimal(value) if isinstance(value, str) and _NEGATIVE.fullmatch(value) else value
            )

        rows = ({name: cell(value) for name, value in row.items()} for row in self.rows)
        return render_table(list(self.headings), rows, list(self.headings.values()))


def _values(sheet: Sheet, name: str, cells: list[str]) -> list[object]:
    """However a spreadsheet has spelt them."""
    if name in WINDOW or (name in LENGTHS and any(numeral(x).value() is None for x in cells if x)):
        return list(cells)  # only `run` knows what such a time means
    if (name in sheet.schema.numeric or is_load(name)) and sheet.schema is not TURNS_SCHEMA:
        return ["" if number is None else number for number in sheet.numbers(name, signed=True)]
    if name in ("required", *MARKS):
        words = {True: "yes", False: "no" * (name == "required"), None: ""}
        return [words[flag] for flag in sheet.flags(name)]
    if name == "oneway":
        return [_ONEWAY.get(one, cell) for one, cell in zip(directions(sheet), cells, strict=True)]
    if name in ("from", "via", "to", "node"):
        return list(map(_node, sheet.texts(name, may_be_empty=True)))
    if name == "cost":
        return [cell.replace(",", ".") if sheet.usual_mark == "," else cell for cell in cells]
    return list(sheet.texts(name, may_be_empty=True))


def _node(word: str) -> str:
    """`convert` numbers its nodes, and a number may come back as 7.0 or in groups of digits."""
    wholes = {value for value in numeral(word) if isinstance(value, int)}
    return str(*wholes) if len(wholes) == 1 and _RESPELT.fullmatch(word) else word


class Town(NamedTuple):
    streets: Cells
    nodes: Cells
    turns: Cells

    @classmethod
    def of_texts(cls, source: Path, files: dict[str, str]) -> Self:
        return cls._of(
            lambda name, schema: (
                sheet_of_text(source, files[name], schema) if name in files else None
            )
        )

    @classmethod
    def of_folder(cls, folder: Path) -> Self:
        def sheet(name: str, schema: Schema) -> Sheet | None:
            path = table_in(folder, Path(name).stem)
            return read_sheet(path, schema) if path else None

        if not folder.is_dir():
            raise InputError.at(folder, None, "no folder; --update takes one that convert wrote")
        if not table_in(folder, "streets"):
            raise InputError.at(folder, None, NO_TOWN)
        return cls._of(sheet)

    @classmethod
    def _of(cls, open_sheet: Callable[[str, Schema], Sheet | None]) -> Self:
        streets, nodes, turns = (open_sheet(name, schema) for name, schema in _SCHEMAS.items())
        assert streets is not None
        drop_sums_row(streets)
        _check_ids(streets)
        if nodes:
            drop_sums_row(nodes, {*streets.texts("from"), *streets.texts("to")})
        town_units.convert(town_units.stated_units(streets, nodes), filter(None, (streets, nodes)))
        tables = (
            Cells({}, []) if one is None else Cells.of(one) for one in (streets, nodes, turns)
        )
        return cls(*tables)

    def files(self) -> dict[str, str]:
        return {name: one.render() for name, one in zip(_SCHEMAS, self, strict=True) if one.rows}

    def places(self) -> dict[str, Place]:
        """Of the nodes. A street's geometry has all the digits, which a spreadsheet may cut."""
        found = {row["node"]: place for row in self.nodes.rows if (place := place_of(row))}
        for row in self.streets.rows:
            if line := line_of(row):
                found |= {row["from"]: line[0], row["to"]: line[-1]}
        return found


def _check_ids(sheet: Sheet) -> None:
    if "id" not in sheet:
        raise sheet.error(None, "it has no id column, so it has no ids to keep")
    if not len(sheet):
        raise sheet.error(None, "it has no streets")
    seen = set()
    for at, key in enumerate(sheet.texts("id")):
        if key and key in seen:
            raise sheet.error(at, f"the id {key} is used twice; give each row its own")
        seen.add(key)


def line_of(row: Row) -> tuple[Place, ...]:
    with suppress(ValueError):
        return wkt.parse_line(row.get("geometry", ""))
    return ()


def place_of(row: Row) -> Place | None:
    x, y = row.get("lon", row.get("x", "")), row.get("lat", row.get("y", ""))
    return (x, y) if isinstance(x, int | float) and isinstance(y, int | float) else None
