"""Taverna, Tilk and others' periodic rounds with tips: GeoJSON points, and a table of minutes.

Service counts only towards the length of a day.
"""

import json
import re
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.model.amounts.quantities import Units
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.fleet import Facility, VehicleType
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.streets import Task
from deap_mcgrp.model.town.terms import Duty, Terms

SIGNATURE = re.compile(r'"planningHorizon"\s*:')

_DEPOT, _CUSTOMER, _TIP = _TYPES = "depot", "customer", "intermediateFacility"
_VEHICLE = "truck"
_TYPE_OF_CUSTOMER = re.compile(rf'"type"\s*:\s*"{_CUSTOMER}"')


def parse(path: Path, text: str) -> Draft:
    try:
        return _drafted(path, json.loads(text), _lines(text))
    except json.JSONDecodeError as error:
        raise InputError.at(path, error.lineno, f"this is no valid JSON: {error.msg}") from None
    except InputError as error:
        raise InputError.at(path, None, error) from None
    except KeyError as error:
        raise InputError.at(path, None, f"{error} is missing") from None
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError.at(path, None, f"it is not laid out as a week's rounds: {error}") from None


def _lines(text: str) -> list[int]:
    """Of the customers."""
    lines, last = [1], 0
    for match in _TYPE_OF_CUSTOMER.finditer(text):
        lines.append(lines[-1] + text.count("\n", last, match.start()))
        last = match.start()
    return lines[1:]


def _drafted(path: Path, content: dict[str, Any], lines: list[int]) -> Draft:
    draft, info, places, terms = Draft(path), content["info"], {}, dict[str, Terms]()
    nodes: dict[str, list[int]] = {kind: [] for kind in _TYPES}
    for feature in content["features"]:
        facts = feature["properties"]
        if (kind := facts["type"]) not in _TYPES or (node := facts["id"]) in places:
            raise InputError(f"each feature needs an id of its own, and a type of {_TYPES}")
        places[node] = tuple(feature["geometry"]["coordinates"][:2])
        if kind == _CUSTOMER:
            task = Task.at(node, id=f"N{node}", demand=_whole(facts["demand"]))
            draft.add_task(task, next(iter(lines[len(terms) : len(terms) + 1]), 1))
            frequency = _whole(facts["frequency"])
            terms[task.id] = Terms(service_time=facts["service"], frequency=frequency)
        nodes[kind].append(node)
    if len(nodes[_DEPOT]) != 1:
        raise InputError(f"one feature must be the depot, but {len(nodes[_DEPOT])} are")
    draft.fields = {
        "name": path.stem,
        "depot": nodes[_DEPOT][0],
        "capacity": _whole(info["maxCapacity"]),
        "fleet": [VehicleType(_VEHICLE, info["numVehicles"])],
        "duties": {_VEHICLE: Duty(max_time=info["maxDuration"])},
        "tips": list(map(Facility, nodes[_TIP])),
        "matrix": Matrix([*places], content["duration"]),
        "coordinates": places,
        "is_geographic": True,
        "terms": terms,
        "units": Units("min"),
        "days": info["planningHorizon"],
    }
    return draft


def _whole(amount: Any) -> Any:
    return int(amount) if isinstance(amount, float) and amount.is_integer() else amount
