"""A town's depot, capacity, fleet and facilities, from its tables and the flags together."""

import warnings
from numbers import Real
from typing import Any

from deap_mcgrp.formats.instances.fleet import one_kind_a_depot, read_fleet
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.sites import Sites
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.amounts import validators as valid
from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError, InputWarning
from deap_mcgrp.model.town.fleet import REFILL, TIP, VehicleType
from deap_mcgrp.model.town.streets import Node


def read_resources(
    streets: Sheet,
    sites: Sites,
    table: Sheet | None,
    options: Options,
    has_demand: bool,
    units: Units,
) -> tuple[dict[str, Any], list[int]]:
    """As arguments of Instance, and with the row of the table that each kind of vehicle has."""
    rows: dict[int, VehicleType] = {}
    subject = "streets need" if streets.schema.what == "streets" else "a matrix needs"
    depot = _depot(streets, sites, options.depot)
    capacity = None if options.capacity is None else _capacity(streets, options.capacity)
    if table is None:
        fleet = one_kind_a_depot(sites) if depot is None else []
        if depot is None and not fleet:
            raise streets.error(None, f"{subject} one depot: name its node with --depot")
        if capacity is None and has_demand:
            raise streets.error(None, f"{subject} a vehicle's capacity: give --capacity")
    else:
        rows = read_fleet(table, sites, units)
        fleet = list(rows.values())
        for row, kind in rows.items():
            if kind.start is None and depot is None:
                raise table.error(row, f"{kind.name} has no start: give one here, or --depot")
            if kind.capacity is None and capacity is None and has_demand:
                raise table.error(row, f"{kind.name} has no capacity: give one here, or --capacity")
    largest = max((kind.capacity or 0 for kind in fleet), default=0)
    return {
        "depot": fleet[0].start if depot is None else depot,
        "capacity": largest if capacity is None else capacity,
        "fleet": tuple(fleet),
        "tips": tuple(sites.facilities[TIP].values()),
        "refills": tuple(sites.facilities[REFILL].values()),
    }, list(rows)


def _depot(streets: Sheet, sites: Sites, given: object) -> Node | None:
    if given is None:
        return next(iter(sites.depots)) if len(sites.depots) == 1 else None
    if (node := sites.find(given)) is None:
        raise streets.error(None, f"the depot's {sites.nodes.unknown(str(given).strip())}")
    return node


def _capacity(streets: Sheet, given: object) -> Amount:
    word = str(given).strip()
    number = numeral(word)
    if (
        isinstance(given, str)
        and number.is_ambiguous
        and ("," in word or streets.usual_mark == ",")
    ):
        least, most = sorted(filter(None, number))
        raise InputError(f"the capacity {word!r} could mean {least} or {most}")
    value = number.value() if isinstance(given, Real | str) else None
    if value is None or not valid.is_amount(value):
        raise InputError(f"the capacity must be {valid.AMOUNT}, not {given!r}")
    if "," in word:
        warnings.warn(f"the capacity {word!r} is read as {value}", InputWarning, stacklevel=2)
    return value
