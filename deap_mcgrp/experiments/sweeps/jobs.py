"""One run of a sweep: what identifies it, and how it is carried out anywhere."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import NamedTuple

from deap_mcgrp.evolution.algorithms import algorithm_of
from deap_mcgrp.evolution.own.library import Library
from deap_mcgrp.evolution.own.loading import own_traceback
from deap_mcgrp.evolution.parameters import Parameters, instance_under, own_code, with_defaults
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.formats.instances.instance_json import checksum
from deap_mcgrp.formats.results.outside_fronts import OutsideRun
from deap_mcgrp.formats.results.route_table import RouteTable
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.errors import InputError, NoPlanError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.start import StartRoute
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.record import record_run
from deap_mcgrp.solving.starting import read_given, start_from

MISJUDGED = "misjudged"  # the folder for runs that met a bug of ours, which no analysis counts

_SECONDS_TO_STORE = 0.01


class Job(NamedTuple):
    key: str
    instance: Instance
    parameters: Parameters
    library: Library | None = None  # of the user's own code
    outside: OutsideRun | None = None  # another solver's result, which only needs storing
    start: RouteTable | None = None

    @property
    def estimated_seconds(self) -> float:
        if self.outside:
            return _SECONDS_TO_STORE
        fixed, per_task = algorithm_of(self.parameters.algorithm).pace
        generations, stall = self.parameters.generations, self.parameters.stall_generations
        if generations is None and stall:
            generations = 5 * stall
        limits = [self.parameters.time_limit]
        if generations is not None:
            limits.append((generations + 1) * (fixed + per_task * len(self.instance.tasks)))
        return min(limit for limit in limits if limit is not None)


class Failure(NamedTuple):
    cause: str
    traceback: str = ""  # of the user's own code
    files: dict[str, str] | None = None  # of the plans that passed the audit, if others did not


def jobs_for(
    instance: Instance,
    settings: Iterable[Parameters],
    library: Library | None = None,
    start: RouteTable | None = None,
) -> list[Job]:
    today = read_given(start, Network(instance)).start.routes if start else ()
    contents: dict[str | None, str] = {}  # turn costs make the streets' shapes count
    jobs = []
    for parameters in (with_defaults(own, len(instance.tasks)) for own in settings):
        if parameters.turn_costs not in contents:
            under = Parameters(turn_costs=parameters.turn_costs)
            contents[parameters.turn_costs] = checksum(instance_under(under, instance))
        code = own_code(parameters).values()
        digests = [library.digests[one.module] for one in code] if library else []
        key = _key(contents[parameters.turn_costs], parameters, digests, today)
        jobs.append(Job(key, instance, parameters, library if digests else None, start=start))
    return jobs


def carry_out(job: Job) -> dict[str, str] | Failure:
    """The run folder's files as text, so that a worker needs no disk."""
    if job.outside:
        return run_folder.render_outside(*job.outside)
    try:
        search = Search(job.instance, job.parameters, library=job.library)
        if job.start:
            start_from(search, job.start)
        files = run_folder.render(record := record_run(search))
        if record.bug:
            return Failure(f"{record.bug}, in {MISJUDGED}/{job.key}", files=files)
        return files
    except (Exception, SystemExit) as error:  # whatever one run meets, the others go on
        trace = own_traceback(error) or ""
        is_ours = isinstance(error, InputError | NoPlanError) and not trace
        return Failure(str(error) if is_ours else f"{type(error).__name__}: {error}", trace)


def _key(
    content: str, parameters: Parameters, digests: list[str], today: Sequence[StartRoute]
) -> str:
    """Parameters that are unset or off are left out, so that adding one later changes no key."""
    values = {
        field.name: getattr(parameters, field.name)
        for field in fields(parameters)
        if field.name in ("algorithm", "seed") or getattr(parameters, field.name) != field.default
    }
    values |= {"sources": digests} if digests else {}
    values |= {"start": today} if today else {}
    if parameters.time_limit is None:
        values.pop("threads", None)  # then they change nothing but the time
    return hashlib.sha256(json.dumps([content, values], sort_keys=True).encode()).hexdigest()[:20]
