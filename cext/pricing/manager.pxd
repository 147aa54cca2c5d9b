# Steers the penalty for each kind of excess, so that a given share of the steps ends without it.
from ..common.features cimport EXCESSES
from ..common.problem cimport Problem, has
from ..common.typedefs cimport cost_t, endless, index_t
from .price cimport Penalties


cdef struct Manager:
    Penalties rates
    double[EXCESSES] least
    double feasible_share
    index_t steps  # since the last steering
    index_t[EXCESSES] steps_without


cdef inline void note_step(Manager* manager, const cost_t* excess) noexcept nogil:
    cdef int kind
    manager.steps += 1
    for kind in range(EXCESSES):
        manager.steps_without[kind] += excess[kind] == 0


cdef inline void steer(Manager* manager, Problem problem, double temperature) noexcept nogil:
    """Within bounds, so that a long spell on one side of a limit is soon recovered from."""
    cdef int kind
    cdef double rate, least, share, pace = 0.03
    for kind in range(EXCESSES):
        share, manager.steps_without[kind] = <double>manager.steps_without[kind] / manager.steps, 0
        if has(problem, kind):
            rate = manager.rates.excess[kind] * (1 + pace * (manager.feasible_share - share))
            least = max(manager.least[kind], temperature / (problem.limits[kind] + 1.0))
            manager.rates.excess[kind] = min(max(rate, least), endless())
    manager.steps = 0
