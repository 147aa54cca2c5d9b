"""A plan as a workbook: a summary, each route's directions, and routes.csv to edit."""

import io
import zipfile
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from deap_mcgrp.formats.results.routes_xlsx import TABLE
from deap_mcgrp.formats.text.markup import xml_text
from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, Units, base_of
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.errors import needing
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import loss_note
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.report.directions.instructions import Directions, Instruction
from deap_mcgrp.report.exports.route_sheet import route_rows

_TIMELESS = datetime(1980, 1, 1)  # so that one plan always gives the same bytes
_WIDEST = 60  # characters


def workbook(
    navigator: Navigator,
    plan: Plan,
    routes: Sequence[Sequence[Leg]],
    title: str,
    start: Start | None = None,
) -> bytes:
    with needing("writing .xlsx", "xlsx"):
        from openpyxl import Workbook
    book, directions, units = Workbook(), Directions(navigator), navigator.instance.units
    summary: list[Sequence[object]] = []

    def cost(amount: Amount) -> object:
        return _in_cell(amount, units.cost)

    cost_name, load_name = _unit_name(units.cost), _unit_name(units.demand)
    so_far = (
        f"{directions.cost_name} so far{cost_name}",
        f"{directions.load_name} so far{load_name}",
    )
    header = "No.", "Turn", "Do", "Where", "Distance (m)", *so_far, "Ids served", "Directions"
    for number, label, route, legs in zip(
        plan.numbers, plan.labels, plan.routes, routes, strict=True
    ):
        instructions = directions.instructions(route, legs)
        sheet = book.create_sheet(f"Route {number}")
        _fill(sheet, header, [_row(instruction, units) for instruction in instructions])
        _set_up_printing(sheet, f"Route {label}", route.vehicle)
        km = round(sum(instruction.metres or 0 for instruction in instructions) / 1000, 3) or None
        figures = cost(route.cost), km, _in_cell(route.load, units.demand), len(route.visits)
        summary.append(
            (number, route.vehicle, *figures, len(route.trips), route.pieces, route.name)
        )
    fixed = plan.unit.sum(route.fixed_cost for route in plan.routes)
    balance_unit = units.of(plan.balance_of)
    summary += [
        (),
        ("Plan", title),
        *([(f"Fixed costs{cost_name}", cost(fixed))] if fixed else []),
        (f"Total cost{cost_name}", cost(plan.cost)),
        (f"Balance{_unit_name(balance_unit)}", _in_cell(plan.balance, balance_unit)),
        (f"Padding{cost_name}", cost(plan.padding)),
        ("Overlap", plan.overlap),
        *([("Left out", loss_note(lost))] if (lost := navigator.instance.lost_share) else []),
        *([("Source", navigator.instance.credit)] if navigator.instance.credit else []),
    ]
    book.active.title = "Summary"
    names = "Route", "Vehicle", f"Cost{cost_name}", "Distance (km)", f"Load{load_name}"
    last = ["Name"] * any(route.name for route in plan.routes)
    _fill(book.active, (*names, "Tasks", "Trips", "Pieces", *last), summary)
    columns, rows = route_rows(navigator, plan, routes, start)
    _fill(book.create_sheet(TABLE), columns, [[row[name] for name in columns] for row in rows])
    return _saved(book)


def _row(one: Instruction, units: Units) -> Sequence[object]:
    where = one.words.place + f"; serve {', '.join(point.name for point in one.points)}" * bool(
        one.points
    )
    so_far = _in_cell(one.cost, units.cost), _in_cell(one.load, units.demand)
    served = " ".join(str(leg.id) for leg in one.legs if leg.task)
    metres = one.metres and round(one.metres)
    return one.number, one.words.turn, one.words.action, where, metres, *so_far, served, one.text


def _set_up_printing(sheet: Any, name: str, vehicle: str) -> None:
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    heading = xml_text(f"{name}, {vehicle}" if vehicle else name)[:_WIDEST]
    sheet.oddHeader.left.text = heading.replace("&", "&&")  # which starts a code there
    sheet.oddHeader.right.text = "Page &P of &N"


def _unit_name(unit: str) -> str:
    base = base_of(unit)[0]
    shown = {METRES: "km", SECONDS: "h:mm"}.get(base, base)
    return f" ({shown})" if shown else ""


def _in_cell(amount: Amount, unit: str) -> object:
    base, factor = base_of(unit)
    if base == SECONDS:
        return timedelta(seconds=factor * amount)
    return round(factor * amount / 1000, 3) if base == METRES else amount


def _fill(sheet: Any, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    widths = [0] * len(header)
    for number, row in enumerate([header, *rows], 1):
        for column, value in enumerate(row):
            if value in ("", None):
                continue
            cell = sheet.cell(number, column + 1)
            cell.value = xml_text(value) if isinstance(value, str) else value
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"  # never a formula, nor once edited
                if len(value) > _WIDEST:
                    cell.alignment = Alignment(wrap_text=True)
            elif isinstance(value, timedelta):
                cell.number_format = "[h]:mm"
            widths[column] = max(widths[column], min(len(str(value)), _WIDEST))
    for column, (cell, width) in enumerate(zip(sheet[1], widths, strict=True), 1):
        cell.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = width + 2
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"


def _saved(book: Any) -> bytes:
    from openpyxl.writer.excel import ExcelWriter

    draft, final = io.BytesIO(), io.BytesIO()
    book.properties.creator = "deap_mcgrp"
    book.properties.created = book.properties.modified = _TIMELESS
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return final.getvalue()
