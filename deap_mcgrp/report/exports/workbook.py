"""A plan as a workbook: a summary, each route's directions, and routes.csv to edit."""

import io
import zipfile
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import accumulate, pairwise
from typing import Any

from deap_mcgrp.formats.results.routes_xlsx import TABLE
from deap_mcgrp.formats.text.markup import xml_text
from deap_mcgrp.model.amounts.quantities import METRES, SECONDS, base_of
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.errors import needing
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.doubts import loss_note
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.model.town.week import spoken_day
from deap_mcgrp.report.days import WorkingDay
from deap_mcgrp.report.directions.instructions import Directions, Instruction
from deap_mcgrp.report.exports import calendar, unserved
from deap_mcgrp.report.exports.route_sheet import route_rows
from deap_mcgrp.report.exports.stretches import Stretch, Stretches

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
    stretches = Stretches(navigator, directions.junctions.is_map)
    summary: list[Sequence[object]] = []

    def cost(amount: Amount) -> object:
        return _in_cell(amount, units.cost)

    cost_name, load_name = _unit_name(units.cost), _unit_name(units.demand)
    so_far = (
        f"{directions.cost_name} so far{cost_name}",
        f"{directions.load_name} so far{load_name}",
    )
    header = "No.", "Turn", "Do", "Where", "Distance (m)", *so_far, "Ids served", "Directions"
    instance = navigator.instance
    times = ("Arrival", "Start", "End", "Wait", "Break before") * instance.has_times
    has_names = any(route.name for route in plan.routes)
    for number, label, route, legs in zip(
        plan.numbers, plan.labels, plan.routes, routes, strict=True
    ):
        instructions = directions.instructions(route, legs)
        when = [spoken_day(plan.days, route.day)] if route.day else []
        sheet = book.create_sheet(" ".join([*_tab(plan, route.day), f"Route {number}"]))
        day = WorkingDay.of(instance, route, legs)
        own = stretches.of(route, legs, {*day.cuts()} if day else ())
        cells = zip(_rows(instance, directions, own, instructions), _times(day, own), strict=True)
        _fill(sheet, (*header, *times), [(*row, *more) for row, more in cells])
        _set_up_printing(sheet, f"Route {label}", route.vehicle)
        km = round(sum(instruction.metres or 0 for instruction in instructions) / 1000, 3) or None
        figures = cost(route.cost), km, _in_cell(route.load, units.demand), len(route.visits)
        more = [route.name] * has_names + (_day_cells(day) if day else []) + when
        summary.append((number, route.vehicle, *figures, len(route.trips), route.pieces, *more))
    fixed = plan.unit.sum(route.fixed_cost for route in plan.routes)
    balance_unit = instance.unit_of(plan.balance_of)
    summary += [
        (),
        ("Plan", title),
        *([(f"Fixed costs{cost_name}", cost(fixed))] if fixed else []),
        *([(f"Penalties{cost_name}", cost(plan.penalty))] if plan.penalty else []),
        (f"Total cost{cost_name}", cost(plan.cost)),
        (f"Balance{_unit_name(balance_unit)}", _in_cell(plan.balance, balance_unit)),
        (f"Padding{cost_name}", cost(plan.padding)),
        ("Overlap", plan.overlap),
        *([("Source", navigator.instance.credit)] if navigator.instance.credit else []),
        *([("Left out", loss_note(lost))] if (lost := navigator.instance.lost_share) else []),
    ]
    book.active.title = "Summary"
    names = "Route", "Vehicle", f"Cost{cost_name}", "Distance (km)", f"Load{load_name}"
    last = ["Name"] * has_names + ["Sets out", "Home", "Working day"] * instance.has_times
    last += ["Day"] * bool(plan.days)
    _fill(book.active, (*names, "Tasks", "Trips", "Pieces", *last), summary)
    columns, rows = route_rows(navigator, plan, routes, start)
    _fill(book.create_sheet(TABLE), columns, [[row[name] for name in columns] for row in rows])
    if instance.penalties:
        _fill(
            book.create_sheet("Unserved"), unserved.COLUMNS, unserved.unserved_rows(instance, plan)
        )
    if plan.days:
        _fill(
            book.create_sheet("Calendar"), calendar.COLUMNS, calendar.calendar_rows(instance, plan)
        )
    return _saved(book)


def _tab(plan: Plan, day: int) -> list[str]:
    """A worksheet's name has 31 letters at most."""
    if not day:
        return []
    return [spoken_day(plan.days, day) if max(map(len, plan.days)) < 15 else f"day {day}"]


def _rows(
    instance: Instance,
    directions: Directions,
    stretches: Sequence[Stretch],
    instructions: Sequence[Instruction],
) -> Iterator[Sequence[object]]:
    """Each ends with the lines of the directions that begin on its stretch."""
    ends, gone = list(accumulate(len(one.parts) for one in stretches[:-1])), 0
    said: list[list[str]] = [[] for _ in stretches]
    for line in instructions:
        said[bisect_right(ends, gone)].append(f"{line.number}. {line.text}")
        gone += len(line.legs)
    for number, (one, lines) in enumerate(zip(stretches, said, strict=True), 1):
        metres = directions.metres([leg.arc for leg in one.legs if leg.arc])
        yield (
            *(number, one.turn, one.action, one.where, metres and round(metres)),
            _in_cell(instance.cost_unit.amount(one.parts[-1].total), instance.units.cost),
            _in_cell(instance.demand_unit.amount(one.parts[-1].load), instance.units.demand),
            " ".join(str(leg.id) for leg in one.legs if leg.task),
            "\n".join(lines),
        )


def _times(day: WorkingDay | None, stretches: Sequence[Stretch]) -> Iterator[Sequence[object]]:
    for first, stop in pairwise([0, *accumulate(len(one.parts) for one in stretches)]):
        if not day:
            yield ()
            continue
        moments = *day.slots[first][:2], day.slots[stop - 1].end
        rest = day.rest if first == day.break_before else None
        yield (
            *(_time_in_cell(moment, day.unit) for moment in moments),
            _in_cell(day.wait(first), day.unit) or None,
            rest and f"{day.moment(rest.start)} to {day.moment(rest.end)}",
        )


def _day_cells(day: WorkingDay) -> list[object]:
    moments = (_time_in_cell(moment, day.unit) for moment in (day.departure, day.home))
    return [*moments, _in_cell(day.time, day.unit)]


def _time_in_cell(moment: Amount, unit: str) -> object:
    since = _in_cell(moment, unit)
    return (_TIMELESS + since).time() if isinstance(since, timedelta) else since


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
                if len(value) > _WIDEST or "\n" in value:
                    cell.alignment = Alignment(wrap_text=True)
            elif isinstance(value, timedelta):
                cell.number_format = "[h]:mm"
            elif isinstance(value, time):
                cell.number_format = "h:mm"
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
