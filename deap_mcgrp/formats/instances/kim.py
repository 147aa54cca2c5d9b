"""Kim, Kim and Sahoo's (2006) rounds of waste collection, with tips, windows and a lunch break.

Costs are feet along the axes, and times are seconds.
"""

import re
from pathlib import Path

import numpy as np

from deap_mcgrp.formats.instances import point_sets
from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.model.amounts.quantities import SECONDS, Units
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.fleet import Facility
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.terms import Duty, Terms, Times

SIGNATURE = re.compile(r"^\W{0,9}Stop_ID\W{1,9}X\s*\(feet\)", re.I | re.M)

_HEADERS = ("the capacity", "the load of a day", "the stops of a day", "the lunch", "the speed")
_COLUMNS = ("x", "y", "the early start", "the late start", "the service time", "the load", "a type")
_DEPOT, _STOP, _TIP = range(3)
_LUNCH_EARLIEST, _LUNCH_LATEST = 11 * 3600, 12 * 3600
_FEET_A_SECOND = 5280 / 3600  # at a mile an hour


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, {"Name": ()}, "")
    titles = next((line for line, content in listing.rows if SIGNATURE.match(content)), 0)
    above = [row for row in listing.rows if row[0] < titles and row[1][0].isdigit()]
    if len(above) != len(_HEADERS):
        raise listing.error(titles, f"expected a line each above this for {', '.join(_HEADERS)}")
    capacity, max_load, max_tasks, lunch, speed = (
        listing.figures(line, content.partition("//")[0], [what])[0]
        for (line, content), what in zip(above, _HEADERS, strict=True)
    )
    if not speed:
        raise listing.error(above[-1][0], "the speed must be above 0")
    below = [row for row in listing.rows if row[0] > titles and row[1][0].isdigit()]
    point_sets.check_count(listing, titles, len(below))
    rows = point_sets.numbered_rows(listing, below, _COLUMNS)
    depots, tips, terms = dict[int, Terms](), dict[int, Terms](), {}
    for node, (line, (_, _, earliest, latest, takes, load, kind)) in rows.items():
        own = listing.terms(line, takes, _seconds(earliest), _seconds(latest))
        if kind == _STOP:
            terms[point_sets.add_point(listing, line, node, load)] = own
        elif kind in (_DEPOT, _TIP):
            (tips if kind == _TIP else depots)[node] = own
        else:
            raise listing.error(line, f"a stop's type must be 0, 1 or 2, not {kind}")
    if len(depots) != 1:
        raise listing.error(titles, f"one stop must be the depot, of type 0, but {len(depots)} are")
    ((depot, hours),) = depots.items()
    try:
        duty = Duty(
            earliest=hours.earliest,
            latest=hours.latest,
            break_time=lunch,
            break_earliest=_LUNCH_EARLIEST,
            break_latest=_LUNCH_LATEST,
            max_load=max_load,
            max_tasks=max_tasks,  # type: ignore[arg-type]
        )
    except InputError as error:
        raise listing.error(above[0][0], error) from None
    places = {node: (figures[0], figures[1]) for node, (_, figures) in rows.items()}

    def matrix() -> Matrix:
        feet = np.rint(point_sets.along_axes([*places.values()]))
        return Matrix([*rows], feet, np.rint(feet / (speed * _FEET_A_SECOND)))

    return point_sets.drafted(
        listing,
        places,
        matrix,
        depot=depot,
        capacity=capacity,
        tips=list(map(Facility, tips)),
        terms=terms,
        stop_terms=tips,
        duties={"": duty},
        units=Units("ft", "yd3"),
        times=Times(unit=SECONDS),
    )


def _seconds(hhmm: Amount) -> Amount:
    return hhmm // 100 * 3600 + hhmm % 100 * 60
