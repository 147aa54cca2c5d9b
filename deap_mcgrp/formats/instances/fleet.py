"""The table of vehicles: a row a kind."""

from collections import Counter

from deap_mcgrp.formats.instances.sites import Sites
from deap_mcgrp.formats.instances.town_units import convert
from deap_mcgrp.formats.instances.windows import DUTY
from deap_mcgrp.formats.text.sheet import NOTHING, Schema, Sheet
from deap_mcgrp.formats.text.sums_row import is_label
from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.instances.limits import MOST_KINDS
from deap_mcgrp.model.town.fleet import ANYWHERE, VehicleType
from deap_mcgrp.model.town.streets import Node

FLEET = Schema(
    "fleet",
    required={},
    optional={
        "name": ("vehicle", "vehicle_type", "type", "kind", "id"),
        "count": ("number", "num_available", "vehicles", "quantity"),
        "capacity": (),
        "start": ("start_depot", "depot"),
        "end": ("end_depot",),
        "max_route_cost": ("shift", "shift_duration", "max_duration"),
        "fixed_cost": (),
        **DUTY,
        **dict.fromkeys(("mode", "weight", "height"), ()),  # for `convert`
    },
    numeric=("count", "capacity", "max_route_cost", "fixed_cost", *DUTY),
    most_rows=MOST_KINDS,
)
_UNLIMITED = dict.fromkeys(("unlimited", *NOTHING))


def drop_sums(sheet: Sheet) -> None:
    if sheet.rows and is_label(sheet.rows[-1][0]):
        sheet.warn(-1, "this row is taken for the sums of the others, and left out")
        sheet.drop_last_row()


def kind_names(sheet: Sheet) -> list[str]:
    names, seen = [name or f"V{row}" for row, name in enumerate(sheet.texts("name"), 1)], set()
    for row, name in enumerate(names):
        if name.casefold() in seen:
            raise sheet.error(row, f"the name {name} is used twice; give each kind its own")
        seen.add(name.casefold())
    return names


def read_fleet(sheet: Sheet, sites: Sites, units: Units) -> dict[int, VehicleType]:
    """By row. A kind of which there are none is left out."""
    sheet.tell_of_columns()
    drop_sums(sheet)
    convert(units, [sheet])
    names, counts = kind_names(sheet), sheet.numbers_or_words("count", _UNLIMITED)
    shifts = sheet.numbers_or_words("max_route_cost", _UNLIMITED)
    figures = zip(sheet.numbers("capacity"), shifts, sheet.numbers("fixed_cost"), strict=True)
    starts, ends = (_nodes(sheet, column, sites) for column in ("start", "end"))
    fleet = {}
    for row, (name, count, (capacity, shift, fixed_cost)) in enumerate(
        zip(names, counts, figures, strict=True)
    ):
        if count is not None and count != int(count):
            raise sheet.error(row, f"count must be a whole number, not {count}")
        if count != 0:
            count = None if count is None else int(count)
            own = name, count, capacity, starts[row], ends[row], shift, fixed_cost or 0
            fleet[row] = VehicleType(*own)
    if not fleet:
        raise sheet.error(None, "there is no vehicle under the header")
    return fleet


def one_kind_a_depot(sites: Sites) -> list[VehicleType]:
    uses = Counter(sites.depots.values())
    return [
        VehicleType(name if name and uses[name] == 1 else f"{name} {node}".strip(), start=node)
        for node, name in sites.depots.items()
    ]


def _nodes(sheet: Sheet, column: str, sites: Sites) -> list[Node | None]:
    found: list[Node | None] = []
    for row, word in enumerate(sheet.texts(column)):
        node = ANYWHERE if word.casefold() == ANYWHERE else sites.find(word) if word else None
        if column == "start" and node == ANYWHERE:
            raise sheet.error(row, "a route may end anywhere, but must start at a node")
        if node is None and word.casefold() not in NOTHING:
            raise sheet.error(row, f"the {column}: {sites.nodes.unknown(word)}")
        found.append(node)
    return found
