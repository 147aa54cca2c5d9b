"""Whatever a kernel is handed, it answers or raises. A fault here would end the interpreter."""

import math
import random

import numpy as np
import pytest

from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp._native.common.similarity import Similarity
from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp._native.plus.route_crossover import RouteCrossover
from deap_mcgrp._native.plus.split import Splitter
from deap_mcgrp._native.thesis.dblsp import Dblsp
from deap_mcgrp._native.thesis.decoder import Decoder
from deap_mcgrp._native.thesis.packing import first_fit
from deap_mcgrp.evolution.encoding.problem import Clockwork
from deap_mcgrp.evolution.plus.subproblems import Subproblem, firm

from support import improved

EXTREMES = [1e-300, 1e-9, 1, 7, 1e18]


def odd_problem(rng, size, **changes):
    """Its distances need not be shortest paths, nor 0 from a stop to itself."""
    stops, capacity = rng.randint(1, 9), rng.choice([0, 5, 50, 2**46])
    costs = rng.choice([[0], [0, 1, 5, 9], [0, 1, 2**44]])
    most = rng.choice([1, 1, 2, 9])

    def modes(fewest, most):
        return [tuple(rng.choices(range(stops), k=2)) for _ in range(rng.randint(fewest, most))]

    def vehicle_type(capacity):
        count, shift = rng.choice([None, None, 1, 2]), rng.choice([None, None, 0, 10, 2**70])
        return count, *rng.choices(range(stops), k=2), capacity, shift, rng.choice([0, 0, 7])

    others = rng.choices([0, 1, capacity], k=rng.choice([0, 0, 1, 3]))
    others = [min(other, capacity) for other in others]
    figures = {
        "distances": np.array(rng.choices(costs, k=stops**2), np.int64).reshape(stops, stops),
        "modes": [[modes(1, most), modes(0, most)] for _ in range(size)],
        "column_at": rng.choices(range(stops), k=stops),
        "row_at": rng.choices(range(stops), k=stops),
        "cost": rng.choices(costs, k=size),
        "demand": rng.choices([0, min(1, capacity), capacity], k=size),
        "vehicle_types": [vehicle_type(capacity), *map(vehicle_type, others)],
        "facilities": modes(0, rng.choice([0, 3])),
        "fleet": rng.choice([None, 1, 2, 70]),
        "uses_all": rng.random() < 0.3,
        "allows_padding": rng.random() < 0.5,
        "measure": rng.choice(["range", "longest", "deviation"]),
        "balance_of": rng.choice(["cost", "cost", "load", "tasks"]),
        "corners": rng.choice([None, None, [rng.choices(range(5), k=2) for _ in range(size)]]),
    }
    if rng.random() < 0.5 and not changes:
        figures |= odd_limits(rng, figures)
    return Problem(**figures | changes)


def odd_limits(rng, figures):
    """Windows that cannot be kept, drives that take less than no time, and the like."""
    size, kinds, tips = (len(figures[name]) for name in ("modes", "vehicle_types", "facilities"))
    distances = figures["distances"]

    def amounts(count):
        return rng.choices([0, 1, 7, 50, 2**40], k=count)

    def service():
        return *sorted(amounts(2)), *amounts(1)

    def limits(count):
        return rng.choices([None, 0, 1, 9], k=count)

    columns = rng.sample(range(len(distances)), min(tips, len(distances)))
    has_endings = 0 < tips == len(columns) and rng.random() < 0.7
    clock = Clockwork(
        rng.choice([None, distances.T.copy()]),
        amounts(len(distances)),
        [[service() for _ in range(rng.randint(1, 2))] for _ in range(size)],
        [service() for _ in range(tips)],
        [amounts(6) for _ in range(kinds)],
        [list(zip(columns, amounts(tips), strict=False))] * kinds * has_endings,
        rng.choice([1e-6, 1, 1e6]),
    )
    return {
        "clock": clock,
        "balance_of": rng.choice([figures["balance_of"], "time"]),
        "day_limits": [limits(2) for _ in range(kinds)],
        "further_loads": [(amounts(size), limits(kinds)) for _ in range(rng.choice([0, 1, 8]))],
    }


def odd_subproblem(rng):
    load_penalty, first, last = rng.choices(EXTREMES, k=3)
    low, high = (rng.choice([-1, 1]) * rng.choice(EXTREMES) for _ in range(2))
    *penalties, cap = rng.choices([0, *EXTREMES], k=3)
    effort, more = rng.choice([-1, 0, 600]), rng.choice([0, 1, -1, 2**31 - 1, -(2**31)])
    share, trims = rng.choice([0, 0.3, 1]), rng.random() < 0.5
    return Subproblem(
        firm(load_penalty), effort, first, last, low, high, *penalties, more, share, trims, cap
    )._replace(overlap_penalty=rng.choice([0, *EXTREMES]))


@pytest.mark.parametrize("size", [0, 1, 2, 3, 8, 30, 120])
def test_no_task_is_lost_on_odd_input(size):
    rng, tasks = random.Random(size), list(range(size))

    def tour():
        return rng.sample(tasks, size)

    def marks():
        values = rng.choice([range(256), [0], [2], [4], [0, 1, 2]])
        return bytes(rng.choices(values, k=size * rng.randint(1, 3)))

    for _ in range(100):
        problem = odd_problem(rng, size)
        near, searched = Neighbours(problem, rng.choice([-1, 0, 1, 5, 999])), tour()
        known = np.array(
            [
                [rng.randrange(100), rng.choice([-1.0, 3.0, math.nan]), *rng.sample(range(4), 4)]
                for _ in range(2)
            ]
        )
        last, met, _ = Annealer(near).run(tour(), marks(), odd_subproblem(rng), known, 1)
        child, _ = RouteCrossover(size).cross(tour(), marks(), tour(), marks(), size - 2, 1)
        improved(problem, Dblsp(near), searched, 1)
        for genes in (*(plan[0] for plan in (last, *met)), child, searched):
            assert sorted(genes) == sorted(first_fit(problem, genes)) == tasks
        assert len(Splitter(problem).split(child)) in (size, 2 * size, 3 * size)
        assert len(Decoder(problem).decode(child)[0]) == size
        assert 0 <= Similarity(size).between(tour(), marks(), tour(), marks()) <= 1
        codes = rng.choices(range(problem.most_modes * size), k=size)
        assert Trimmer(problem).trimmed(tuple(codes))[1] >= 0


@pytest.mark.parametrize("cost", [-1, math.nan, math.inf, 1e300])
def test_a_known_cost_that_no_plan_can_have_is_refused(cost):
    rng = random.Random(1)
    annealer = Annealer(Neighbours(odd_problem(rng, 2), 1))
    with pytest.raises(ValueError, match="a known cost"):
        annealer.run([0, 1], bytes(2), odd_subproblem(rng), np.array([[cost, 0.0, 0, 0, 1, 0]]), 1)


@pytest.mark.parametrize(
    "change",
    [
        {"cost": [-1, 0]},
        {"cost": np.array([2**62, 2**62])},
        {"distances": np.full((9, 9), -1), "column_at": range(9), "row_at": range(9)},
        {"distances": np.full((9, 9), 2**62), "column_at": range(9), "row_at": range(9)},
        {"vehicle_types": [(None, 0, 0, 2**63 - 1, None, 0)]},
        {"vehicle_types": [(None, 0, 0, 2**46, -1, 0)]},
    ],
)
def test_figures_that_could_overflow_are_refused(change):
    with pytest.raises(ValueError, match=r"negative|overflow"):
        odd_problem(random.Random(1), 2, **change)
