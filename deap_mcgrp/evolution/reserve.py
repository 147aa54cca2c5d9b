"""Foresees how long a front will take to verify, and what may be left out to end on time."""

import time
from collections import deque
from collections.abc import Sequence
from itertools import islice
from operator import le
from statistics import fmean

from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.individual import Individual, objectives_by, route_count
from deap_mcgrp.evolution.round_plans import round_plans

_SECONDS_A_VISIT = 1.5e-6  # without padding, whose time depends too much on the routes to guess
_SECONDS_TO_PRICE_A_VISIT = 4e-6  # in a route that is new
_SECONDS_TO_TIME_A_VISIT = 8e-6
_PLACES_SAMPLED = 0.2, 0.5, 0.8  # along the front
_ROUTES_SAMPLED = 4
_SAMPLES_KEPT = 8
_SECONDS_BETWEEN_SAMPLES = 0.5
_SECONDS_A_SAMPLE = 0.005
_MOST_TIME_ON_SAMPLES = 0.02


class Reserve:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._samples: deque[float] = deque(maxlen=_SAMPLES_KEPT)  # seconds a route
        self._own_routes = 0.0  # that a plan does not share with its neighbour
        self._due, self._began, self._cpu_began = 0.0, time.perf_counter(), time.thread_time()

    def seconds(self, front: Sequence[Individual]) -> float:
        if not front:
            return 0.0
        if time.perf_counter() >= self._due:
            self._sample(front)
        # Routes are quicker to measure as they improve, so old samples may be far too high.
        padding = self._own_routes * min(fmean(self._samples), 2 * self._samples[-1])
        visit = _SECONDS_A_VISIT + _SECONDS_TO_TIME_A_VISIT * self._encoding.instance.has_clock
        visit += _SECONDS_TO_PRICE_A_VISIT * self._own_routes / max(1, route_count(front[0]))
        return len(front) * (len(front[0]) * visit + padding)

    def _sample(self, front: Sequence[Individual]) -> None:
        """Time some of the routes that a few plans do not share with their neighbours."""
        routes, started = self._encoding.routes, time.perf_counter()
        places = {int(share * len(front)) for share in _PLACES_SAMPLED}
        each = [{*routes(front[at])} - {*(routes(front[at - 1]) if at else ())} for at in places]
        own, self._own_routes = list(set().union(*each)), fmean(map(len, each))
        now = trimming = time.perf_counter()
        sampled, cpu = 0, time.thread_time()
        while sampled < min(len(own), _ROUTES_SAMPLED) and now - trimming < _SECONDS_A_SAMPLE:
            self._encoding.padding.measured(own[sampled])
            now, sampled = time.perf_counter(), sampled + 1
        # One wait for another thread must not count many times over, but a busy machine must.
        slowness = (now - self._began) / max(cpu - self._cpu_began, _SECONDS_A_SAMPLE)
        took = min(now - trimming, (time.thread_time() - cpu) * max(1, slowness))
        self._samples.append(took / max(1, sampled))
        self._due = now + max(_SECONDS_BETWEEN_SAMPLES, (now - started) / _MOST_TIME_ON_SAMPLES)


def by_urgency(
    front: list[Individual], start: Individual | None, encoding: Encoding
) -> tuple[list[Individual], list[Individual]]:
    """The plans that must be written, and then the others so that any first few span the front."""
    names = encoding.rules.objectives
    places, objectives = range(len(front)), objectives_by(names)
    ends = zip(*map(objectives_by([*names, "routes"]), front), strict=True)
    musts = {own.index(min(own)) for own in ends}
    if start:
        covering = (at for at in places if all(map(le, objectives(front[at]), objectives(start))))
        musts.update(islice(covering, 1))
    wanted = round_plans(front, encoding.rules, encoding.total_workload)
    others = sorted(set(places) - musts, key=lambda at: (at not in wanted, -(at & -at), at))
    return [front[at] for at in sorted(musts)], [front[at] for at in others]
