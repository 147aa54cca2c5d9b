# Steers the penalty for each kind of excess, so that a given share of the steps ends without it.
# A kind is judged only by the steps that have none of the earlier kinds. So where no plan is
# feasible, the search keeps the capacity if it can, and shows how far the next limit is missed.
from ..common.features cimport EXCESSES, OVERTIME
from ..common.problem cimport Problem, has
from ..common.typedefs cimport cost_t, endless, index_t
from .price cimport Penalties

cdef enum:
    MOST_WHILE_OVERLOADED = 8  # for a unit of overtime


cdef struct Manager:
    Penalties rates
    double[EXCESSES] least
    index_t[EXCESSES + 1] steps  # since the last steering: without the first so many kinds


cdef inline void note_step(Manager* manager, const cost_t* excess) noexcept nogil:
    cdef int kind, is_clear = 1
    manager.steps[0] += 1
    for kind in range(EXCESSES):
        is_clear &= excess[kind] == 0
        manager.steps[kind + 1] += is_clear


cdef inline void steer(Manager* manager, Problem problem, double temperature) noexcept nogil:
    """Within bounds, so that a long spell on one side of a limit is soon recovered from."""
    cdef int kind
    cdef double lack, rate, least, pace, share
    for kind in range(EXCESSES):
        if has(problem, kind) and manager.steps[kind]:
            # That for overtime swings, so that full routes can swallow a short one and recover.
            pace, share = (0.4, 0.75) if kind == OVERTIME else (0.03, 0.25)
            lack = share - <double>manager.steps[kind + 1] / manager.steps[kind]
            rate = manager.rates.excess[kind] * (1 + pace * lack)
            least = max(manager.least[kind], temperature / (problem.limits[kind] + 1.0))
            manager.rates.excess[kind] = min(max(rate, least), endless())
        elif kind == OVERTIME:  # every step was overloaded: it must not outrun that slower penalty
            manager.rates.excess[kind] = min(manager.rates.excess[kind], MOST_WHILE_OVERLOADED)
        manager.steps[kind] = 0
    manager.steps[EXCESSES] = 0
