"""Gives a town's tasks, facilities and vehicles the terms that their rows state."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from deap_mcgrp.formats.instances.fleet import kind_names
from deap_mcgrp.formats.instances.kinds import KindNames
from deap_mcgrp.formats.instances.sites import Sites
from deap_mcgrp.formats.instances.time_columns import TimeColumns
from deap_mcgrp.formats.instances.town_draft import TownDraft
from deap_mcgrp.formats.instances.windows import Night, TermRows, Window, read_duties, working_hours
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.town.fleet import filled_in
from deap_mcgrp.model.town.streets import Node
from deap_mcgrp.model.town.terms import Duty


def read_terms(
    town: TownDraft,
    sites: Sites,
    tables: tuple[Sheet, Sheet | None, Sheet | None],
    resources: tuple[Mapping[str, Any], Sequence[int]],
    times: TimeColumns,
) -> dict[str, Any]:
    """As arguments of Instance. The `tables` are of streets, nodes and vehicles."""
    present = [kind.name for kind in resources[0]["fleet"]]
    kinds = KindNames(kind_names(tables[2]) if tables[2] else present, present)
    streets = TermRows(tables[0], times, kinds)
    nodes = tables[1] and TermRows(tables[1], times, kinds)
    duties = _duties(tables[2], resources, _depot_hours(town, sites, nodes or None, times), times)
    night, terms, stop_terms = Night.of(duties.values(), times.day), {}, {}
    for edge in (edge for edge in town.edges if edge.is_required):
        if any(map(streets.says_anything, edge.rows)):
            terms[edge.id] = streets.terms(edge.rows, night)
    streets.tell_of_unused()
    if nodes:
        points = (point for point in town.point_rows.items() if nodes.says_anything(point[1]))
        terms |= {key: nodes.terms([row], night) for key, row in points}
        stop_terms = {at: nodes.terms(own, night, False) for at, own in sites.facility_rows.items()}
        nodes.tell_of_unused()
    fields: dict[str, Any] = {"terms": terms, "stop_terms": stop_terms, "duties": duties}
    return fields | {"closed_to": _closures(town, tables[0], tables[2], kinds)}


def _closures(
    town: TownDraft, streets: Sheet, fleet: Sheet | None, kinds: KindNames
) -> dict[str, list[str]]:
    if "closed_to" not in streets:
        sizes = [name for name in ("weight", "height") if fleet and any(fleet.remarks(name))]
        if fleet and sizes and town.edges:
            cause = f"its {' and '.join(sizes)} keep no vehicle off a street"
            fleet.warn(None, f"{cause}, until `convert --fleet` has made closed_to from them")
        return {}
    cells = kinds.read(streets, "closed_to")
    return {edge.id: [x for row in edge.rows for x in cells[row] or ()] for edge in town.edges}


def needs_times(fields: Mapping[str, Any]) -> bool:
    terms = *fields["terms"].values(), *fields["stop_terms"].values()
    return any(one.has_window or one.service_time is not None for one in terms) or any(
        x.has_hours for x in fields["duties"].values()
    )


def _depot_hours(
    town: TownDraft, sites: Sites, nodes: TermRows | None, times: TimeColumns
) -> dict[Node, Window]:
    """Unless its window is that of a task or a tip there."""
    others = {
        *town.point_rows.values(),
        *(row for own in sites.facility_rows.values() for row in own),
    }
    return {
        node: working_hours(nodes.sheet, row, nodes.take_window(row), times)
        for node, row in sites.depot_rows.items()
        if nodes and row not in others
    }


def _duties(
    table: Sheet | None,
    resources: tuple[Mapping[str, Any], Sequence[int]],
    depot_hours: Mapping[Node, Window],
    times: TimeColumns,
) -> dict[str, Duty]:
    fields, rows = resources
    vehicles = filled_in(fields["fleet"], fields["depot"], fields["capacity"])
    hours_at: dict[Node | None, Window] = defaultdict(Window, depot_hours.items())
    defaults = [Window(hours_at[one.start].earliest, hours_at[one.end].latest) for one in vehicles]
    if table is None:
        duties = [Duty(**hours._asdict()) for hours in defaults]
    else:
        duties = list(read_duties(table, times, dict(zip(rows, defaults, strict=True))).values())
    return {vehicle.name: duty for vehicle, duty in zip(vehicles, duties, strict=True)}
