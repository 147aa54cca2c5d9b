"""A whole sweep: its grid, other solvers' fronts, and what all are scored against."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from deap_mcgrp.datasets.reference import public_name, reference_front, reference_point
from deap_mcgrp.evolution.parameters import Parameters, rules_of
from deap_mcgrp.experiments.indicators import ReferenceSet
from deap_mcgrp.experiments.sweeps.jobs import Job
from deap_mcgrp.experiments.sweeps.spec import SOLVER, Basis, Cell, grid_cells, read_basis
from deap_mcgrp.formats.results.outside_fronts import read_fronts
from deap_mcgrp.formats.text.toml import TomlFile
from deap_mcgrp.model.amounts.quantities import first_few
from deap_mcgrp.model.errors import warn_at
from deap_mcgrp.model.plans.rules import Rules


class Sweep(NamedTuple):
    cells: list[Cell]
    references: dict[str, ReferenceSet]  # by instance, where they are fixed


def read_sweep(path: Path) -> Sweep:
    file = TomlFile(path)
    basis = read_basis(file, "grid", others=("outside", "reference"))
    cells = grid_cells(file, basis)
    for key in file.content.keys() & {"outside", "reference"}:
        if cells[0].objectives:
            cause = f"{key} needs one meaning of cost and balance, but [grid] varies it"
            raise file.error(key, cause)
        if cells[0].job.parameters.objectives != Rules.objectives or basis.start:
            raise file.error(key, f"{key} needs the objectives cost and balance, and no start")
    return Sweep([*cells, *_outside_cells(file, basis)], _references(file, basis, cells))


def _outside_cells(file: TomlFile, basis: Basis) -> Iterator[Cell]:
    only = basis.instances[0].name if len(basis.instances) == 1 else None
    for solver, name in file.table("outside").items():
        if not isinstance(name, str):
            raise file.error(solver, f"{solver} must be the path of a table of fronts", "outside")
        fronts = read_fronts(path := file.path.parent / name, only)
        absent = [one.name for one in basis.instances if one.name.casefold() not in fronts]
        if len(absent) == len(basis.instances):
            cause = f"{name} has no front of {first_few(absent)}, but of {first_few(list(fronts))}"
            raise file.error(solver, cause, "outside")
        if absent:
            warn_at(path, None, f"it has no front of {', '.join(absent)}")
        for instance in basis.instances:
            runs = fronts.get(instance.name.casefold(), {})
            for seed, run in zip(
                _as_our_seeds(list(runs), basis.seeds), runs.values(), strict=True
            ):
                key = hashlib.sha256(json.dumps([solver, instance.name, seed, run]).encode())
                job = Job(key.hexdigest()[:20], instance, Parameters(seed=seed), outside=run)
                yield Cell({SOLVER: solver}, job)


def _as_our_seeds(theirs: list[str], ours: list[int]) -> list[int]:
    """Two solvers' seeds have nothing in common, so any pairing of their runs is as good."""
    if set(theirs) <= set(map(str, ours)):
        return list(map(int, theirs))
    return [*ours, *range(max(ours) + 1, max(ours) + len(theirs))][: len(theirs)]


def _references(file: TomlFile, basis: Basis, cells: list[Cell]) -> dict[str, ReferenceSet]:
    if "reference" not in file.content:
        return {}
    if file.content["reference"] != "shipped":
        raise file.error("reference", 'reference must be "shipped", or be left out')
    for _, job in cells:
        rules = rules_of(job.parameters, job.instance)
        if replace(rules, objectives=Rules.objectives) != rules_of(Parameters(), job.instance):
            raise file.error("reference", "the shipped fronts hold only under the files' own rules")
    references = {}
    for name, path in basis.paths.items():
        if not ((public := public_name(path)) and (corner := reference_point(public))):
            cause = f"no front is shipped for {name}, only for CBMix, N1_g-6 and Beijing-10"
            raise file.error("reference", cause)
        references[name] = ReferenceSet([reference_front(public)], corner)
    return references
