"""checkpoint.json: a search's parameters and snapshot as plain JSON, sealed by a checksum."""

import base64
import hashlib
import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from deap_mcgrp.evolution.history import Sample
from deap_mcgrp.evolution.individual import Individual
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.evolution.snapshot import Snapshot
from deap_mcgrp.evolution.stopping import Usage
from deap_mcgrp.formats.instances.instance_json import checksum
from deap_mcgrp.formats.text.stored import open_stored, render_stored
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance

_FORMAT = 2  # 1 had a penalty for overload alone
_GENE = "<i4"  # as a JSON list, a large run's genes would take seconds to write
_FIGURES = ("cost", "balance", "excess", "longest")
_UNLESS_0 = ("overlap", "changes")


def render_checkpoint(search: Search) -> str:
    snapshot = None
    if search.snapshot:
        # JSON has no infinity.
        standing = [
            (rank, None if math.isinf(room) else room) for rank, room in search.snapshot.standing
        ]
        usage = search.snapshot.usage._replace(cpu_seconds=search.budget.cpu_seconds)
        snapshot = _packed(search.snapshot._asdict() | {"usage": usage, "standing": standing})
    body = {
        "instance": checksum(search.instance),
        "parameters": asdict(search.parameters),
        "snapshot": snapshot,
        **({"sources": search.digests} if search.digests else {}),
    }
    return render_stored({"sha256": _seal(body), "body": body}, version=_FORMAT)


def read_checkpoint(
    path: Path, instance: Instance
) -> tuple[Parameters, Snapshot | None, dict[str, str]]:
    """With the digests of the user's own modules."""
    with open_stored(path, _FORMAT) as content:
        body = content["body"]
        if content["sha256"] != _seal(body):
            cause = "damaged: it does not match its checksum; start the run again in a new folder"
            raise InputError.at(path, None, cause)
        if body["instance"] != checksum(instance):
            raise InputError.at(path, None, "it was made for another instance")
        parameters = Parameters.from_mapping(body["parameters"])
        digests = dict(body.get("sources", {}))
        if body["snapshot"] is None:
            return parameters, None, digests
        stored = _unpacked(body["snapshot"])
        version, words, spare = stored["rng"]
        snapshot = Snapshot(
            Usage(*stored["usage"]),
            (version, tuple(words), spare),
            stored["population"],
            [(rank, math.inf if room is None else room) for rank, room in stored["standing"]],
            [Sample(*row) for row in stored["history"]],
            [list(map(tuple, front)) for front in stored["past_fronts"]],
            stored["memory"],
        )
        return parameters, snapshot, digests


def _seal(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body).encode()).hexdigest()


def _packed(value: Any) -> Any:
    if isinstance(value, Individual):
        figures = {name: getattr(value, name) for name in _FIGURES}
        figures |= {name: getattr(value, name) for name in _UNLESS_0 if getattr(value, name)}
        return {
            "genes": base64.b64encode(np.array(value, dtype=_GENE).tobytes()).decode(),
            "marks": value.marks.hex(),
            "fitness": value.fitness.wvalues,
        } | figures
    if isinstance(value, dict):
        return {key: _packed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_packed, value))
    return value


def _unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_unpacked, value))
    if not isinstance(value, dict):
        return value
    if "genes" not in value:
        return {key: _unpacked(item) for key, item in value.items()}
    genes = value["genes"]
    if isinstance(genes, str):
        genes = np.frombuffer(base64.b64decode(genes), dtype=_GENE).tolist()
    individual = Individual(genes)
    individual.marks = bytes.fromhex(value["marks"])
    individual.fitness.wvalues = tuple(value["fitness"])
    for name in _FIGURES:
        setattr(individual, name, value[name])
    for name in _UNLESS_0:
        setattr(individual, name, value.get(name, 0))
    return individual
