"""The part of instance.json that holds terms, duties, times, closures, days and a matrix."""

import base64
import hashlib
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.matrix import Cells, Matrix
from deap_mcgrp.model.town.terms import OF_WEEK, given_fields

_RECORDS = ("terms", "stop_terms", "duties")  # as pairs, since a key need not be text


def render_terms(instance: Instance, is_packed: bool = True) -> dict[str, Any]:
    """Empty if it has none of them."""
    unused = () if instance.days else OF_WEEK
    content: dict[str, Any] = {
        name: [
            (key, fields)
            for key, one in getattr(instance, name).items()
            if (fields := {k: v for k, v in given_fields(one).items() if k not in unused})
        ]
        for name in _RECORDS
    }
    content |= {"times": given_fields(instance.times), "counts_time": instance.counts_time}
    if matrix := instance.matrix:
        tables = (own for own in (matrix.costs, matrix.times) if own is not None)
        content["matrix"] = [matrix.nodes, *map(_packed if is_packed else _digest, tables)]
    content |= {"closed_to": list(instance.closed_to.items()), "days": instance.days}
    content = {name: value for name, value in content.items() if value}
    return content if instance.penalty is None else content | {"penalty": instance.penalty}


def read_terms(content: Mapping[str, Any]) -> dict[str, Any]:
    """As arguments of Instance."""
    names = *_RECORDS, "times", "counts_time", "penalty", "days"
    fields = {name: content[name] for name in names if name in content}
    fields["closed_to"] = dict(content.get("closed_to", ()))
    if "matrix" in content:
        nodes, *tables = content["matrix"]
        fields["matrix"] = Matrix(nodes, *(_unpacked(own, len(nodes)) for own in tables))
    return fields


def _packed(cells: Cells) -> str:
    """Little-endian doubles, deflated, in base 64."""
    return base64.b64encode(zlib.compress(cells.astype("<f8").tobytes(), 1)).decode()


def _digest(cells: Cells) -> str:
    """Deflating may differ from one zlib to the next."""
    return hashlib.sha256(cells.astype("<f8").tobytes()).hexdigest()


def _unpacked(text: str, size: int) -> Cells:
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), 8 * size * size)
    except zlib.error as error:
        raise ValueError(error) from None
    return np.frombuffer(data, "<f8").reshape(size, size)
