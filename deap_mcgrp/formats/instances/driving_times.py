"""The times of driving that a table of streets gives."""

from collections.abc import Sequence

from deap_mcgrp.formats.instances.directions import Direction
from deap_mcgrp.formats.instances.edge_list import Edge
from deap_mcgrp.formats.instances.time_columns import TimeColumns
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.amounts.quantities import is_time, ratio
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.terms import Times


def read_driving_times(
    sheet: Sheet, edges: Sequence[Edge], columns: TimeColumns, cost_unit: str, are_needed: bool
) -> Times:
    """Where nothing depends on them, times that make no sense are no reason to refuse a town."""
    try:
        links, reverse = _by_street(sheet, edges, columns)
        if cost_unit and not is_time(cost_unit) and are_needed:
            _check_complete(
                sheet, [one for one in edges if one.id not in links], columns, cost_unit
            )
    except InputError as error:
        if are_needed:
            raise
        sheet.warn(None, f"the times are NOT USED, since {str(error).partition(': ')[2]}")
        return Times()
    costs = {edge.id: (edge.cost, edge.reverse_cost) for edge in edges}
    is_one_unit = columns.unit == cost_unit or ratio(cost_unit, columns.unit) == 1
    if is_one_unit and all(costs[x] == (links.get(x), reverse.get(x)) for x in links | reverse):
        links, reverse = {}, {}
    return Times(unit="" if is_one_unit else columns.unit, links=links, reverse=reverse)


def _by_street(
    sheet: Sheet, edges: Sequence[Edge], columns: TimeColumns
) -> tuple[dict[str, Amount], dict[str, Amount]]:
    times, backs = columns.read(sheet, "time"), columns.read(sheet, "reverse_time")
    links, reverse = {}, {}
    for edge in edges if "time" in sheet or "reverse_time" in sheet else ():
        time, back = times[edge.row], backs[edge.row]
        back = times[edge.twin] if edge.twin is not None else None if (back or 0) < 0 else back
        time = back if edge.is_turned and back is not None else time
        if time is not None:
            links[edge.id] = time
        if edge.direction == Direction.BOTH and back is not None and back != time:
            reverse[edge.id] = back
    return links, reverse


def _check_complete(sheet: Sheet, untimed: list[Edge], columns: TimeColumns, costs: str) -> None:
    if untimed and columns.unit:
        cause = (
            f"the costs are in {costs}, so each street needs a time, as in `time ({columns.unit})`"
        )
        raise sheet.error(untimed[0].row, cause)
    if untimed:
        cause = f"a street without a time takes its cost for one, though that is in {costs}"
        sheet.warn(untimed[0].row, cause)
